/* An allocation fails on one rank, wherever the others are at that moment. On two ranks each place
 * in the library has its turn (support/starve.h), and on more a sample of them. */
#include "mpi/shared_folder.h"
#include "support/starve.h"
#include "support/tours.h"

START_TEST(all_ranks_learn_of_it_and_go_on) {
    const tour_setting setting = {MPI_Comm_c2f(MPI_COMM_WORLD), true, .prefix = "tour"};
    const int victim = world_size() - 1;
    thin_out_failures(world_size() == 2 ? 1 : 2 * world_size() * world_size() + 5);
    enter_shared_folder();
    long failed = NO_ALLOCATION;
    do {
        if (world_rank() == victim)
            starve_from(failed + 1);
        else
            starve_at(NO_ALLOCATION);
        const tour_report report = take_tour(_i, setting);
        failed = failed_allocation();
        MPI_Bcast(&failed, 1, MPI_LONG, victim, MPI_COMM_WORLD);
        ck_assert_msg(!*report.fault, "allocation %ld, %s", failed, report.fault);
        ck_assert_msg(report.has_starved == (failed != NO_ALLOCATION),
                      "allocation %ld failed unnoticed", failed);
        ck_assert_msg(unfreed_allocations() == 0, "a leak after allocation %ld failed", failed);
    } while (failed != NO_ALLOCATION);
    leave_shared_folder();
}

void add_tests(TCase *tests) {
    if (world_size() > 1) /* one rank is the serial case */
        tcase_add_loop_test(tests, all_ranks_learn_of_it_and_go_on, 0, lattice_tour_count);
}
