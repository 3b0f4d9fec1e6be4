#include "support/settling.h"

static const double HASIMOTO = 2.837297;

const pair_speeds exact_pair_speeds[3] = {
    {4, 1.3472, 1.1950}, {6, 1.2427, 1.1273}, {8, 1.1847, 1.0947}};

void add_silica(test_system *system, ekl_vec3 centre, double radius) {
    add_sphere(system, ekl_scale(SETTLING_CELL, centre), radius * SETTLING_CELL);
    set_scalar(system->spheres, EKL_PARTICLE_DENSITY, SILICA_DENSITY);
}

void start_settling(test_system *system, ekl_vec3 direction, double viscosity, bool is_frozen) {
    system->time_step = viscosity * SETTLING_CELL * SETTLING_CELL * WATER_DENSITY / WATER_VISCOSITY;
    start_solver(system, EKL_METHOD_POINT_LB);
    OK(ekl_solver_set_gravity(system->solver, ekl_scale(CENTRIFUGE, direction).at));
    OK(ekl_solver_set_frozen(system->solver, is_frozen));
}

double stokes_speed(double radius) {
    return 2 * (SILICA_DENSITY - WATER_DENSITY) * CENTRIFUGE * pow(radius * SETTLING_CELL, 2) /
           (9 * WATER_VISCOSITY);
}

static double settle(test_system *system, ekl_vec3 direction, double radius) {
    OK(ekl_solver_run_to_steady_state(system->solver, 1e-4, 0));
    const double speed = ekl_dot(slip_of(system), direction) / stokes_speed(radius);
    destroy_system(system);
    return speed;
}

double measure_lone_speed(int side, ekl_vec3 centre, double radius, double viscosity,
                          ekl_collision_rule rule) {
    const ekl_vec3 direction = ekl_vec(2.0 / 7, -3.0 / 7, 6.0 / 7);
    test_system system = water_box(side, side, side, SETTLING_CELL);
    add_silica(&system, centre, radius);
    start_settling(&system, direction, viscosity, true);
    OK(ekl_solver_set_collision(system.solver, rule));
    return settle(&system, direction, radius);
}

double hasimoto_speed(int side, double radius) {
    return 1 - HASIMOTO * radius / side + 4 * EKL_PI / 3 * pow(radius / side, 3);
}

double measure_pair_speed(int side, ekl_vec3 line, double distance, bool is_along) {
    const ekl_vec3 first = ekl_vec(0.3, 0.9, 0.55), normal = ekl_cross(line, ekl_vec(0, 1, 0));
    const ekl_vec3 direction = is_along ? line : ekl_scale(1 / ekl_norm(normal), normal);
    test_system system = water_box(side, side, side, SETTLING_CELL);
    add_silica(&system, first, 1);
    add_silica(&system, ekl_add(first, ekl_scale(distance, line)), 1);
    start_settling(&system, direction, 1.0 / 6, true);
    return settle(&system, direction, 1) + 2 * HASIMOTO / side;
}

fitted fit_prefactor(const ekl_study *study, double intercept, double omega) {
    double values[3], errors[3], misfit;
    OK(ekl_study_fit(study, intercept, omega, values, errors, &misfit));
    return (fitted){values[1], errors[1]};
}

double first_trough(const ekl_study *study, size_t index) {
    enum { SMOOTHING = 6, ROOM = 256 };
    size_t bins;
    OK(ekl_study_get_bin_count(study, &bins));
    ck_assert(bins <= ROOM);
    double distances[ROOM], values[ROOM], peak = 0, trough = 1;
    OK(ekl_study_get_radial_distribution(study, index, distances, values, bins));
    for (size_t bin = 0; bin + SMOOTHING <= bins; bin++) {
        double mean = 0;
        for (size_t i = 0; i < SMOOTHING; i++)
            mean += values[bin + i] / SMOOTHING;
        trough = mean > peak ? 1 : fmin(trough, mean);
        peak = fmax(peak, mean);
    }
    return 1 - trough;
}
