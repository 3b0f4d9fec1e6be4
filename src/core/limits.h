/* Holding counts against <ekl/limits.h>. They are doubles, so that no sum or product wraps. */
#ifndef EKL_CORE_LIMITS_H
#define EKL_CORE_LIMITS_H

#include "core/status.h"

#include <ekl/limits.h>

/* `count` is how many `items`, such as "walls", the lattice would have. */
static inline ekl_status ekl_check_limit(const char *items, double count, int64_t most) {
    if (count <= (double)most)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT,
                    "the lattice would have %.0f %s, and the limit is %lld; use fewer", count,
                    items, (long long)most);
}

/* The same for this rank's share of them. */
static inline ekl_status ekl_check_rank_limit(const char *items, double count, int64_t most) {
    if (count <= (double)most)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_MEMORY,
                    "one rank would have %.0f %s, and the limit is %lld; use more ranks", count,
                    items, (long long)most);
}

#endif
