/* The library's allocations fail in turn: with EKL_STARVE_STRIDE=1 every one, which takes minutes.
 */
#include "support/scratch_files.h"
#include "support/starve.h"
#include "support/tours.h"

START_TEST(every_allocation_may_fail) {
    enter_scratch_folder();
    long allowed = 0;
    do {
        starve_after(allowed);
        allowed += starving_stride(7);
        const bool was_told = take_tour(_i, (tour_setting){.folder = "."}, (double[3]){0});
        ck_assert_msg(was_told == has_starved(), "allocation %ld failed unnoticed", allowed);
        ck_assert_msg(unfreed_allocations() == 0, "a leak after allocation %ld failed", allowed);
    } while (has_starved());
    ck_assert_int_gt(allowed, 20);
    remove_scratch_folder();
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, tour_count);
}
