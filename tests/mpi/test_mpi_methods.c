/* The row for MPI in doc/methods.md: random systems of every method run as on one process, so
 * nothing leaks at a seam, and nothing is kicked there. */
#include "mpi/ranks.h"
#include "support/blueprints.h"
#include "support/matrix.h"

static readings run_on(const blueprint *plan, cut how) {
    const int *n = plan->shape;
    test_system system = build(plan, (viewpoint){0}, new_cut_lattice(how, n[0], n[1], n[2], NM));
    OK(ekl_solver_step(system.solver, steps_for(plan)));
    const readings found = observe(&system, plan, (viewpoint){0});
    destroy_system(&system);
    return found;
}

START_TEST(the_page_promises_every_method) {
    matrix_row rows[MOST_ROWS];
    ck_assert_int_eq(read_matrix(OF_RANKS, rows), 1);
    ck_assert_str_eq(rows[0].name, "MPI");
    for (int f = 0; f < FLAVOURS; f++)
        ck_assert_int_eq(rows[0].cells[f], WORKS);
}
END_TEST

START_TEST(ranks_agree_with_one_process) {
    const blueprint plan = draw_blueprint(_i);
    readings found = run_on(&plan, CUT_FREELY);
    if (world_rank() == 0) {
        readings expected = run_on(&plan, NOT_CUT);
        assert_readings_agree(&found, &expected, tolerance_for(&plan), flavour_names[plan.flavour]);
        free_readings(&expected);
    }
    free_readings(&found);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_page_promises_every_method);
    add_seeded_test(tests, ranks_agree_with_one_process, FLAVOURS);
}
