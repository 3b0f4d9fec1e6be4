/* FFTW aborts when it gets no memory. In a child process, the address space is made to grow little
 * by little: every attempt must end in a status. */
#include "grid/fft.h"
#include "support/systems.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* A sanitizer has an allocator of its own, which does not live under such a limit. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || !defined(__linux__)
#define CAN_LIMIT false
#elif defined(__has_feature)
#define CAN_LIMIT (!__has_feature(address_sanitizer) && !__has_feature(thread_sanitizer))
#else
#define CAN_LIMIT true
#endif

enum { PRIME = 20011, MOST_ATTEMPTS = 4000 };

static rlim_t address_space_in_use(void) {
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(pages, sizeof pages, file) || fclose(file) != 0)
        abort();
    return strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
}

typedef struct {
    ekl_status (*attempt)(void);
    rlim_t increment; /* bytes */
} trial;

/* Returns whether the attempts succeeded in the end, after one had been refused for FFTW's sake. */
static bool survives(trial given) {
#ifdef _OPENMP
    omp_set_num_threads(1); /* OpenMP exits if it cannot start a thread */
#endif
    struct rlimit limit;
    getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = address_space_in_use();
    bool has_spared_fftw = false;
    for (int i = 0; i < MOST_ATTEMPTS && setrlimit(RLIMIT_AS, &limit) == 0; i++) {
        const ekl_status status = given.attempt();
        if (status != EKL_ERROR_MEMORY)
            return status == EKL_OK && has_spared_fftw;
        has_spared_fftw |= strstr(ekl_last_error(), "FFTW") != NULL;
        limit.rlim_cur += given.increment;
    }
    return false;
}

static ekl_status plan(ekl_fft_axis rows, ekl_fft_axis columns) {
    ekl_fft *fft = NULL;
    const ekl_status status = ekl_fft_create(rows, columns, &fft);
    ekl_fft_destroy(fft);
    return status;
}

static ekl_status plan_a_small_plane(void) {
    return plan((ekl_fft_axis){.size = 8}, (ekl_fft_axis){.size = 8});
}

static ekl_status plan_a_prime_plane(void) {
    return plan((ekl_fft_axis){.size = PRIME}, (ekl_fft_axis){.size = 2});
}

static ekl_status plan_a_prime_line(void) {
    return plan((ekl_fft_axis){.size = 1}, (ekl_fft_axis){PRIME, EKL_END_EVEN, EKL_END_ODD});
}

/* At this size FFTW takes no buffer while it transforms, which nothing could guard. */
static ekl_status take_a_step(ekl_method method) {
    ekl_lattice *lattice = NULL;
    ekl_solver *solver = NULL;
    ekl_status status = ekl_lattice_create(16, 16, 16, NM, &lattice);
    for (int valence = -1; valence <= 1 && status == EKL_OK; valence += 2)
        status = ekl_species_create(lattice, valence < 0 ? "-" : "+", valence, 2e-9, 1, NULL);
    if (status == EKL_OK)
        status = ekl_particles_create(lattice, 1, (double[3]){0}, 2 * NM, NULL);
    if (status == EKL_OK)
        status = ekl_solver_create(lattice, method, &solver);
    if (status == EKL_OK)
        status = ekl_solver_step(solver, 1);
    ekl_solver_destroy(solver);
    ekl_lattice_destroy(lattice);
    return status;
}

static ekl_status step_link_flux(void) {
    return take_a_step(EKL_METHOD_LINK_FLUX);
}

static ekl_status step_ggem(void) {
    return take_a_step(EKL_METHOD_GGEM);
}

static const trial trials[] = {{plan_a_small_plane, 16 << 10},
                               {plan_a_prime_plane, 64 << 10},
                               {plan_a_prime_line, 64 << 10},
                               {step_link_flux, 64 << 10},
                               {step_ggem, 64 << 10}};

START_TEST(fftw_is_never_left_without_memory) {
    (void)fflush(NULL);
    const pid_t child = fork();
    if (child == 0)
        _exit(survives(trials[_i]) ? EXIT_SUCCESS : EXIT_FAILURE);
    int outcome;
    ck_assert_int_eq(waitpid(child, &outcome, 0), child);
    ck_assert_msg(WIFEXITED(outcome), "the child died of signal %d", WTERMSIG(outcome));
    ck_assert_int_eq(WEXITSTATUS(outcome), EXIT_SUCCESS);
}

void add_tests(TCase *tests) {
    if (CAN_LIMIT)
        tcase_add_loop_test(tests, fftw_is_never_left_without_memory, 0, COUNT(trials));
}
