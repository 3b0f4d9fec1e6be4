#include "support/starve.h"

#include "core/memory.h"

#include <execinfo.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BLOCKS = 4096, MOST_PLACES = 8192 };

typedef enum { FAIL_NONE, FAIL_NEW, FAIL_EXACTLY } plan;

static _Thread_local struct {
    plan plan;
    long count, first, failed;
    bool is_watching, is_doomed, was_enlarging;
    void *blocks[MOST_BLOCKS];
    size_t block_count;
} own;

static int thinning = 1;
static bool heeds_callers = true;

static void start(plan chosen, long number) {
    own.plan = chosen;
    own.first = number;
    own.failed = NO_ALLOCATION;
    own.was_enlarging = false;
    own.count = 0;
    own.block_count = 0;
}

void starve_from(long number) {
    start(FAIL_NEW, number);
}

void starve_at(long number) {
    start(number == NO_ALLOCATION ? FAIL_NONE : FAIL_EXACTLY, number);
}

long failed_allocation(void) {
    return own.failed;
}

bool has_failed_to_enlarge(void) {
    return own.was_enlarging;
}

void watch_allocations(bool on) {
    own.is_watching = on;
}

size_t unfreed_allocations(void) {
    return own.block_count;
}

static bool fails_all(void) {
    const char *mode = getenv("EKL_STARVE");
    return mode && strcmp(mode, "all") == 0;
}

void thin_out_failures(int stride) {
    thinning = fails_all() ? 1 : stride;
    heeds_callers = false;
}

/* The frame after `place` on the stack, however many a sanitizer or the compiler puts before it. */
static const void *caller_of(const void *place) {
    void *frames[8];
    const int depth = backtrace(frames, 8);
    for (int i = 0; i + 1 < depth; i++)
        if (frames[i] == place)
            return frames[i + 1];
    abort();
}

/* Remembers the place, and says whether its turn to fail has come. */
static bool is_due(const void *place, const void *caller) {
    static const void *seen[MOST_PLACES][2];
    static int count;
    for (int i = 0; i < count; i++)
        if (seen[i][0] == place && seen[i][1] == caller)
            return false;
    if (count == MOST_PLACES)
        abort();
    seen[count][0] = place;
    seen[count][1] = caller;
    return count++ % thinning == 0;
}

/* If so, the next calloc fails. */
static bool doom(const void *place, bool needs_memory) {
    if (!own.is_watching || own.plan == FAIL_NONE || own.count++ < own.first)
        return false;
    own.is_doomed = own.plan == FAIL_EXACTLY || (needs_memory && fails_all()) ||
                    is_due(place, needs_memory && heeds_callers ? caller_of(place) : NULL);
    if (own.is_doomed) {
        own.plan = FAIL_NONE;
        own.failed = own.count - 1;
    }
    return own.is_doomed;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses these names
void *__real_ekl_allocate(size_t count, size_t size, const char *what);
void *__real_ekl_grow(void *memory, size_t count, size_t size, const char *what);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *block);

void *__wrap_ekl_allocate(size_t count, size_t size, const char *what) {
    doom(__builtin_return_address(0), true);
    return __real_ekl_allocate(count, size, what);
}

void *__wrap_ekl_grow(void *memory, size_t count, size_t size, const char *what) {
    const size_t capacity = ekl_allocated_bytes(memory) / size;
    if (!doom(__builtin_return_address(0), !memory || count > capacity))
        return __real_ekl_grow(memory, count, size, what);
    own.was_enlarging = memory != NULL;
    return __real_ekl_grow(memory, capacity + 1, size, what);
}

void *__wrap_calloc(size_t count, size_t size) {
    if (!own.is_watching)
        return __real_calloc(count, size);
    if (own.is_doomed) {
        own.is_doomed = false;
        return NULL;
    }
    if (own.block_count == MOST_BLOCKS)
        abort();
    return own.blocks[own.block_count++] = __real_calloc(count, size);
}

void __wrap_free(void *block) {
    for (size_t i = own.block_count; i-- > 0;)
        if (own.blocks[i] == block) {
            own.blocks[i] = own.blocks[--own.block_count];
            break;
        }
    __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier)
