/* Separate simulations in separate threads, beside a host that plans transforms of its own. It is
 * meant for ThreadSanitizer too. The threads assert nothing, since Check would order them. */
#include "support/scratch_files.h"
#include "support/tours.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdatomic.h>

enum { WORKERS = 3, MOST_TOURS = 32, HOST_SIZE = 24 };

typedef struct {
    int number;
    tour_report reports[MOST_TOURS];
    bool has_lost_message;
} worker;

typedef struct {
    char text[32];
} name;

static name name_of(int worker_number, int tour, const char *ending) {
    name made;
    (void)snprintf(made.text, sizeof made.text, "%d-%d%s", worker_number, tour, ending);
    return made;
}

/* Two workers go in step, and meet in the same code. The others start elsewhere. */
static void *work(void *context) {
    worker *own = context;
    for (int i = 0; i < tour_count; i++) {
        const int tour = (i + own->number / 2 * 7) % tour_count;
        own->reports[tour] =
            take_tour(tour, (tour_setting){.prefix = name_of(own->number, tour, "").text});

        const name missing = name_of(own->number, tour, ".missing");
        ekl_solver *none;
        const ekl_status status = ekl_solver_load(missing.text, &none);
        sched_yield();
        own->has_lost_message |= status != EKL_ERROR_IO || !strstr(ekl_last_error(), missing.text);
    }
    return NULL;
}

/* ---- The host ---- */

static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

static void lock(void *mutex) {
    pthread_mutex_lock(mutex);
}

static void unlock(void *mutex) {
    pthread_mutex_unlock(mutex);
}

typedef struct {
    atomic_bool must_stop;
    long transforms, mistakes;
} host;

/* A pulse has a flat spectrum. After the first round, the plan must come from the host's wisdom. */
static bool transform_a_pulse(bool is_first) {
    fftw_complex *values = fftw_alloc_complex(HOST_SIZE);
    lock(&planner_lock);
    fftw_plan plan = fftw_plan_dft_1d(HOST_SIZE, values, values, FFTW_FORWARD,
                                      is_first ? FFTW_MEASURE : FFTW_WISDOM_ONLY);
    unlock(&planner_lock);
    memset(values, 0, HOST_SIZE * sizeof *values);
    values[0][0] = 1;
    if (plan)
        fftw_execute(plan);
    const bool is_right = fabs(values[HOST_SIZE - 1][0] - 1) < 1e-12;
    lock(&planner_lock);
    fftw_destroy_plan(plan);
    unlock(&planner_lock);
    fftw_free(values);
    return is_right;
}

static void *transform(void *context) {
    host *own = context;
    while (!atomic_load_explicit(&own->must_stop, memory_order_relaxed)) {
        own->mistakes += !transform_a_pulse(own->transforms++ == 0);
        usleep(300);
    }
    return NULL;
}

/* ---- The test ---- */

static void work_side_by_side(worker workers[WORKERS], host *other) {
    pthread_t threads[WORKERS], host_thread;
    ck_assert_int_eq(pthread_create(&host_thread, NULL, transform, other), 0);
    for (int i = 0; i < WORKERS; i++) {
        workers[i].number = i;
        ck_assert_int_eq(pthread_create(&threads[i], NULL, work, &workers[i]), 0);
    }
    for (int i = 0; i < WORKERS; i++)
        pthread_join(threads[i], NULL);
    other->must_stop = true;
    pthread_join(host_thread, NULL);
}

static void assert_same_results(const worker *found, const worker *expected) {
    ck_assert(!found->has_lost_message);
    for (int tour = 0; tour < tour_count; tour++) {
        const tour_report *report = &found->reports[tour];
        ck_assert_msg(!*report->fault, "%s", report->fault);
        ck_assert_mem_eq(&report->trace, &expected->reports[tour].trace, sizeof report->trace);
        const name saved = name_of(expected->number, tour, ".ekl");
        if (access(saved.text, F_OK) == 0)
            assert_same_files(name_of(found->number, tour, ".ekl").text, saved.text);
    }
}

/* The threads come first, so that whatever is set up on first use is set up among them. */
START_TEST(threads_get_what_they_would_alone) {
    static worker workers[WORKERS], alone = {.number = WORKERS};
    static host other;
    ck_assert_int_le(tour_count, MOST_TOURS);
    enter_scratch_folder();
    OK(ekl_set_fftw_lock(lock, unlock, &planner_lock));
    work_side_by_side(workers, &other);
    OK(ekl_set_fftw_lock(NULL, NULL, NULL));
    work(&alone);

    ck_assert_int_gt(other.transforms, 1);
    ck_assert_int_eq(other.mistakes, 0);
    for (int i = 0; i < WORKERS; i++)
        assert_same_results(&workers[i], &alone);
    remove_scratch_folder();
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, threads_get_what_they_would_alone);
}
