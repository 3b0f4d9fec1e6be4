/* Timing two things in turns. A machine's speed drifts, but the ratio of neighbours does not. */
#ifndef EKL_BENCH_COMPARE_H
#define EKL_BENCH_COMPARE_H

#include <ekl/ekl.h>

/* Ends the program with the library's last error: always, or if the status is not EKL_OK. */
_Noreturn void fail(void);
void check(ekl_status status);

/* It sorts them. */
double median(double *values, int count);

/* `measure` returns the seconds that one unit of work takes now. */
typedef struct {
    const char *name;
    double (*measure)(void *context);
    void *context;
} contender;

/* Prints the median time of each, and returns the median of the first's over the second's. */
double compare(contender first, contender second, int rounds);

/* A measure for a solver: the time of one step. */
double time_step_of(void *solver);

/* Prints what single precision gains for a solver, by way of a twin, which it destroys. */
void compare_precisions(ekl_solver *solver, ekl_solver *twin);

/* The time of one step of link-flux with a transport_lag, over whole intervals. */
double time_intervals_of(void *solver);

#endif
