#include "support/crowds.h"

#include <stdbool.h>

static double bispherical_series(double gap, bool is_solid) {
    const double a = acosh(1 + gap);
    double sum = 0;
    for (int n = 1; n * a < 40; n++) {
        const double m = 2 * n + 1, stretch = pow(m * sinh(a), 2);
        const double ratio =
            is_solid ? (2 * sinh(m * a) + m * sinh(2 * a)) / (2 * cosh(m * a) - 2 - stretch)
                     : (2 * cosh(m * a) + 2 + stretch) / (2 * sinh(m * a) - m * sinh(2 * a));
        sum += n * (n + 1) / ((m - 2) * (m + 2)) * (ratio - 1);
    }
    return 4 * sinh(a) / 3 * sum;
}

double brenner_drag(double gap) {
    return bispherical_series(gap, true);
}

double mirror_drag(double gap) {
    return bispherical_series(gap, false);
}

test_system floored_box(int side, int height, ekl_face_flow floor) {
    test_system system = water_box(side, side, height, NM);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_LOW, floor));
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    return system;
}

/* Adds a sphere that is towed along a unit vector, slowly. */
static const double TOWING_SPEED = 1e-3;
static ekl_particles *tow(test_system *system, ekl_vec3 centre, double radius, ekl_vec3 heading) {
    add_sphere(system, ekl_scale(NM, centre), radius * NM);
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system->spheres, EKL_PARTICLE_VELOCITY, ekl_scale(TOWING_SPEED, heading));
    return system->spheres;
}

static void reach_steady_flow(test_system *system) {
    set_pace(system, 1e-12, 0.7);
    start_solver(system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_run_to_steady_state(system->solver, 2e-3, 0));
}

static double drag_on(const ekl_particles *sphere, double radius, ekl_vec3 heading) {
    return -ekl_dot(vector_of(sphere, EKL_PARTICLE_FORCE), heading) /
           (6 * EKL_PI * WATER_VISCOSITY * radius * NM * TOWING_SPEED);
}

double measure_approach(ekl_face_flow floor, int side, ekl_vec3 centre, double radius) {
    const ekl_vec3 down = ekl_vec(0, 0, -1);
    test_system system = floored_box(side, side, floor);
    tow(&system, centre, radius, down);
    reach_steady_flow(&system);
    const double drag = drag_on(system.spheres, radius, down);
    destroy_system(&system);
    return drag;
}

double measure_pair_approach(int side, ekl_vec3 centre, ekl_vec3 half, double radius) {
    const ekl_vec3 forth = ekl_scale(1 / ekl_norm(half), half), back = ekl_scale(-1, forth);
    test_system system = water_cube(side);
    const ekl_particles *first = tow(&system, ekl_sub(centre, half), radius, forth);
    const ekl_particles *second = tow(&system, ekl_add(centre, half), radius, back);
    reach_steady_flow(&system);
    const double drag = (drag_on(first, radius, forth) + drag_on(second, radius, back)) / 2;
    destroy_system(&system);
    return drag;
}

void add_crowd(test_system *system, int count, double radius, double spread) {
    const int row = (int)ceil(cbrt(count) - 1e-9), sites = row * row * row;
    const double pitch = (double)system->shape[0] / row;
    double *positions = new_values(3 * (size_t)count), *radii = new_values((size_t)count);
    uint64_t state = 5;
    for (int site = 0, placed = 0; placed < count; site++) {
        if (random_between(&state, 0, sites - site) >= count - placed)
            continue;
        const int at[3] = {site % row, site / row % row, site / row / row};
        const double own = radius * (1 - random_between(&state, 0, spread)), play = pitch / 2 - own;
        EKL_EACH_AXIS (axis)
            positions[3 * placed + axis] =
                NM * ((at[axis] + 0.5) * pitch + random_between(&state, -play, play));
        radii[placed++] = own * NM;
    }
    OK(ekl_particles_create(system->lattice, (size_t)count, positions, NM, &system->spheres));
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_RADIUS, radii, (size_t)count));
    free(positions);
    free(radii);
}

static double distance_between(const double *a, const double *b, ekl_vec3 period) {
    ekl_vec3 offset = ekl_sub(ekl_vec_from(a), ekl_vec_from(b));
    EKL_EACH_AXIS (axis)
        if (period.at[axis] > 0)
            offset.at[axis] -= period.at[axis] * rint(offset.at[axis] / period.at[axis]);
    return ekl_norm(offset);
}

double deepest_overlap(const test_system *system) {
    size_t count = 0;
    OK(ekl_particles_get_count(system->spheres, &count));
    double *x = new_values(3 * count), *radii = new_values(count), deepest = -INFINITY;
    OK(ekl_particles_get(system->spheres, EKL_PARTICLE_POSITION, x, 3 * count));
    OK(ekl_particles_get(system->spheres, EKL_PARTICLE_RADIUS, radii, count));
    ekl_vec3 period = {0};
    EKL_EACH_AXIS (axis) {
        const double side = (double)system->shape[axis] * system->spacing;
        ekl_face_flow flow = EKL_FLOW_PERIODIC;
        OK(ekl_face_get_flow(system->lattice, (ekl_face)(2 * axis), &flow));
        period.at[axis] = flow == EKL_FLOW_PERIODIC ? side : 0;
        for (size_t i = 0; i < count && flow != EKL_FLOW_PERIODIC; i++)
            deepest = fmax(deepest, 1 - fmin(x[3 * i + axis], side - x[3 * i + axis]) / radii[i]);
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++) {
            const double gap = distance_between(x + 3 * i, x + 3 * j, period) - radii[i] - radii[j];
            deepest = fmax(deepest, -gap / fmin(radii[i], radii[j]));
        }
    free(x);
    free(radii);
    return deepest;
}

double stokes_force(const test_system *system, double radius, double speed) {
    return 6 * EKL_PI * WATER_VISCOSITY * radius * NM * speed * NM / system->time_step;
}
