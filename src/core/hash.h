/* FNV-1a, to tell whether ranks were given the same. */
#ifndef EKL_CORE_HASH_H
#define EKL_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define EKL_EMPTY_HASH UINT64_C(0xcbf29ce484222325)

static inline uint64_t ekl_hash(uint64_t hash, const void *data, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        hash = (hash ^ ((const unsigned char *)data)[i]) * 0x100000001b3U;
    return hash;
}

#endif
