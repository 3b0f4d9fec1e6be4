#include "support/voyage.h"

static const ekl_vec3 HEADING = {{6.0 / 7, -3.0 / 7, 2.0 / 7}};

void set_uniform_flow(const test_system *system, ekl_vec3 velocity) {
    double *u = new_values(3 * system->cells);
    for (size_t i = 0; i < system->cells; i++)
        ekl_vec_to(velocity, u + 3 * i);
    if (system->spheres)
        set_vector(system->spheres, EKL_PARTICLE_VELOCITY, velocity);
    OK(ekl_solver_set_field(system->solver, EKL_FIELD_VELOCITY, u, 3 * system->cells));
    free(u);
}

static void watch_species(const test_system *system, ekl_species *species, double amount,
                          losses *worst) {
    worst->amount = fmax(worst->amount, fabs(amount_of(species) / amount - 1));
    double *c = concentration_of(system, species);
    for (size_t i = 0; i < system->cells; i++)
        worst->deficit = isnan(c[i]) ? INFINITY : fmax(worst->deficit, -c[i]);
    free(c);
}

losses measure_losses(int side, double distance, bool partial_volumes, ekl_flux flux) {
    const double time_step = 2e-11, cells_a_step = 0.02;
    const ekl_vec3 start = ekl_scale(-distance / 2 * NM, HEADING);
    test_system system = water_cube(side);
    set_pace(&system, time_step, 0.5);
    add_salt(&system, 2);
    add_sphere(&system, ekl_add(start, ekl_vec(0, 7.3 * NM, 0)), 2.6 * NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, -4 * EKL_ELEMENTARY_CHARGE);
    add_sphere(&system, start, 3.5 * NM);
    set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(1e8, 2e8, -1e8));
    charge_spheres(&system, 12);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system.solver, partial_volumes));
    OK(ekl_solver_set_flux(system.solver, flux));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, 1e6, -3e6}));
    set_uniform_flow(&system, ekl_scale(cells_a_step * NM / time_step, HEADING));

    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    const ekl_vec3 momentum = momentum_of(&system);
    losses worst = {0};
    for (int step = 0; step < distance / cells_a_step; step++) {
        OK(ekl_solver_step(system.solver, 1));
        watch_species(&system, system.cation, cations, &worst);
        watch_species(&system, system.anion, anions, &worst);
        worst.momentum = fmax(worst.momentum, ekl_norm(ekl_sub(momentum_of(&system), momentum)) /
                                                  ekl_norm(momentum));
    }
    const ekl_vec3 end = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    CLOSE(ekl_dot(ekl_sub(end, start), HEADING), distance * NM, 0.2);
    destroy_system(&system);
    return worst;
}

static double departure_from(const test_system *system, double salt) {
    double *c = concentration_of(system, system->cation);
    double *solid = field_of(system, EKL_FIELD_SOLID_FRACTION);
    for (size_t i = 0; i < system->cells; i++)
        c[i] = solid[i] < 1 ? c[i] / salt - 1 : 0;
    const double departure = largest_magnitude(c, system->cells);
    free(c), free(solid);
    return departure;
}

double measure_wake(int side, double radius, double peclet, bool partial_volumes) {
    const double salt = 1, speed = peclet * ION_DIFFUSIVITY / NM;
    const double time_step = fmin(0.02 * NM / speed, 5e-11);
    test_system system = water_cube(side);
    set_pace(&system, time_step, 0.5);
    add_salt(&system, salt);
    add_sphere(&system, ekl_scale(-2 * NM, HEADING), radius * NM);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system.solver, partial_volumes));
    set_uniform_flow(&system, ekl_scale(speed, HEADING));
    double worst = 0;
    while (time_of(&system) < 4 * NM / speed) {
        OK(ekl_solver_step(system.solver, 1));
        worst = fmax(worst, departure_from(&system, salt));
    }
    destroy_system(&system);
    return worst;
}
