/* ggem in a slit on a split grid, against one process. */
#include "mpi/ranks.h"
#include "support/slits.h"
#include "support/surfaces.h"

enum { BEADS = 16 };

/* Every cut meets a slit across each axis. */
static test_system slit_on(cut how, int axis, bool has_ions) {
    const slit_box box = {axis, 18, 15, 1.5};
    const ekl_vec3 n = turned(box, ekl_vec(12, 12, 10));
    test_system system = {.lattice = new_cut_lattice(how, (int64_t)n.x, (int64_t)n.y, (int64_t)n.z,
                                                     box.spacing * NM)};
    set_faces(&system, axis, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, 2 * axis, 0.02));
    OK(ekl_surface_set_charge_density(system.lattice, 2 * axis + 1, -2e-3));
    OK(ekl_face_set_velocity(system.lattice, (ekl_face)(2 * axis),
                             turned(box, ekl_vec(0.1, 0, 0)).at));
    ekl_vec3 places[BEADS];
    for (int i = 0; i < BEADS; i++)
        places[i] = ekl_vec(4.5 * i, 7.1 * i, 1 + 13.0 * i / (BEADS - 1));
    add_slit_beads(&system, box, places, BEADS);
    alternate_charges(&system);
    if (has_ions)
        add_salt(&system, 10);
    start_ggem(&system, has_ions ? EKL_KERNEL_SOFT : EKL_KERNEL_RPY, 1e-2);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, -1e6, 3e6}));
    OK(ekl_solver_set_time_step(system.solver, 1e-12));
    OK(ekl_solver_step(system.solver, 2));
    return system;
}

START_TEST(brownian_beads_take_the_same_path) {
    test_system split = slit_on((cut)(_i / 3), _i % 3, _i % 2), serial = {0};
    if (world_rank() == 0)
        serial = slit_on(NOT_CUT, _i % 3, _i % 2);
    assert_runs_agree(split.solver, serial.solver, 1e-8);
    destroy_system(&split);
    destroy_system(&serial);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, brownian_beads_take_the_same_path, 0, 3 * CUTS);
}
