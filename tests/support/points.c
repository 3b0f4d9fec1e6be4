#include "support/points.h"

#include "model/particles.h"

double silica_mass(double radius) {
    return SILICA * ekl_sphere_volume(radius);
}

double stokes_friction(double radius) {
    return 6 * EKL_PI * WATER_VISCOSITY * radius;
}

test_system random_suspension(int count, double radius, double fraction, double zeta, double gap) {
    const int cells = 10000;
    test_system system =
        water_box(cells, cells, cells, cbrt(count * ekl_sphere_volume(radius) / fraction) / cells);
    OK(ekl_particles_create_random(system.lattice, (size_t)count, &radius, 1, gap, 1,
                                   &system.spheres));
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY, SILICA);
    set_scalar(system.spheres, EKL_PARTICLE_ZETA, zeta);
    start_solver(&system, EKL_METHOD_LANGEVIN);
    return system;
}

double *values_of(ekl_lattice *lattice, ekl_particle_property property, int width) {
    double *values = new_values(ekl_particle_total(lattice) * (size_t)width);
    for (size_t set = 0; set < lattice->set_count; set++)
        OK(ekl_particles_get(lattice->sets[set], property,
                             values + ekl_first_number_of(lattice, set) * (size_t)width,
                             lattice->sets[set]->total * (size_t)width));
    return values;
}

double energy_of(ekl_solver *solver) {
    double energy;
    OK(ekl_solver_get_potential_energy(solver, &energy));
    return energy;
}

