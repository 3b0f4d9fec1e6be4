/* The memory system's limit for a fluid: an update in place of as many bytes as its populations. */
#ifndef EKL_BENCH_ROOFLINE_H
#define EKL_BENCH_ROOFLINE_H

#include <stdint.h>

typedef struct {
    double *values; /* to be released with ekl_free */
    int64_t length;
    int streams, threads;
} roofline;

/* On all threads, and with the number of streams a thread that is fastest for them. */
roofline roofline_of(int64_t cells);

/* A measure for one. */
double time_update(void *context);

#endif
