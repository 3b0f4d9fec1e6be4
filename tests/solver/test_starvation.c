/* Each of the library's allocations fails in turn. */
#include "support/scratch_files.h"
#include "support/starve.h"
#include "support/tours.h"
#include <time.h>

START_TEST(every_allocation_may_fail) {
    enter_scratch_folder();
    long allowed = 0;
    do {
        starve_after(allowed++);
        const bool was_told = take_tour(_i, (tour_setting){.folder = "."}, (double[3]){0});
        ck_assert_msg(was_told == has_starved(), "allocation %ld failed unnoticed", allowed);
        ck_assert_msg(unfreed_allocations() == 0, "a leak after allocation %ld failed", allowed);
    } while (has_starved());
    printf("%d %ld %g\n", _i, allowed, clock() * 1e-6);
    ck_assert_int_gt(allowed, 20);
    remove_scratch_folder();
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, tour_count);
}
