/* Makes one of the library's allocations fail, and keeps track of the others. The test programs are
 * linked so that ekl_allocate, ekl_grow, calloc and free come here. Each thread counts its own.
 *
 * An allocation is failed only if none like it has been: none from the same place in the library,
 * with the same caller. With EKL_STARVE=all in the environment, every one is. Besides, each place
 * that makes sure of an array's room fails once, even if this small system would have had it. */
#ifndef EKL_TESTS_STARVE_H
#define EKL_TESTS_STARVE_H

#include <stdbool.h>
#include <stddef.h>

enum { NO_ALLOCATION = -1 };

/* Each counts allocations from zero again. The first fails the first new one from this number on,
 * and the second this very one, or none. */
void starve_from(long number);
void starve_at(long number);

/* The number of the one that has failed since, or NO_ALLOCATION. */
long failed_allocation(void);

/* Whether that was to enlarge an array, which can happen in the middle of a step. */
bool has_failed_to_enlarge(void);

/* Only what is allocated while this is on counts, and is tracked. */
void watch_allocations(bool on);

size_t unfreed_allocations(void);

/* Callers no longer make a place new, and of every `stride` new places only one is to fail.
 * EKL_STARVE=all overrides it. */
void thin_out_failures(int stride);

#endif
