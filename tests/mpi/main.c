#include "mpi/ranks.h"

#include <stdlib.h>

static SRunner *runner;

/* A rank whose test has failed is out of step with the others, which would wait for ever. */
static void stop_after_failure(void) {
    if (srunner_ntests_failed(runner) == 0)
        return;
    srunner_print(runner, CK_NORMAL);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    Suite *suite = suite_create("mpi");
    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, stop_after_failure, NULL);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_NOFORK);
    srunner_run_all(runner, world_rank() == 0 ? CK_ENV : CK_SILENT);
    stop_after_failure();
    srunner_free(runner);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
