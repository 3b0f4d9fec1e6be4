#include "support/bead_clouds.h"

#define PERMITTIVITY (EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY)

static const double WEAK = 0.01; /* elementary charges */
static const ekl_vec3 PLACE = {{0.13, 0.21, 0.4}};

static test_system beads_in(brine salt, const ekl_vec3 *places, size_t count, double charges) {
    test_system system = water_box(salt.cells, salt.cells, salt.cells, salt.side / salt.cells * NM);
    add_salt(&system, pow(salt.kappa / NM, 2) * PERMITTIVITY * WATER_THERMAL_VOLTAGE /
                          (2 * EKL_FARADAY_CONSTANT));
    OK(ekl_particles_create(system.lattice, count, places->at, NM, &system.spheres));
    charge_spheres(&system, charges);
    start_solver(&system, EKL_METHOD_GGEM);
    OK(ekl_solver_set_brownian(system.solver, 0));
    return system;
}

test_system bead_in(brine salt, double charges) {
    const ekl_vec3 place = ekl_scale(NM, PLACE);
    return beads_in(salt, &place, 1, charges);
}

double measure_bead_speed(brine salt, double relaxation_times) {
    test_system system = bead_in(salt, WEAK);
    const double field = 0.01 * WATER_THERMAL_VOLTAGE / NM;
    const double relaxation = pow(NM / salt.kappa, 2) / ION_DIFFUSIVITY;
    OK(ekl_solver_set_electric_field(system.solver, (double[]){field, 0, 0}));
    OK(relaxation_times > 0 ? ekl_solver_run(system.solver, relaxation_times * relaxation)
                            : ekl_solver_run_to_steady_state(system.solver, 1e-6, 0));
    const double speed = slip_of(&system).x;
    destroy_system(&system);
    return speed * 6 * EKL_PI * WATER_VISCOSITY * NM / (WEAK * EKL_ELEMENTARY_CHARGE * field);
}

/* ---- Ohshima's potentials. A charge q has the far field q / (4 pi eps a) times these. ---- */

/* Eq. 16, times exp(kappa a). */
static double amplitude(double kappa) {
    enum { POINTS = 400 };
    double sum = 0;
    for (int i = 0; i < POINTS; i++) {
        const double r = (i + 0.5) / POINTS;
        sum += r * 27 / pow(EKL_PI, 1.5) * exp(-9 * r * r) * sinh(kappa * r) / POINTS;
    }
    return 4 * EKL_PI * sum / kappa;
}

static ekl_vec3 nearest_image(ekl_vec3 offset, double side) {
    EKL_EACH_AXIS (axis)
        offset.at[axis] = remainder(offset.at[axis], side);
    return offset;
}

static double screened_images(ekl_vec3 offset, double kappa, double side) {
    double sum = 0;
    for (int i = 0; i < 125; i++) {
        const int x = i / 25 - 2, y = i / 5 % 5 - 2, z = i % 5 - 2;
        const double r = ekl_norm(ekl_add(offset, ekl_scale(side, ekl_vec(x, y, z))));
        sum += exp(-kappa * r) / r;
    }
    return sum;
}

static double kappa_of(const test_system *system) {
    return NM / diagnostic_of(system, EKL_DIAGNOSTIC_DEBYE_LENGTH);
}

/* The solver's potential has a mean of zero, and Eq. 15's one of q / (eps kappa^2 V). */
double bead_potential_error(brine salt) {
    test_system system = bead_in(salt, WEAK);
    OK(ekl_solver_set_tolerance(system.solver, 1e-6));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-7, 0));
    const double kappa = kappa_of(&system), mean = 4 * EKL_PI / (kappa * kappa * pow(salt.side, 3));
    const double unit = WEAK * EKL_ELEMENTARY_CHARGE / (4 * EKL_PI * PERMITTIVITY * NM);
    double *potential = field_of(&system, EKL_FIELD_POTENTIAL), worst = 0;
    for (size_t cell = 0; cell < system.cells; cell++) {
        const ekl_vec3 offset =
            nearest_image(ekl_sub(ekl_scale(1 / NM, cell_centre(&system, cell)), PLACE), salt.side);
        if (ekl_norm(offset) < 1 || ekl_norm(offset) > 1 + 2 / kappa)
            continue;
        const double expected = amplitude(kappa) * screened_images(offset, kappa, salt.side);
        const double error = fabs((potential[cell] / unit + mean) / expected - 1);
        worst = error <= worst ? worst : error;
    }
    free(potential);
    destroy_system(&system);
    return worst;
}

/* Gives Eq. 17 too. Both are in J. */
static double pair_energy(brine salt, ekl_vec3 offset, double *expected) {
    const ekl_vec3 places[] = {ekl_scale(NM, PLACE), ekl_scale(NM, ekl_add(PLACE, offset))};
    test_system system = beads_in(salt, places, 2, WEAK);
    OK(ekl_solver_set_tolerance(system.solver, 1e-6));
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-7, 0));
    double energy = 0;
    OK(ekl_solver_get_electrostatic_energy(system.solver, &energy));
    const double kappa = kappa_of(&system);
    *expected = pow(WEAK * EKL_ELEMENTARY_CHARGE * amplitude(kappa), 2) *
                screened_images(offset, kappa, salt.side) / (4 * EKL_PI * PERMITTIVITY * NM);
    destroy_system(&system);
    return energy;
}

/* Half the box's diagonal stands in for infinity. */
double pair_energy_ratio(brine salt, double distance) {
    double near, far;
    const double energy = pair_energy(salt, ekl_scale(distance / 7, ekl_vec(6, 3, 2)), &near) -
                          pair_energy(salt, ekl_scale(salt.side / 2, ekl_vec(1, 1, 1)), &far);
    return energy / (near - far);
}

/* ---- Everything at once ---- */

void start_ionic_crowd(test_system *system) {
    enum { BEADS = 6 };
    double places[3 * BEADS], radii[BEADS], charges[BEADS];
    for (int i = 0; i < BEADS; i++) {
        ekl_vec_to(ekl_scale(NM, ekl_vec(1.7 * i, 4.9 * i, -3.1 * i)), places + 3 * i);
        radii[i] = (i % 2 ? 1.3 : 1) * NM;
        charges[i] = 0.4 * (i % 3 - 0.5) * EKL_ELEMENTARY_CHARGE;
    }
    add_salt(system, 30);
    OK(ekl_species_create(system->lattice, "Ca++", 2, 0.8e-9, 5, NULL));
    OK(ekl_particles_create(system->lattice, BEADS, places, NM, &system->spheres));
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_RADIUS, radii, BEADS));
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_CHARGE, charges, BEADS));
    OK(ekl_lattice_neutralize(system->lattice, system->anion));
    start_solver(system, EKL_METHOD_GGEM);
    OK(ekl_solver_set_electric_field(system->solver, (double[]){2e7, -1e7, 3e7}));
}

double amount_drift(int steps) {
    test_system system = water_box(16, 15, 18, 0.6 * NM);
    start_ionic_crowd(&system);
    const double before[] = {amount_of(system.cation), amount_of(system.anion)};
    OK(ekl_solver_step(system.solver, steps));
    const double drifts[] = {amount_of(system.cation) / before[0] - 1,
                             amount_of(system.anion) / before[1] - 1};
    destroy_system(&system);
    return largest_magnitude(drifts, 2);
}
