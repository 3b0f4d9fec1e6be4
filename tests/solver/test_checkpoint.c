/* Checkpoints against damage, kills and full disks. */
#include "support/scratch_files.h"

#include "io/bytes.h"
#include "io/columns.h"
#include "solver/solver.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

static const char FIXTURE[] = EKL_TESTS_DIR "/fixtures/version1/device.ekl";

enum { HEADER = 24 };

static ekl_status load(contents file) {
    ekl_solver *solver = NULL;
    write_file("trial.ekl", file.bytes, file.size);
    const ekl_status status = ekl_solver_load("trial.ekl", &solver);
    ck_assert((status == EKL_OK) == (solver != NULL));
    ekl_solver_destroy(solver);
    return status;
}

START_TEST(the_checksum_is_crc32) {
    ekl_crc crc;
    ekl_crc_start(&crc);
    ekl_crc_add(&crc, (const unsigned char *)"123456789", 9);
    ck_assert_uint_eq(crc.value, 0xCBF43926);
}
END_TEST

START_TEST(foreign_and_newer_files_are_refused) {
    ekl_solver *solver;
    REFUSED(ekl_solver_load("absent.ekl", &solver), EKL_ERROR_IO, "absent.ekl\": No such file");
    REFUSED(ekl_solver_load(".", &solver), EKL_ERROR_IO, "is a folder");
    REFUSED(load((contents){(unsigned char[]){0}, 0}), EKL_ERROR_FORMAT, "it is empty");
    REFUSED(load((contents){(unsigned char[]){"<VTK"}, 4}), EKL_ERROR_FORMAT, "not an ekl");
    const contents file = contents_of(FIXTURE);
    OK(load(file));
    file.bytes[8] = 200;
    REFUSED(load(file), EKL_ERROR_FORMAT, "newer release: it has format version 200");
    file.bytes[4] = '\n';
    REFUSED(load(file), EKL_ERROR_FORMAT, "line ends");
    free(file.bytes);
}
END_TEST

START_TEST(any_flipped_bit_or_cut_is_noticed) {
    const contents file = contents_of(FIXTURE);
    for (size_t at = 1; at < file.size; at += at < 2 * HEADER ? 1 : 397) {
        const unsigned char bit = (unsigned char)(1U << at % 8);
        REFUSED(load((contents){file.bytes, at}), EKL_ERROR_FORMAT, "truncated");
        file.bytes[at] ^= bit;
        REFUSED(load(file), EKL_ERROR_FORMAT, at < HEADER ? "trial.ekl" : "checksum");
        file.bytes[at] ^= bit;
    }
    REFUSED(load((contents){file.bytes, file.size + 1}), EKL_ERROR_FORMAT, "too long");
    free(file.bytes);
}
END_TEST

typedef struct {
    double old, new;
} two_releases;

static ekl_status describe_growth(ekl_archive *archive, void *state) {
    static const ekl_column columns[] = {
        EKL_REALS("old", two_releases, old, EKL_ANY, EKL_SINCE(EKL_FORMAT_VERSION)),
        EKL_REALS("new", two_releases, new, EKL_ANY, EKL_SINCE(EKL_FORMAT_VERSION + 1))};
    return EKL_ARCHIVE_TABLE(archive, columns, (two_releases *)state, 1);
}

START_TEST(a_record_of_a_later_version_keeps_its_default) {
    two_releases loaded = {0, 7};
    OK(ekl_archive_save(NULL, "old.ekl", describe_growth, &(two_releases){1, 2}));
    OK(ekl_archive_load(NULL, "old.ekl", describe_growth, &loaded));
    ck_assert(loaded.old == 1 && loaded.new == 7);
}
END_TEST

/* Saves one state as both files, and moves on from it. */
static ekl_solver *saved_twice(void) {
    ekl_solver *solver;
    OK(ekl_solver_load(FIXTURE, &solver));
    OK(ekl_solver_set_threads(solver, 1));
    OK(ekl_solver_save(solver, "run.ekl"));
    OK(ekl_solver_save(solver, "copy.ekl"));
    OK(ekl_solver_step(solver, 1));
    return solver;
}

static void die(int number) {
    (void)number;
    (void)raise(SIGKILL);
}

/* A limit on the size of files stops the child part of the way through. */
static int save_in_child(ekl_solver *solver, rlim_t room, void (*at_limit)(int)) {
    const pid_t child = fork();
    if (child == 0) {
        (void)signal(SIGXFSZ, at_limit);
        (void)setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, room});
        _exit((int)ekl_solver_save(solver, "run.ekl"));
    }
    int outcome;
    ck_assert_int_eq(waitpid(child, &outcome, 0), child);
    return outcome;
}

