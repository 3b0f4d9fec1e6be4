#include "support/plain_fluid.h"
#include "support/voyage.h"
#include "support/waves.h"

/* Rows shorter than a vector, with a ragged end and without, and boxes one cell thick. */
static const int shapes[][3] = {{5, 3, 19}, {4, 6, 16}, {1, 7, 3}, {7, 1, 9}, {3, 5, 1}, {1, 1, 1}};
static const double viscosities[] = {0.02, 1.0 / 6, 3};

static void compare_with_plain(const int shape[3], double viscosity, ekl_instruction_set set,
                               ekl_precision precision) {
    const ekl_vec3 push = ekl_vec(1e-3, -2e-3, 3e-3);
    test_system system = water_box(shape[0], shape[1], shape[2], NM);
    set_pace(&system, 1e-12, viscosity);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_instruction_set(system.solver, set));
    OK(ekl_solver_set_precision(system.solver, precision));
    plain_fluid plain = stir(&system, 0.04);
    OK(ekl_solver_set_body_force(system.solver, ekl_scale(plain.pressure_unit / NM, push).at));
    plain_push(&plain, ekl_scale(-0.5, push)); /* a new force makes no jump in the velocity */
    double *force = new_values(3 * system.cells);
    for (size_t i = 0; i < system.cells; i++)
        ekl_vec_to(push, force + 3 * i);
    for (int step = 0; step < 5; step++) {
        OK(ekl_solver_step(system.solver, 1));
        plain_step(&plain, force);
        AT_MOST(plain_mismatch(&plain, force), precision == EKL_PRECISION_SINGLE ? 2e-8 : 1e-14);
    }
    free(force), free(plain.f);
    destroy_system(&system);
}

START_TEST(every_instruction_set_follows_the_equations) {
    for (int set = 0; set < instruction_set_count(); set++)
        for (int i = 0; i < COUNT(viscosities); i++) {
            compare_with_plain(shapes[_i], viscosities[i], set, EKL_PRECISION_DOUBLE);
            compare_with_plain(shapes[_i], viscosities[i], set, EKL_PRECISION_SINGLE);
        }
}
END_TEST

START_TEST(a_shear_wave_decays_by_the_viscosity) {
    CLOSE(measure_viscosity(48, _i, 0), WATER_VISCOSITY, 0.005);
}
END_TEST

/* The error goes as the square of the lattice viscosity over the wavelength. */
START_TEST(a_long_wave_gives_the_viscosity_at_any_time_step) {
    CLOSE(measure_viscosity(64, 1, 0.02), WATER_VISCOSITY, 0.005);
    CLOSE(measure_viscosity(256, 1, 1), WATER_VISCOSITY, 0.005);
    CLOSE(measure_viscosity(1024, 1, 5), WATER_VISCOSITY, 0.005);
}
END_TEST

START_TEST(a_body_force_accelerates_by_newtons_law) {
    const ekl_vec3 force = ekl_vec(1e12, -2e12, 3e12);
    test_system system = water_box(3, 4, 5, NM);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system.solver, force.at));
    OK(ekl_solver_step(system.solver, 11));
    const double duration = time_of(&system);
    OK(ekl_solver_set_body_force(system.solver, (double[]){0, 0, 0}));
    OK(ekl_solver_step(system.solver, 4));
    EKL_EACH_AXIS (axis) {
        CLOSE(mean_flow_of(&system).at[axis], force.at[axis] * duration / WATER_DENSITY, 1e-12);
        CLOSE(momentum_of(&system).at[axis], force.at[axis] * duration * 60 * pow(NM, 3), 1e-12);
    }
    destroy_system(&system);
}
END_TEST

START_TEST(a_uniform_flow_lasts) {
    test_system system = water_box(7, 5, 11, NM);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    set_uniform_flow(&system, ekl_vec(30, -20, 10));
    double *before = field_of(&system, EKL_FIELD_VELOCITY);
    OK(ekl_solver_step(system.solver, 101));
    double *after = field_of(&system, EKL_FIELD_VELOCITY);
    CLOSE(before[0], 30, 1e-14);
    AT_MOST(largest_difference(before, after, 3 * system.cells), 1e-11);
    free(before), free(after);
    destroy_system(&system);
}
END_TEST

/* An error of one sign in each step would add up to 5e-13. */
START_TEST(round_off_does_not_drain_the_momentum) {
    test_system system = water_cube(4);
    set_pace(&system, 1e-12, 0.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double *u = new_values(3 * system.cells);
    uint64_t random = 1;
    for (size_t i = 0; i < 3 * system.cells; i++)
        u[i] = random_between(&random, 0, 10);
    OK(ekl_solver_set_field(system.solver, EKL_FIELD_VELOCITY, u, 3 * system.cells));
    const double momentum = momentum_of(&system).x;
    for (int turn = 0; turn < 250; turn++) { /* a flow at rest would stick to one rounding */
        OK(ekl_solver_set_body_force(system.solver, (double[]){turn % 2 ? -1e13 : 1e13, 0, 0}));
        OK(ekl_solver_step(system.solver, 20));
    }
    CLOSE(momentum_of(&system).x, momentum, 1e-13);
    free(u);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_instruction_set_follows_the_equations, 0, COUNT(shapes));
    tcase_add_loop_test(tests, a_shear_wave_decays_by_the_viscosity, 1, 3);
    tcase_add_test(tests, a_long_wave_gives_the_viscosity_at_any_time_step);
    tcase_add_test(tests, a_body_force_accelerates_by_newtons_law);
    tcase_add_test(tests, a_uniform_flow_lasts);
    tcase_add_test(tests, round_off_does_not_drain_the_momentum);
}
