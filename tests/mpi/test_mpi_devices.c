/* Flow and ions between faces and walls, and what is measured on them, split and serial. */
#include "mpi/rocks.h"

#include "coupling/territory.h"
#include "grid/halo.h"
#include "solver/solver.h"

static const double TOLERANCE = 1e-10;

/* Faces in the order x-, x+, y-, y+, z-, z+. */
static const ekl_face_flow devices[][6] = {
    {EKL_FLOW_PERIODIC},
    {EKL_FLOW_OPEN, EKL_FLOW_OPEN, EKL_FLOW_NO_SLIP, EKL_FLOW_FREE_SLIP},
    {EKL_FLOW_NO_SLIP, EKL_FLOW_NO_SLIP, EKL_FLOW_OPEN, EKL_FLOW_OPEN, EKL_FLOW_FREE_SLIP,
     EKL_FLOW_OPEN}};

static void set_faces(ekl_lattice *lattice, const ekl_face_flow flows[6]) {
    for (ekl_face face = 0; face < 6; face++) {
        double velocity[3] = {0};
        velocity[(face / 2 + 1) % 3] = 0.2;
        OK(ekl_face_set_flow(lattice, face, flows[face]));
        if (flows[face] == EKL_FLOW_NO_SLIP)
            OK(ekl_face_set_velocity(lattice, face, velocity));
        if (flows[face] == EKL_FLOW_OPEN)
            OK(ekl_face_set_pressure(lattice, face, 1e5 * (int)face));
    }
}

static void add_charges(ekl_lattice *lattice, const ekl_face_flow flows[6]) {
    ekl_species *cation, *anion;
    double pattern[CELLS];
    OK(ekl_species_create(lattice, "K+", 1, 2e-9, 10, &cation));
    OK(ekl_species_create(lattice, "Cl-", -1, 1.5e-9, 10, &anion));
    draw_pattern(pattern);
    OK(ekl_surface_set_charge_pattern(lattice, EKL_FIRST_WALL, pattern, CELLS));
    OK(ekl_surface_set_charge_density(lattice, EKL_FIRST_WALL + 1, 3e-3));
    OK(ekl_wall_set_relative_permittivity(lattice, EKL_FIRST_WALL + 1, 4));
    ekl_particles *bead;
    OK(ekl_particles_create(lattice, 1, (double[]){5.1 * H, 2.6 * H, 3.4 * H}, 1.6 * H, &bead));
    OK(ekl_particles_fill(bead, EKL_PARTICLE_CHARGE, (double[]){-EKL_ELEMENTARY_CHARGE}, 1));
    OK(ekl_lattice_neutralize(lattice, cation));
    for (ekl_face face = 0; face < 6; face++) {
        if (flows[face] != EKL_FLOW_OPEN)
            continue;
        OK(ekl_face_set_ions(lattice, face, EKL_IONS_RESERVOIR));
        OK(ekl_face_set_concentration(lattice, face, cation, 10 + face));
        OK(ekl_face_set_concentration(lattice, face, anion, 10 + face));
        OK(ekl_surface_set_potential(lattice, (int)face, 2e-3 * (int)face));
    }
}

static ekl_solver *run_device(cut how, const ekl_face_flow flows[6], bool has_ions) {
    ekl_lattice *lattice = new_box(how);
    ekl_solver *solver;
    set_faces(lattice, flows);
    add_rock(lattice);
    add_ball(lattice, 5.2, 7.4, 3.1, 2.2);
    if (has_ions)
        add_charges(lattice, flows);
    OK(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver));
    OK(ekl_lattice_destroy(lattice));
    OK(ekl_solver_set_body_force(solver, (double[]){3e13, -2e13, 4e13}));
    OK(ekl_solver_step(solver, has_ions ? 4 : 9));
    return solver;
}

/* On both faces of each axis, in the middle, which is a cut or next to one, and after one cell. */
static void assert_planes_agree(ekl_solver *const pair[2], bool has_ions) {
    double rates[2][12], currents[2][12];
    for (int i = 0; i < 2; i++)
        for (int plane = 0; plane < 12; plane++) {
            const int axis = plane / 4, side = (int[]){NX, NY, NZ}[axis];
            const int cells[] = {0, 1, side / 2, side};
            const double position = H * cells[plane % 4];
            OK(ekl_solver_get_flow_rate(pair[i], axis, position, &rates[i][plane]));
            if (has_ions)
                OK(ekl_solver_get_current(pair[i], axis, position, &currents[i][plane]));
        }
    assert_arrays_agree("flow rate", rates[0], rates[1], 12, TOLERANCE);
    if (has_ions)
        assert_arrays_agree("current", currents[0], currents[1], 12, TOLERANCE);
}

static void assert_loads_agree(ekl_solver *const pair[2], const ekl_face_flow flows[6],
                               bool has_ions) {
    double forces[2][8][3] = {0}, charges[2][8] = {0};
    for (int i = 0; i < 2; i++)
        for (int surface = 0; surface < 8; surface++) {
            const ekl_face_flow flow = surface < EKL_FIRST_WALL ? flows[surface] : EKL_FLOW_NO_SLIP;
            if (flow == EKL_FLOW_NO_SLIP || flow == EKL_FLOW_FREE_SLIP)
                OK(ekl_solver_get_surface_force(pair[i], surface, forces[i][surface]));
            if (flow == EKL_FLOW_OPEN && has_ions)
                OK(ekl_solver_get_electrode_charge(pair[i], surface, &charges[i][surface]));
        }
    assert_arrays_agree("force", (double *)forces[0], (double *)forces[1], 24, TOLERANCE);
    assert_arrays_agree("electrode charge", charges[0], charges[1], 8, TOLERANCE);
}

static void assert_territories_agree(const ekl_simulation *split, const ekl_simulation *serial) {
    int32_t *own, *all;
    OK(ekl_territories_map(split, &own));
    OK(ekl_territories_map(serial, &all));
    const int64_t *n = split->grid.size;
    EKL_EACH_INDEX (i, &split->grid, ((ekl_box){.high = {n[0], n[1], n[2]}}))
        ck_assert_int_eq(own[i], all[serial_index(&split->grid, &serial->grid, i)]);
    ekl_free(own);
    ekl_free(all);
}

static void compare_device(cut how, const ekl_face_flow flows[6], bool has_ions) {
    ekl_solver *const pair[2] = {run_device(how, flows, has_ions),
                                 run_device(NOT_CUT, flows, has_ions)};
    assert_territories_agree(&pair[0]->sim, &pair[1]->sim);
    assert_runs_agree(pair[0], pair[1], TOLERANCE);
    assert_planes_agree(pair, has_ions);
    assert_loads_agree(pair, flows, has_ions);
    ekl_solver_destroy(pair[0]);
    ekl_solver_destroy(pair[1]);
}

START_TEST(plain_flow_does_not_depend_on_the_cut) {
    compare_device((cut)((_i + 1) % CUTS), devices[_i], false);
}

START_TEST(neither_does_an_electrolyte) {
    compare_device((cut)((_i + 2) % CUTS), devices[_i], true);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, plain_flow_does_not_depend_on_the_cut, 0, COUNT(devices));
    tcase_add_loop_test(tests, neither_does_an_electrolyte, 0, COUNT(devices));
}
