#include "support/starve.h"

#include <stdlib.h>

enum { MOST_BLOCKS = 4096 };

static bool is_watching, was_refused;
static long allowed = -1;
static void *blocks[MOST_BLOCKS];
static size_t block_count;

void starve_after(long allocations) {
    allowed = allocations;
    was_refused = false;
    block_count = 0;
}

void watch_allocations(bool on) {
    is_watching = on;
}

long starving_stride(long usual) {
    const char *given = getenv("EKL_STARVE_STRIDE");
    return given ? strtol(given, NULL, 10) : usual;
}

bool has_starved(void) {
    return was_refused;
}

size_t unfreed_allocations(void) {
    return block_count;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses these names
void *__real_calloc(size_t count, size_t size);
void __real_free(void *block);

void *__wrap_calloc(size_t count, size_t size) {
    if (!is_watching)
        return __real_calloc(count, size);
    if (allowed >= 0 && allowed-- == 0) {
        was_refused = true;
        return NULL;
    }
    if (block_count == MOST_BLOCKS)
        abort();
    return blocks[block_count++] = __real_calloc(count, size);
}

void __wrap_free(void *block) {
    for (size_t i = block_count; i-- > 0;)
        if (blocks[i] == block)
            blocks[i] = blocks[--block_count];
    __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier)