START_TEST(a_full_disk_or_a_kill_leaves_the_old_file) {
    ekl_solver *solver = saved_twice(), *loaded;
    struct stat whole;
    ck_assert_int_eq(stat("run.ekl", &whole), 0);
    const rlim_t room = ((rlim_t)whole.st_size - 1) * (rlim_t)_i / 3;

    const int full = save_in_child(solver, room, SIG_IGN);
    ck_assert(WIFEXITED(full) && WEXITSTATUS(full) == EKL_ERROR_IO);
    assert_same_files("run.ekl", "copy.ekl");
    ck_assert_int_ne(access("run.ekl.partial", F_OK), 0);

    const int killed = save_in_child(solver, room, die);
    ck_assert(WIFSIGNALED(killed) && WTERMSIG(killed) == SIGKILL);
    assert_same_files("run.ekl", "copy.ekl");
    REFUSED(ekl_solver_load("run.ekl.partial", &loaded), EKL_ERROR_FORMAT, "not an ekl");
    OK(ekl_solver_load("run.ekl", &loaded));
    OK(ekl_solver_step(loaded, 1));
    ekl_solver_destroy(loaded);

    OK(ekl_solver_save(solver, "run.ekl"));
    ck_assert_int_ne(access("run.ekl.partial", F_OK), 0);
    ekl_solver_destroy(solver);
}
END_TEST

START_TEST(a_bad_state_does_not_replace_a_good_one) {
    ekl_solver *solver = saved_twice();
    ekl_set_real(solver->sim.flow.fluid.population[3], ekl_grid_index(&solver->sim.grid, 3, 3, 3),
                 NAN);
    REFUSED(ekl_solver_save(solver, "run.ekl"), EKL_ERROR_UNSTABLE, "blown up");
    OK(ekl_face_set_flow(solver->sim.lattice, EKL_FACE_Y_LOW, EKL_FLOW_OPEN));
    REFUSED(ekl_solver_save(solver, "run.ekl"), EKL_ERROR_SETUP, "nothing was saved");
    assert_same_files("run.ekl", "copy.ekl");
    ekl_solver_destroy(solver);
}
END_TEST

START_TEST(two_writers_do_not_mix) {
    ekl_solver *solver = saved_twice();
    const int other = open("run.ekl.partial", O_WRONLY | O_CREAT, 0600);
    ck_assert_int_eq(flock(other, LOCK_EX), 0);
    REFUSED(ekl_solver_save(solver, "run.ekl"), EKL_ERROR_IO, "another run");
    close(other);
    ekl_solver_destroy(solver);
}
END_TEST

START_TEST(saving_follows_a_link_and_keeps_the_permissions) {
    ekl_solver *solver = saved_twice();
    ck_assert(symlink("run.ekl", "link.ekl") == 0 && chmod("run.ekl", 0640) == 0);
    OK(ekl_solver_save(solver, "link.ekl"));
    OK(ekl_solver_save(solver, "copy.ekl"));
    assert_same_files("run.ekl", "copy.ekl");
    struct stat found;
    ck_assert(stat("run.ekl", &found) == 0 && (found.st_mode & 0777) == 0640);
    ekl_solver_destroy(solver);
}
END_TEST

START_TEST(bad_paths_are_named) {
    ekl_solver *solver = saved_twice();
    char endless[5000] = {0};
    memset(endless, 'a', sizeof endless - 1);
    ck_assert_int_eq(mkfifo("pipe", 0600), 0);
    REFUSED(ekl_solver_save(solver, "pipe"), EKL_ERROR_IO, "regular file");
    REFUSED(ekl_solver_save(solver, ""), EKL_ERROR_ARGUMENT, "no file name");
    REFUSED(ekl_solver_save(solver, "out/"), EKL_ERROR_ARGUMENT, "no file name");
    REFUSED(ekl_solver_save(solver, "run.ekl/inner.ekl"), EKL_ERROR_IO, "Not a directory");
    REFUSED(ekl_solver_save(solver, endless), EKL_ERROR_ARGUMENT, "give fewer");
    REFUSED(ekl_solver_save(solver, NULL), EKL_ERROR_ARGUMENT, "path is NULL");
    REFUSED(ekl_solver_load("run.ekl", NULL), EKL_ERROR_ARGUMENT, "solver is NULL");
    ekl_solver_destroy(solver);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_test(tests, the_checksum_is_crc32);
    tcase_add_test(tests, foreign_and_newer_files_are_refused);
    tcase_add_test(tests, any_flipped_bit_or_cut_is_noticed);
    tcase_add_test(tests, a_record_of_a_later_version_keeps_its_default);
    tcase_add_loop_test(tests, a_full_disk_or_a_kill_leaves_the_old_file, 0, 4);
    tcase_add_test(tests, a_bad_state_does_not_replace_a_good_one);
    tcase_add_test(tests, two_writers_do_not_mix);
    tcase_add_test(tests, saving_follows_a_link_and_keeps_the_permissions);
    tcase_add_test(tests, bad_paths_are_named);
}
