#include "core/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, PAGE = 4096, LEAST_STAGGERED = 16 * PAGE, HUGE_PAGE = 2 << 20 };

/* Stands just before the memory that is handed out. */
typedef struct {
    void *block;
    size_t bytes;
} header;

static header *header_of(const void *memory) {
    return (header *)memory - 1;
}

static double physical_memory(void) {
    const long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_size > 0 ? (double)pages * (double)page_size : (double)PTRDIFF_MAX;
}

ekl_status ekl_check_memory(double bytes, const char *what) {
    if (bytes < HUGE_PAGE || bytes <= physical_memory())
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_MEMORY,
                    "%.3g GB of memory are needed for %s, and this machine has %.3g GB; use fewer "
                    "cells (a larger spacing) or a smaller system",
                    bytes / 1e9, what, physical_memory() / 1e9);
}

/* A kernel streams some twenty arrays at once, which overruns the TLB on small pages. */
static void ask_for_huge_pages(char *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE)
        (void)madvise(block, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)block, (void)bytes;
#endif
}

/* Fields that start at the same place in a page would fight over the same cache sets, and a load
 * from one would wait for a store to another. So large arrays take turns. */
static size_t next_stagger(void) {
    static atomic_uint turn;
    return (size_t)atomic_fetch_add_explicit(&turn, 1, memory_order_relaxed) * 11 * CACHE_LINE %
           PAGE;
}

void *ekl_allocate(size_t count, size_t size, const char *what) {
    if (ekl_check_memory((double)count * (double)size, what) != EKL_OK)
        return NULL;
    const size_t bytes = count * size;
    const size_t alignment = bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
    const size_t lead = CACHE_LINE + (bytes < LEAST_STAGGERED ? 0 : next_stagger());
    /* calloc leaves large blocks untouched, so each page lands near the thread that uses it. */
    char *block = calloc(1, alignment + lead + bytes);
    if (!block) {
        ekl_record_error("out of memory: %zu bytes for %s; free some, or use a smaller system",
                         bytes, what);
        return NULL;
    }
    char *start = block + -(uintptr_t)block % alignment, *memory = start + lead;
    ask_for_huge_pages(start, bytes);
    *header_of(memory) = (header){block, bytes};
    return memory;
}

void ekl_free(void *memory) {
    if (memory)
        free(header_of(memory)->block);
}

size_t ekl_allocated_bytes(const void *memory) {
    return memory ? header_of(memory)->bytes : 0;
}

double ekl_bytes_of(void *memory) {
    return (double)ekl_allocated_bytes(memory);
}

double ekl_release(void *memory) {
    ekl_free(memory);
    return 0;
}

void ekl_clear(void *memory) {
    memset(memory, 0, ekl_allocated_bytes(memory));
}

void *ekl_grow(void *memory, size_t count, size_t size, const char *what) {
    const size_t capacity = ekl_allocated_bytes(memory) / size;
    if (memory && count <= capacity)
        return memory;
    void *grown = ekl_allocate(count > 2 * capacity ? count : 2 * capacity, size, what);
    if (grown && memory) {
        memcpy(grown, memory, capacity * size);
        ekl_free(memory);
    }
    return grown;
}
