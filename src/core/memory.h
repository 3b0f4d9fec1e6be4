/* Every allocation of the library goes through here. */
#ifndef EKL_CORE_MEMORY_H
#define EKL_CORE_MEMORY_H

#include "core/status.h"

/* Zeroed memory, aligned to a cache line. On failure it records a message that names `what`, and
 * returns NULL. */
void *ekl_allocate(size_t count, size_t size, const char *what);
void ekl_free(void *memory);

/* The bytes that were asked for; zero for NULL. */
size_t ekl_allocated_bytes(const void *memory);

/* An owner of many arrays lists them once, in a function that sums a visitor over them. */
typedef double ekl_visitor(void *memory);
ekl_visitor ekl_bytes_of, ekl_release;

/* Makes all of it zero again. */
void ekl_clear(void *memory);

/* Room for at least `count` items, keeping those that are there. It grows in doublings, so that
 * appending one by one is cheap. On failure it returns NULL and leaves `memory` as it was. */
void *ekl_grow(void *memory, size_t count, size_t size, const char *what);

/* Refuses a need that this machine cannot meet. Linux would grant it, and kill the host later. */
ekl_status ekl_check_memory(double bytes, const char *what);

/* Points `pointer` at `count` new items, or returns EKL_ERROR_MEMORY to the caller. */
#define EKL_ALLOCATE(pointer, count, what)                                                         \
    do {                                                                                           \
        (pointer) = ekl_allocate((size_t)(count), sizeof(__typeof__(*(pointer))), what);           \
        if (!(pointer))                                                                            \
            return EKL_ERROR_MEMORY;                                                               \
    } while (0)

/* Makes `pointer` hold at least `count` items, or returns EKL_ERROR_MEMORY to the caller. */
#define EKL_RESERVE(pointer, count, what)                                                          \
    do {                                                                                           \
        void *grown = ekl_grow(pointer, (size_t)(count), sizeof(__typeof__(*(pointer))), what);    \
        if (!grown)                                                                                \
            return EKL_ERROR_MEMORY;                                                               \
        (pointer) = grown;                                                                         \
    } while (0)

#endif
