/* Makes one of the library's allocations fail, and keeps track of the others. The test programs are
 * linked so that calloc and free come here. */
#ifndef EKL_TESTS_STARVE_H
#define EKL_TESTS_STARVE_H

#include <stdbool.h>
#include <stddef.h>

/* Starts afresh. This many allocations succeed before one fails; if it is negative, all do. */
void starve_after(long allocations);

/* Only what is allocated while this is on counts, and is tracked. */
void watch_allocations(bool on);

/* How far apart the allocations are that a test fails: EKL_STARVE_STRIDE, or else `usual`. */
long starving_stride(long usual);

bool has_starved(void);
size_t unfreed_allocations(void);

#endif
