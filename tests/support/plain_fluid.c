#include "support/plain_fluid.h"

#include "core/cpu.h"

ekl_vec3 step_vector(int q) {
    const int x = q / 9, y = q / 3 % 3, z = q % 3;
    return ekl_vec(x - 1, y - 1, z - 1);
}

size_t cell_after(const test_system *system, size_t cell, int q) {
    const ekl_vec3 centre = ekl_scale(1 / system->spacing, cell_centre(system, cell));
    size_t after = 0;
    EKL_EACH_AXIS (axis) {
        const size_t n = system->shape[axis];
        after = after * n + (size_t)(centre.at[axis] + step_vector(q).at[axis] + (double)n) % n;
    }
    return after;
}

static double weight(int q) {
    static const double by_length2[] = {1.0 / 3, 1.0 / 18, 1.0 / 36, 0};
    return by_length2[(int)ekl_dot(step_vector(q), step_vector(q))];
}

static double equilibrium(int q, double density, ekl_vec3 u) {
    const double cu = ekl_dot(step_vector(q), u);
    return weight(q) * (density + 3 * cu + 4.5 * cu * cu - 1.5 * ekl_dot(u, u));
}

static double source(int q, ekl_vec3 u, ekl_vec3 force) {
    const ekl_vec3 c = step_vector(q);
    return weight(q) * (3 * ekl_dot(ekl_sub(c, u), force) + 9 * ekl_dot(c, u) * ekl_dot(c, force));
}

plain_fluid stir(const test_system *system, double amplitude) {
    const double density = solvent_of(system, EKL_SOLVENT_DENSITY);
    const double speed = system->spacing / system->time_step;
    const plain_fluid fluid = {
        system, solvent_of(system, EKL_SOLVENT_VISCOSITY) / (density * speed * system->spacing),
        speed, density * speed * speed, new_values(STEPS * system->cells)};
    double *velocity = new_values(3 * system->cells), *pressure = new_values(system->cells);
    uint64_t seed = 7;
    for (size_t i = 0; i < system->cells; i++) {
        const double excess = random_between(&seed, -amplitude, amplitude);
        ekl_vec3 u;
        EKL_EACH_AXIS (axis)
            u.at[axis] = random_between(&seed, -amplitude, amplitude);
        for (int q = 0; q < STEPS; q++)
            fluid.f[STEPS * i + q] = equilibrium(q, 1 + excess, u);
        ekl_vec_to(ekl_scale(speed, u), velocity + 3 * i);
        pressure[i] = excess / 3 * fluid.pressure_unit;
    }
    OK(ekl_solver_set_field(system->solver, EKL_FIELD_VELOCITY, velocity, 3 * system->cells));
    OK(ekl_solver_set_field(system->solver, EKL_FIELD_PRESSURE, pressure, system->cells));
    free(velocity), free(pressure);
    return fluid;
}

void plain_push(const plain_fluid *fluid, ekl_vec3 momentum) {
    for (size_t i = 0; i < fluid->system->cells; i++)
        for (int q = 0; q < STEPS; q++)
            fluid->f[STEPS * i + q] += 3 * weight(q) * ekl_dot(step_vector(q), momentum);
}

double plain_density(const plain_fluid *fluid, size_t cell) {
    double density = 0;
    for (int q = 0; q < STEPS; q++)
        density += fluid->f[STEPS * cell + q];
    return density;
}

ekl_vec3 plain_velocity(const plain_fluid *fluid, size_t cell, ekl_vec3 force) {
    ekl_vec3 u = ekl_scale(0.5, force);
    for (int q = 0; q < STEPS; q++)
        ekl_accumulate(&u, fluid->f[STEPS * cell + q], step_vector(q));
    return u;
}

void plain_step(plain_fluid *fluid, const double *force) {
    const double even_time = 3 * fluid->viscosity + 0.5;
    const double odd_time = 3.0 / 16 / (even_time - 0.5) + 0.5;
    double *next = new_values(STEPS * fluid->system->cells);
    for (size_t i = 0; i < fluid->system->cells; i++) {
        const double *f = fluid->f + STEPS * i, density = plain_density(fluid, i);
        const ekl_vec3 push = ekl_vec_from(force + 3 * i), u = plain_velocity(fluid, i, push);
        double excess[STEPS];
        for (int q = 0; q < STEPS; q++)
            excess[q] = f[q] - equilibrium(q, density, u) + source(q, u, push) / 2;
        for (int q = 0; q < STEPS; q++) {
            const double opposite = excess[STEPS - 1 - q];
            next[STEPS * cell_after(fluid->system, i, q) + q] =
                f[q] + source(q, u, push) - (excess[q] + opposite) / (2 * even_time) -
                (excess[q] - opposite) / (2 * odd_time);
        }
    }
    free(fluid->f);
    fluid->f = next;
}

double plain_mismatch(const plain_fluid *fluid, const double *force) {
    const test_system *system = fluid->system;
    double *velocity = field_of(system, EKL_FIELD_VELOCITY);
    double *error = field_of(system, EKL_FIELD_PRESSURE);
    for (size_t i = 0; i < system->cells; i++) {
        const ekl_vec3 u = ekl_scale(1 / fluid->velocity_unit, ekl_vec_from(velocity + 3 * i));
        error[i] = fabs(1 + 3 * error[i] / fluid->pressure_unit - plain_density(fluid, i)) +
                   ekl_norm(ekl_sub(u, plain_velocity(fluid, i, ekl_vec_from(force + 3 * i))));
    }
    const double mismatch = largest_magnitude(error, system->cells);
    free(velocity), free(error);
    return mismatch;
}

int instruction_set_count(void) {
    return (int)ekl_cpu_detect().instructions + 1;
}
