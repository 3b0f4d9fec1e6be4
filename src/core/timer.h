#ifndef EKL_CORE_TIMER_H
#define EKL_CORE_TIMER_H

#include <time.h>

/* Seconds on a clock that never goes back. */
static inline double ekl_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Books the time between laps to the entries of `seconds`. */
typedef struct {
    double *seconds, mark;
} ekl_stopwatch;

static inline ekl_stopwatch ekl_stopwatch_start(double *seconds) {
    return (ekl_stopwatch){seconds, ekl_now()};
}

static inline void ekl_lap(ekl_stopwatch *watch, int entry) {
    const double now = ekl_now();
    watch->seconds[entry] += now - watch->mark;
    watch->mark = now;
}

#endif