static void add_walls(ekl_lattice *lattice) {
    ekl_shape *rod;
    int wall;
    OK(ekl_face_set_flow(lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(lattice, EKL_FACE_Z_HIGH, EKL_FLOW_FREE_SLIP));
    OK(ekl_surface_set_potential(lattice, EKL_FACE_Z_LOW, 0.02));
    OK(ekl_shape_create_cylinder((double[]){100 * NM, 0, 1000 * NM}, (double[]){0, 1, 0}, 400 * NM,
                                 INFINITY, &rod));
    OK(ekl_lattice_add_wall(lattice, rod, &wall));
    OK(ekl_surface_set_charge_density(lattice, wall, 2e-4));
    ekl_shape_destroy(rod);
}

ekl_solver *start_mixture(ekl_lattice *lattice, int count) {
    double *radii = new_values((size_t)count);
    uint64_t state = 5;
    for (int i = 0; i < count; i++)
        radii[i] = random_between(&state, 20 * NM, 90 * NM);
    add_walls(lattice);
    ekl_particles *many, *few;
    OK(ekl_particles_create_random(lattice, (size_t)count, radii, (size_t)count, 10 * NM, 3,
                                   &many));
    OK(ekl_particles_create_random(lattice, 5, (double[]){150 * NM}, 1, 10 * NM, 3, &few));
    free(radii);
    set_scalar(many, EKL_PARTICLE_ZETA, 0.03);
    set_scalar(many, EKL_PARTICLE_DENSITY, SILICA);
    set_scalar(few, EKL_PARTICLE_CHARGE, -5 * EKL_ELEMENTARY_CHARGE);
    set_vector(few, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(1e-12, 2e-12, 0));
    ekl_solver *solver;
    OK(ekl_solver_create(lattice, EKL_METHOD_LANGEVIN, &solver));
    OK(ekl_solver_set_debye_length(solver, 60 * NM));
    OK(ekl_solver_set_hamaker(solver, HAMAKER));
    OK(ekl_solver_set_contact_gap(solver, 8 * NM));
    OK(ekl_solver_set_gravity(solver, (double[]){0, 2e4, -1e4}));
    OK(ekl_solver_set_seed(solver, 11));
    return solver;
}

static double mean_square(const double *values, const double *origin, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += pow(values[i] - (origin ? origin[i] : 0), 2);
    return sum / count;
}

double temperature_of(const test_system *system, double radius, int count) {
    double *velocities = values_of(system->lattice, EKL_PARTICLE_VELOCITY, 3);
    const double square = mean_square(velocities, NULL, 3 * count);
    free(velocities);
    return square * silica_mass(radius) / KT;
}

/* A round is at least five relaxation times, and the exact mean-square displacement over it is
 * Ornstein and Uhlenbeck's. */
free_motion measure_free_motion(double relaxation, int count, int rounds) {
    const double radius = 100 * NM, mass = silica_mass(radius),
                 tau = mass / stokes_friction(radius);
    const int steps = (int)ceil(5 / relaxation);
    const double time = steps * relaxation * tau;
    const double exact = 2 * KT / stokes_friction(radius) * (time + tau * expm1(-time / tau));
    test_system system = random_suspension(count, radius, 1e-6, 0, radius);
    OK(ekl_solver_set_time_step(system.solver, relaxation * tau));
    OK(ekl_solver_step(system.solver, steps));
    free_motion found = {0};
    for (int round = 0; round < rounds; round++) {
        double *before = values_of(system.lattice, EKL_PARTICLE_POSITION, 3);
        OK(ekl_solver_step(system.solver, steps));
        double *after = values_of(system.lattice, EKL_PARTICLE_POSITION, 3);
        found.diffusion += mean_square(after, before, 3 * count) / exact / rounds;
        found.temperature += temperature_of(&system, radius, count) / rounds;
        free(before), free(after);
    }
    destroy_system(&system);
    return found;
}

void average_radial_distribution(const test_system *system, double range, int rounds, int steps,
                                 double *mean, int bins) {
    double *values = new_values((size_t)bins);
    for (int round = 0; round < rounds; round++) {
        ekl_snapshot *snapshot;
        OK(ekl_solver_step(system->solver, steps));
        OK(ekl_snapshot_take(system->lattice, NULL, &snapshot));
        OK(ekl_snapshot_radial_distribution(snapshot, range, values, (size_t)bins));
        ekl_snapshot_destroy(snapshot);
        for (int bin = 0; bin < bins; bin++)
            mean[bin] = (round ? mean[bin] : 0) + values[bin] / rounds;
    }
    free(values);
}

static const double DILUTE_RADIUS = 100 * NM, DILUTE_ZETA = 0.015, DILUTE_LENGTH = 50 * NM;

/* Its mean over a shell. */
static double boltzmann_factor(double inner, double outer) {
    const double strength = 4 * EKL_PI * PERMITTIVITY * pow(DILUTE_RADIUS * DILUTE_ZETA, 2) / KT;
    double sum = 0, weights = 0;
    for (int i = 0; i < 100; i++) {
        const double r = inner + (i + 0.5) / 100 * (outer - inner);
        sum += r * r * exp(-strength * exp((2 * DILUTE_RADIUS - r) / DILUTE_LENGTH) / r);
        weights += r * r;
    }
    return sum / weights;
}

double boltzmann_deviation(bool is_inertial, int count, int rounds, int bins) {
    const double range = 6 * DILUTE_RADIUS;
    test_system system = random_suspension(count, DILUTE_RADIUS, 5e-4, DILUTE_ZETA, DILUTE_RADIUS);
    OK(ekl_solver_set_debye_length(system.solver, DILUTE_LENGTH));
    if (is_inertial)
        OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_VISCOSITY, 2e-4 * WATER_VISCOSITY));
    OK(ekl_solver_step(system.solver, 500));
    double *sums = new_values((size_t)bins), worst = 0;
    average_radial_distribution(&system, range, rounds, 10, sums, bins);
    for (int bin = bins / 3; bin < bins; bin++)
        worst = fmax(worst, fabs(sums[bin] -
                                 boltzmann_factor(range * bin / bins, range * (bin + 1) / bins)));
    free(sums);
    destroy_system(&system);
    return worst;
}
