/* Named numbers that were read from a run, to be compared with those of another. */
#ifndef EKL_TESTS_READINGS_H
#define EKL_TESTS_READINGS_H

#include <ekl/ekl.h>

enum { MOST_READINGS = 512 };

typedef struct {
    const char *name;
    double *values;
    size_t count;
    double unit; /* differences count against this, or against the largest value if that is more */
} reading;

typedef struct {
    reading members[MOST_READINGS];
    int count;
} readings;

/* Returns room for the values, all zero. */
double *add_reading(readings *all, const char *name, size_t count, double unit);
void free_readings(readings *all);

/* What the getters of a solver and its lattice give. One that fails gives its status instead. */
readings read_everything(ekl_solver *solver);

/* NaN equals NaN here. The message starts with the context. */
void assert_readings_agree(const readings *found, const readings *expected, double tolerance,
                           const char *context);

#endif
