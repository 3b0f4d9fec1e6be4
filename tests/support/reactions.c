#include "support/reactions.h"

static const double PERMITTIVITY = WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY;
static const double TIME_STEP = 0.11 * NM * NM / ION_DIFFUSIVITY;

static double salt_for(double debye_length) {
    return PERMITTIVITY * WATER_THERMAL_VOLTAGE /
           (2 * EKL_FARADAY_CONSTANT * pow(debye_length * NM, 2));
}

/* In C/m^2, in unbounded salt; a radius of zero stands for a plane. */
static double screened_charge(double salt, double radius, double zeta) {
    ekl_electrolyte *electrolyte = NULL;
    OK(ekl_electrolyte_create(WATER_TEMPERATURE, WATER_VISCOSITY, WATER_RELATIVE_PERMITTIVITY,
                              (int[]){1, -1}, (double[]){ION_DIFFUSIVITY, ION_DIFFUSIVITY},
                              (double[]){salt, salt}, 2, &electrolyte));
    double charge = NAN;
    if (radius > 0)
        OK(ekl_theory_sphere_charge(electrolyte, EKL_CHARGE_POISSON_BOLTZMANN, radius, zeta,
                                    &charge));
    else
        OK(ekl_theory_plane_charge(electrolyte, zeta, &charge));
    ekl_electrolyte_destroy(electrolyte);
    return radius > 0 ? charge / (4 * EKL_PI * radius * radius) : charge;
}

/* Bisects for the zeta potential at which the sites hold the charge that the salt screens. */
static double regulated_charge(acid sites, double salt, double radius) {
    double low = -0.2, high = 0, charge = NAN;
    while (high - low > 1e-8) {
        const double zeta = (low + high) / 2,
                     at_surface = salt * exp(-zeta / WATER_THERMAL_VOLTAGE);
        charge = -EKL_ELEMENTARY_CHARGE * sites.site_density /
                 (1 + at_surface / sites.dissociation_constant);
        *(screened_charge(salt, radius, zeta) < charge ? &low : &high) = zeta;
    }
    return charge;
}

/* In a closed box the salt is no longer what was put in, but c+ c- is the same everywhere. */
static double salt_in(const test_system *system, size_t cell) {
    double *cations = concentration_of(system, system->cation);
    double *anions = concentration_of(system, system->anion);
    const double salt = sqrt(cations[cell] * anions[cell]);
    free(cations);
    free(anions);
    return salt;
}

double regulated_plane_ratio(acid sites, double debye_length, double wall_permittivity) {
    const int width = (int)(8 * debye_length);
    test_system system = water_box(1, 1, width, NM);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    int surface = EKL_FACE_Z_LOW;
    if (wall_permittivity > 0) {
        uint8_t solid[256] = {1, 1};
        OK(ekl_lattice_add_voxel_wall(system.lattice, solid, system.cells, &surface));
        OK(ekl_wall_set_relative_permittivity(system.lattice, surface, wall_permittivity));
    }
    add_salt(&system, salt_for(debye_length));
    OK(ekl_surface_set_regulation(system.lattice, surface, system.cation, sites.site_density, -1,
                                  sites.dissociation_constant));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    set_pace(&system, TIME_STEP, 1);
    system.time_step = 0; /* the sites start with several times their final charge */
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-4, 0));
    double charge = NAN;
    OK(ekl_surface_get_charge(system.lattice, surface, &charge));
    const double expected = regulated_charge(sites, salt_in(&system, system.cells - 1), 0);
    destroy_system(&system);
    return charge / (NM * NM) / expected;
}

static void add_off_lattice_sphere(test_system *system, double radius) {
    add_sphere(system, ekl_add(box_centre(system), ekl_vec(0.3 * NM, 0.2 * NM, 0.1 * NM)), radius);
}

double regulated_sphere_ratio(acid sites, double debye_length, double radius, int side) {
    test_system system = water_cube(side);
    add_salt(&system, salt_for(debye_length));
    radius *= NM;
    add_off_lattice_sphere(&system, radius);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    OK(ekl_particles_set_regulation(system.spheres, system.cation, sites.site_density, -1,
                                    sites.dissociation_constant));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    set_pace(&system, TIME_STEP, 1.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_run(system.solver, 0.25 * pow(side * NM, 2) / ION_DIFFUSIVITY));
    double charge = NAN;
    OK(ekl_particles_get(system.spheres, EKL_PARTICLE_CHARGE, &charge, 1));
    const double expected = regulated_charge(sites, salt_in(&system, 0), radius);
    destroy_system(&system);
    return charge / (4 * EKL_PI * radius * radius) / expected;
}

/* The integral from one to infinity of exp(-kappa R (x - 1)) (x^-3 - x^-5), with u = 1 / x. */
static double layer_integral(double kappa_radius) {
    const int points = 2000;
    double sum = 0;
    for (int i = 0; i < points; i++) {
        const double u = (i + 0.5) / points;
        sum += exp(-kappa_radius * (1 / u - 1)) * (u - u * u * u);
    }
    return sum / points;
}

static double linear_speed(swimmer janus, double flux) {
    double henry = NAN;
    OK(ekl_theory_henry_function(EKL_HENRY_EXACT, janus.kappa_radius, &henry));
    const double solid = 4 * EKL_PI / 3 * pow(janus.radius / janus.side, 3);
    const double images = 2 * solid * henry / pow(janus.kappa_radius, 2);
    return -EKL_FARADAY_CONSTANT * WATER_THERMAL_VOLTAGE * flux * pow(janus.radius * NM, 2) /
           (4 * WATER_VISCOSITY * ION_DIFFUSIVITY) * (layer_integral(janus.kappa_radius) - images);
}

double swimming_speed(swimmer janus) {
    const double radius = janus.radius * NM, salt = salt_for(janus.radius / janus.kappa_radius);
    const double flux = 0.02 * ION_DIFFUSIVITY * salt / radius;
    const double charge = 4 * EKL_PI * radius * radius *
                          screened_charge(salt, radius, janus.zeta * WATER_THERMAL_VOLTAGE);
    test_system system = water_cube(janus.side);
    add_salt(&system, salt);
    add_off_lattice_sphere(&system, radius);
    charge_spheres(&system, charge / EKL_ELEMENTARY_CHARGE);
    OK(ekl_particles_set_flux(system.spheres, system.cation, flux, -flux, EKL_PI / 2));
    const double turn[4] = {0.8, 0, 0.36, 0.48}; /* which takes +x to this axis: */
    const ekl_vec3 axis = ekl_vec(0.28, 0.768, -0.576);
    OK(ekl_particles_fill(system.spheres, EKL_PARTICLE_ORIENTATION, turn, 4));
    set_pace(&system, TIME_STEP, 1.5);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_run_to_steady_state(system.solver, 3e-3, 0));
    const double speed = ekl_dot(slip_of(&system), axis);
    destroy_system(&system);
    return speed / linear_speed(janus, flux);
}
