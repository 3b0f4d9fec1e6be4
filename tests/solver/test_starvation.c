/* The library's allocations fail in turn. support/starve.h says which, and how to ask for all. */
#include "support/scratch_files.h"
#include "support/starve.h"
#include "support/tours.h"

/* Returns the number of the allocation that has failed. */
static long take_and_check(int tour, tour_setting setting) {
    const tour_report report = take_tour(tour, setting);
    const long failed = failed_allocation();
    ck_assert_msg(!*report.fault, "allocation %ld, %s", failed, report.fault);
    ck_assert_msg(report.has_starved == (failed != NO_ALLOCATION),
                  "allocation %ld failed unnoticed", failed);
    ck_assert_msg(unfreed_allocations() == 0, "a leak after allocation %ld failed", failed);
    return failed;
}

/* One host makes the call again, and must get what it would have. Another gives up at once. */
START_TEST(every_allocation_may_fail) {
    enter_scratch_folder();
    const tour_report plain = take_tour(_i, (tour_setting){.prefix = "tour"});
    ck_assert_msg(!*plain.fault, "%s", plain.fault);
    long failed = NO_ALLOCATION, failures = 0;
    for (;; failures++) {
        starve_from(failed + 1);
        failed = take_and_check(_i, (tour_setting){.prefix = "tour", .expected = &plain.trace});
        starve_at(failed);
        if (failed == NO_ALLOCATION)
            break;
        take_and_check(_i, (tour_setting){.prefix = "tour", .gives_up = true});
    }
    ck_assert(_i > 0 || failures > 50); /* a later tour may meet nothing new */
    remove_scratch_folder();
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, tour_count);
}
