/* An allocation fails on one rank, wherever the others are at that moment. */
#include "mpi/ranks.h"
#include "support/starve.h"
#include "support/tours.h"

START_TEST(all_ranks_learn_of_it_and_go_on) {
    const tour_setting setting = {MPI_Comm_c2f(MPI_COMM_WORLD), true, NULL};
    const long stride = starving_stride(5 * world_size() * world_size() + 14);
    int starved = 1;
    for (long allowed = _i % stride; starved; allowed += stride) {
        starve_after(world_rank() == world_size() - 1 ? allowed : -1);
        const bool was_told = take_tour(_i, setting, (double[3]){0});
        starved = has_starved();
        MPI_Allreduce(MPI_IN_PLACE, &starved, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
        ck_assert_msg(was_told == starved, "allocation %ld failed unnoticed", allowed);
        ck_assert_msg(unfreed_allocations() == 0, "a leak after allocation %ld failed", allowed);
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, all_ranks_learn_of_it_and_go_on, 0, tour_count);
}
