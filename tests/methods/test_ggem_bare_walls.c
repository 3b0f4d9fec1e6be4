/* The fields of unscreened walls in ggem, felt by a bead whose charge is too small for an image. */
#include "support/flavours.h"

enum { X = 16, Y = 4, Z = 12, CELLS = X * Y * Z };

static const double CHARGE = 1e-25;
static const double PERMITTIVITY = WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY;

/* A floor two cells thick, under a grounded face. */
static test_system floored_box(void) {
    test_system system = water_box(X, Y, Z, NM);
    uint8_t solid[CELLS];
    for (int i = 0; i < CELLS; i++)
        solid[i] = i % Z < 2;
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_face_set_flow(system.lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_Z_HIGH, 0));
    OK(ekl_lattice_add_voxel_wall(system.lattice, solid, CELLS, NULL));
    return system;
}

static void start_probe(test_system *system, ekl_vec3 position) {
    add_sphere(system, position, NM);
    set_scalar(system->spheres, EKL_PARTICLE_CHARGE, CHARGE);
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
    OK(start_flavour(system, BARE_GGEM));
    OK(ekl_solver_set_kernel(system->solver, EKL_KERNEL_RPY));
}

static ekl_vec3 field_felt(const test_system *system) {
    ekl_vec3 force;
    OK(ekl_solver_get_electrostatic_forces(system->solver, force.at, 3));
    return ekl_scale(1 / CHARGE, force);
}

/* The potential goes as sinh k(L - z) above the floor, and as cosh kz within it. */
START_TEST(a_wave_of_charge_has_laplaces_field) {
    const double density = 0.01, k = 2 * EKL_PI / (X * NM), floor = 2 * NM, gap = Z * NM - floor;
    const ekl_vec3 at = ekl_vec(2.3 * NM, NM, 5.2 * NM);
    test_system system = floored_box();
    double densities[CELLS];
    for (size_t i = 0; i < CELLS; i++)
        densities[i] = density * cos(k * cell_centre(&system, i).x);
    OK(ekl_surface_set_charge_pattern(system.lattice, EKL_FIRST_WALL, densities, CELLS));
    start_probe(&system, at);
    const double size = density / PERMITTIVITY / (cosh(k * gap) + sinh(k * gap) * tanh(k * floor));
    const ekl_vec3 field = field_felt(&system);
    CLOSE(field.x, size * sin(k * at.x) * sinh(k * (Z * NM - at.z)), 0.05);
    CLOSE(field.z, size * cos(k * at.x) * cosh(k * (Z * NM - at.z)), 0.05);
    destroy_system(&system);
}
END_TEST

START_TEST(an_alternating_electrode_follows_the_clock) {
    const double steady = 0.03, amplitude = 0.02, frequency = 1e9, phase = 0.4;
    test_system system = floored_box();
    OK(ekl_surface_set_potential(system.lattice, EKL_FIRST_WALL, steady));
    OK(ekl_surface_set_alternating_potential(system.lattice, EKL_FIRST_WALL, amplitude, frequency,
                                             phase));
    system.time_step = 0.09 / frequency;
    start_probe(&system, ekl_vec(0, 0, 6.4 * NM));
    for (int look = 0; look < 4; look++) {
        const double volts =
            steady + amplitude * sin(2 * EKL_PI * frequency * time_of(&system) + phase);
        CLOSE(field_felt(&system).z, volts / ((Z - 2) * NM), 1e-3);
        OK(ekl_solver_step(system.solver, 3));
    }
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_wave_of_charge_has_laplaces_field);
    tcase_add_test(tests, an_alternating_electrode_follows_the_clock);
}
