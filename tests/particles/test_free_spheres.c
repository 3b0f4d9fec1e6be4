#include "support/voyage.h"

enum { SIDE = 12 };
static const double TIME_STEP = 1e-12, RADIUS = 3.2 * NM;
#define CELL_A_STEP (NM / TIME_STEP)

static test_system sphere_at(ekl_vec3 position, double lattice_viscosity) {
    test_system system = water_cube(SIDE);
    set_pace(&system, TIME_STEP, lattice_viscosity);
    add_sphere(&system, position, RADIUS);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

static double sphere_volume(void) {
    return 4 * EKL_PI / 3 * pow(RADIUS, 3);
}

static const double density_ratios[] = {0.5, 1, 20}, viscosities[] = {0.02, 1.0 / 6, 1, 9.9};

/* In the end sphere and fluid share the momentum by their masses. */
START_TEST(a_kicked_sphere_calms_down_at_any_density_and_viscosity) {
    const double ratio = density_ratios[_i % 3], viscosity = viscosities[_i / 3];
    const ekl_vec3 kick = ekl_scale(0.01 * CELL_A_STEP, ekl_vec(2, -1, 0.5));
    test_system system = sphere_at(ekl_vec(11.7 * NM, 0.2 * NM, 5.4 * NM), viscosity);
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY,
               ratio * solvent_of(&system, EKL_SOLVENT_DENSITY));
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, kick);
    set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(0, 2e9, 1e9));
    OK(ekl_solver_step(system.solver, (int)(200 + 40 * viscosity + (25 + 3 * ratio) / viscosity)));
    const double share = ratio / (ratio - 1 + pow(SIDE * NM, 3) / sphere_volume());
    EKL_EACH_AXIS (axis)
        CLOSE(vector_of(system.spheres, EKL_PARTICLE_VELOCITY).at[axis], share * kick.at[axis],
              0.01);
    AT_MOST(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY)), 2e7);
    destroy_system(&system);
}
END_TEST

START_TEST(a_carried_sphere_is_not_kicked_by_cells_or_faces) {
    const ekl_vec3 flow = ekl_scale(0.02 * CELL_A_STEP, ekl_vec(1, -0.7, 0.4));
    const ekl_vec3 start = ekl_vec(10 * NM, 1 * NM, 11.5 * NM);
    test_system system = sphere_at(start, 0.3);
    set_uniform_flow(&system, flow);
    for (int step = 0; step < 200; step++) {
        OK(ekl_solver_step(system.solver, 1));
        AT_MOST(ekl_norm(ekl_sub(vector_of(system.spheres, EKL_PARTICLE_VELOCITY), flow)),
                1e-10 * ekl_norm(flow));
    }
    EKL_EACH_AXIS (axis) /* not wrapped into the box */
        CLOSE(vector_of(system.spheres, EKL_PARTICLE_POSITION).at[axis],
              start.at[axis] + flow.at[axis] * time_of(&system), 1e-10);
    destroy_system(&system);
}
END_TEST

START_TEST(a_spinning_sphere_off_the_lattice_leaks_no_momentum) {
    const double torque = 1e-19;
    test_system system = sphere_at(ekl_vec(0.13 * NM, 5.29 * NM, 7.41 * NM), 1);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(torque, -torque, torque));
    OK(ekl_solver_step(system.solver, 300));
    AT_MOST(ekl_norm(momentum_of(&system)), 1e-12 * torque / RADIUS * time_of(&system));
    AT_MOST(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_VELOCITY)),
            0.01 * RADIUS * ekl_norm(vector_of(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY)));
    destroy_system(&system);
}
END_TEST

START_TEST(an_external_force_adds_its_impulse) {
    const ekl_vec3 force = ekl_vec(1e-10, 2e-10, -3e-10);
    test_system system = sphere_at(ekl_vec(0, 0, 0), 1);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, force);
    OK(ekl_solver_step(system.solver, 200));
    ck_assert_double_gt(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_POSITION)), 2 * NM);
    EKL_EACH_AXIS (axis)
        CLOSE(momentum_of(&system).at[axis], force.at[axis] * time_of(&system), 1e-12);
    destroy_system(&system);
}
END_TEST

START_TEST(a_fixed_sphere_keeps_the_motion_it_is_given) {
    const double speed = 0.01 * CELL_A_STEP, rate = EKL_PI / 2 / (100 * TIME_STEP);
    test_system system = sphere_at(ekl_vec(0, 0, 0), 1);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 1e-9, 0));
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(speed, 0, 0));
    set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(0, 0, rate));
    OK(ekl_solver_step(system.solver, 100));
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_POSITION).x, NM, 1e-12);
    ck_assert_double_eq(vector_of(system.spheres, EKL_PARTICLE_POSITION).y, 0);
    CLOSE(mean_flow_of(&system).x, speed, 0.01);
    double quarter_turn[4];
    OK(ekl_particles_get(system.spheres, EKL_PARTICLE_ORIENTATION, quarter_turn, 4));
    AT_MOST(largest_difference(quarter_turn, (double[]){sqrt(0.5), 0, 0, sqrt(0.5)}, 4), 1e-12);
    destroy_system(&system);
}
END_TEST

/* Without a sphere, this pattern changes sign in every step and lasts for ever. */
START_TEST(a_sphere_absorbs_the_flicker) {
    test_system system = sphere_at(ekl_vec(0.13 * NM, 5.29 * NM, 7.41 * NM), 1);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, _i);
    double *u = new_values(3 * system.cells);
    for (size_t i = 0; i < 3 * system.cells; i++)
        u[i] = sin(EKL_PI * cell_centre(&system, i / 3).at[i % 3] / NM);
    OK(ekl_solver_set_field(system.solver, EKL_FIELD_VELOCITY, u, 3 * system.cells));
    OK(ekl_solver_step(system.solver, 1000));
    double *before = field_of(&system, EKL_FIELD_VELOCITY);
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_get_field(system.solver, EKL_FIELD_VELOCITY, u, 3 * system.cells));
    AT_MOST(largest_difference(before, u, 3 * system.cells), 1e-3);
    free(u), free(before);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_kicked_sphere_calms_down_at_any_density_and_viscosity, 0,
                        COUNT(density_ratios) * COUNT(viscosities));
    tcase_add_test(tests, a_carried_sphere_is_not_kicked_by_cells_or_faces);
    tcase_add_test(tests, a_spinning_sphere_off_the_lattice_leaks_no_momentum);
    tcase_add_test(tests, an_external_force_adds_its_impulse);
    tcase_add_test(tests, a_fixed_sphere_keeps_the_motion_it_is_given);
    tcase_add_loop_test(tests, a_sphere_absorbs_the_flicker, 0, 2);
}
