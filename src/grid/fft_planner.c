#include "grid/fft_planner.h"

#include "core/memory.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Twice what FFTW 3.3.10 was seen to need: 0.5 MB for its planner and buffers, and for each cell
 * along an axis 130 bytes, when the length is prime. */
enum { PLANNER_BYTES = 1 << 20, BYTES_PER_CELL = 260 };

/* It also guards `host`, so the host's lock is never replaced between its two calls. */
static pthread_mutex_t own_lock = PTHREAD_MUTEX_INITIALIZER;

static struct {
    ekl_lock_callback lock, unlock;
    void *context;
} host;

ekl_status ekl_set_fftw_lock(ekl_lock_callback lock, ekl_lock_callback unlock, void *context) {
    if (!lock != !unlock)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "ekl_set_fftw_lock: %s is NULL; pass both callbacks, or neither",
                        lock ? "unlock" : "lock");
    pthread_mutex_lock(&own_lock);
    host.lock = lock;
    host.unlock = unlock;
    host.context = context;
    pthread_mutex_unlock(&own_lock);
    return EKL_OK;
}

void ekl_fft_lock(void) {
    pthread_mutex_lock(&own_lock);
    if (host.lock)
        host.lock(host.context);
}

void ekl_fft_unlock(void) {
    if (host.unlock)
        host.unlock(host.context);
    pthread_mutex_unlock(&own_lock);
}

ekl_status ekl_fft_probe(size_t bytes) {
    char *room;
    EKL_ALLOCATE(room, PLANNER_BYTES + bytes, "FFTW's plans");
    ekl_free(room);
    return EKL_OK;
}

/* Returns the count that it replaces. FFTW wipes its planner, and with it every plan, if the host
 * asks for threads before they are initialised: so they are, before ekl's first plan. */
static int swap_thread_count(int count) {
#ifdef EKL_HAVE_FFTW_THREADS
    if (fftw_init_threads()) {
        const int previous = fftw_planner_nthreads();
        fftw_plan_with_nthreads(count);
        return previous;
    }
#endif
    return count;
}

static ekl_status without_wisdom(size_t bytes, ekl_status (*plan)(void *context), void *context) {
    char *wisdom = fftw_export_wisdom_to_string();
    if (!wisdom)
        return EKL_FAIL(EKL_ERROR_MEMORY, "out of memory for a copy of FFTW's wisdom; free some");
    /* The table that takes the wisdom back grows by doubling, and is smaller than the text. */
    ekl_status status = ekl_fft_probe(bytes + 2 * strlen(wisdom));
    if (status == EKL_OK) {
        fftw_forget_wisdom();
        status = plan(context);
        fftw_forget_wisdom();
        fftw_import_wisdom_from_string(wisdom);
    }
    free(wisdom);
    return status;
}

ekl_status ekl_fft_with_planner(int64_t lengths, ekl_status (*plan)(void *context), void *context) {
    EKL_TRY(ekl_fft_probe(0)); /* the first call of FFTW makes its planner */
    ekl_fft_lock();
    const int threads = swap_thread_count(1);
    const ekl_status status = without_wisdom((size_t)lengths * BYTES_PER_CELL, plan, context);
    swap_thread_count(threads);
    ekl_fft_unlock();
    return status;
}
