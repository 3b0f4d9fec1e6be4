#include "grid/fft.h"
#include "grid/fft_planner.h"
#include "support/harness.h"

#include <fftw3.h>
#include <stdbool.h>

enum { SIZE = 16 };

static void make_a_transform(void) {
    ekl_fft *fft = NULL;
    OK(ekl_fft_create((ekl_fft_axis){.size = SIZE}, (ekl_fft_axis){.size = SIZE}, &fft));
    ekl_fft_destroy(fft);
}

typedef struct {
    int locked, unlocked;
} calls;

static void count_lock(void *context) {
    calls *counts = context;
    ck_assert_int_eq(counts->locked++, counts->unlocked);
}

static void count_unlock(void *context) {
    calls *counts = context;
    ck_assert_int_eq(++counts->unlocked, counts->locked);
}

START_TEST(the_host_can_replace_the_lock) {
    calls counts = {0};
    OK(ekl_set_fftw_lock(count_lock, count_unlock, &counts));
    REFUSED(ekl_set_fftw_lock(count_lock, NULL, NULL), EKL_ERROR_ARGUMENT, "unlock is NULL");
    make_a_transform();
    ck_assert_int_eq(counts.unlocked, 2); /* for planning, and for destroying */
    OK(ekl_set_fftw_lock(NULL, NULL, NULL));
    make_a_transform();
    ck_assert_int_eq(counts.locked, 2);
}
END_TEST

static bool can_plan(unsigned flags) {
    fftw_complex *values = fftw_alloc_complex(SIZE);
    fftw_plan plan = fftw_plan_dft_1d(SIZE, values, values, FFTW_FORWARD, flags);
    const bool planned = plan != NULL;
    fftw_destroy_plan(plan);
    fftw_free(values);
    return planned;
}

static ekl_status look_for_wisdom(void *found) {
    *(bool *)found = can_plan(FFTW_WISDOM_ONLY);
    return EKL_OK;
}

START_TEST(the_hosts_wisdom_is_kept_but_not_used) {
    bool found = true;
    make_a_transform();
    ck_assert(can_plan(FFTW_MEASURE));
    OK(ekl_fft_with_planner(SIZE, look_for_wisdom, &found));
    ck_assert(!found);
    ck_assert(can_plan(FFTW_WISDOM_ONLY));
}
END_TEST

#ifdef EKL_HAVE_FFTW_THREADS
START_TEST(the_hosts_thread_count_is_restored) {
    ck_assert(fftw_init_threads());
    fftw_plan_with_nthreads(5);
    make_a_transform();
    ck_assert_int_eq(fftw_planner_nthreads(), 5);
    fftw_plan_with_nthreads(1);
}
END_TEST
#endif

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_host_can_replace_the_lock);
    tcase_add_test(tests, the_hosts_wisdom_is_kept_but_not_used);
#ifdef EKL_HAVE_FFTW_THREADS
    tcase_add_test(tests, the_hosts_thread_count_is_restored);
#endif
}
