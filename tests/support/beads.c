#include "support/beads.h"

#include "support/lattice_sums.h"

#define PERMITTIVITY (EKL_VACUUM_PERMITTIVITY * WATER_RELATIVE_PERMITTIVITY)
#define CHARGE EKL_ELEMENTARY_CHARGE

static ekl_vec3 sides_of(bead_cloud cloud) {
    return ekl_scale(cloud.spacing, ekl_vec(cloud.shape[0], cloud.shape[1], cloud.shape[2]));
}

static double radius_of(bead_cloud cloud, int bead) {
    return cloud.kinds > 1 ? 1 + (cloud.largest - 1) * (bead % cloud.kinds) / (cloud.kinds - 1) : 1;
}

/* The first is on a corner of the box, and the second on the centre of a cell. */
static ekl_vec3 place_of(bead_cloud cloud, int bead) {
    const ekl_vec3 close[] = {ekl_vec(0, 0, 0), ekl_scale(cloud.spacing, ekl_vec(0.5, -0.5, 0.5)),
                              ekl_vec(0.1, 0.2, -0.15), ekl_vec(-1.9, 0.8, 0.6)};
    if (bead < COUNT(close))
        return close[bead];
    uint64_t state = (uint64_t)bead * 0x9e3779b97f4a7c15U;
    ekl_vec3 place;
    EKL_EACH_AXIS (axis)
        place.at[axis] = sides_of(cloud).at[axis] * random_between(&state, -1, 2);
    return place;
}

void add_beads(test_system *system, bead_cloud cloud) {
    const size_t count = (size_t)cloud.count;
    double *places = new_values(3 * count), *radii = new_values(count);
    for (size_t i = 0; i < count; i++) {
        ekl_vec_to(ekl_scale(NM, place_of(cloud, (int)i)), places + 3 * i);
        radii[i] = NM * radius_of(cloud, (int)i);
    }
    OK(ekl_particles_create(system->lattice, count, places, NM, &system->spheres));
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_RADIUS, radii, count));
    free(places), free(radii);
}

test_system bead_system(bead_cloud cloud) {
    test_system system =
        water_box(cloud.shape[0], cloud.shape[1], cloud.shape[2], cloud.spacing * NM);
    add_beads(&system, cloud);
    return system;
}

void alternate_charges(test_system *system) {
    size_t count = 0;
    OK(ekl_particles_get_count(system->spheres, &count));
    double *charges = new_values(count);
    for (size_t i = 0; i < count; i++)
        charges[i] = i % 2 ? CHARGE : -CHARGE;
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_CHARGE, charges, count));
    free(charges);
}

void start_ggem(test_system *system, ekl_kernel kernel, double tolerance) {
    start_solver(system, EKL_METHOD_GGEM);
    OK(ekl_solver_set_kernel(system->solver, kernel));
    OK(ekl_solver_set_tolerance(system->solver, tolerance));
}

double *mobility_matrix(const test_system *system, int beads) {
    const size_t size = 3 * (size_t)beads;
    double *matrix = new_values(size * size);
    for (size_t row = 0; row < size; row++) {
        double *values = matrix + row * size;
        for (size_t i = 0; i < size; i++)
            values[i] = i == row;
        OK(ekl_solver_apply_mobility(system->solver, values, values, size));
    }
    return matrix;
}

static bead_pair pair_of(bead_cloud cloud, int first, int second) {
    return (bead_pair){sides_of(cloud), ekl_sub(place_of(cloud, first), place_of(cloud, second)),
                       radius_of(cloud, first), radius_of(cloud, second)};
}

/* NaN if either is. */
static double worse(double error, double other) {
    return error > fabs(other) || isnan(error) ? error : fabs(other);
}

double mobility_error(bead_cloud cloud, ekl_kernel kernel, double tolerance) {
    test_system system = bead_system(cloud);
    start_ggem(&system, kernel, tolerance);
    double *matrix = mobility_matrix(&system, cloud.count), error = 0;
    const int size = 3 * cloud.count;
    for (int i = 0; i < cloud.count; i++)
        for (int j = 0; j <= i; j++) {
            const tensor exact = summed_mobility(kernel, pair_of(cloud, i, j));
            for (int entry = 0; entry < 18; entry++) {
                const int a = entry % 3, b = entry / 3 % 3, row = 3 * i + a, column = 3 * j + b;
                const double got = matrix[entry < 9 ? row * size + column : column * size + row];
                error = worse(error, got * WATER_VISCOSITY * NM - exact.at[a][b]);
            }
        }
    free(matrix);
    destroy_system(&system);
    return error * 6 * EKL_PI * radius_of(cloud, cloud.kinds - 1);
}

double coulomb_error(bead_cloud cloud, double tolerance) {
    const size_t count = (size_t)cloud.count;
    test_system system = bead_system(cloud);
    double *forces = new_values(3 * count), energy, error = 0;
    alternate_charges(&system);
    start_ggem(&system, EKL_KERNEL_SOFT, tolerance);
    OK(ekl_solver_get_electrostatic_forces(system.solver, forces, 3 * count));
    OK(ekl_solver_get_electrostatic_energy(system.solver, &energy));

    const ekl_vec3 sides = sides_of(cloud);
    const double length = cbrt(sides.x * sides.y * sides.z / cloud.count);
    const double unit = CHARGE * CHARGE / (PERMITTIVITY * NM);
    energy /= unit;
    for (size_t i = 0; i < count; i++) {
        ekl_vec3 miss = ekl_scale(NM / unit, ekl_vec_from(forces + 3 * i));
        for (size_t j = 0; j < count; j++) {
            const interaction exact = summed_coulomb(pair_of(cloud, (int)i, (int)j));
            const double sign = (i + j) % 2 ? -1 : 1;
            ekl_accumulate(&miss, -sign, exact.force);
            energy -= sign * exact.energy / 2;
        }
        error = worse(error, ekl_norm(miss) * length);
    }
    free(forces);
    destroy_system(&system);
    return worse(error, energy / cloud.count) * 4 * EKL_PI * length;
}

pair_mobility measure_pair(ekl_kernel kernel, int cells, double tolerance) {
    test_system system = water_box(cells, cells, cells, 20 * NM / cells);
    add_sphere(&system, ekl_vec(18.3 * NM, 0.4 * NM, 7.7 * NM), NM);
    add_sphere(&system, ekl_vec(21.3 * NM, 0.4 * NM, 7.7 * NM), NM);
    start_ggem(&system, kernel, tolerance);
    const double drag = 6 * EKL_PI * WATER_VISCOSITY * NM;
    double speeds[6];
    OK(ekl_solver_apply_mobility(system.solver, (double[6]){drag, drag}, speeds, 6));
    destroy_system(&system);
    return (pair_mobility){speeds[0], speeds[3], speeds[4]};
}

double measure_madelung(int ions, int cells, double tolerance) {
    const size_t side = (size_t)ions, count = side * side * side;
    test_system system = water_box(cells, cells, cells, ions * NM / cells);
    double *places = new_values(3 * count), *charges = new_values(count), energy;
    for (size_t i = 0; i < count; i++) {
        const size_t at[] = {i / side / side, i / side % side, i % side};
        EKL_EACH_AXIS (axis)
            places[3 * i + axis] = ((double)at[axis] + 0.137 * axis) * NM;
        charges[i] = (at[0] + at[1] + at[2]) % 2 ? CHARGE : -CHARGE;
    }
    OK(ekl_particles_create(system.lattice, count, places, 0.3 * NM, &system.spheres));
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_CHARGE, charges, count));
    start_ggem(&system, EKL_KERNEL_SOFT, tolerance);
    OK(ekl_solver_get_electrostatic_energy(system.solver, &energy));
    free(places), free(charges);
    destroy_system(&system);
    return -2 * energy / (double)count * 4 * EKL_PI * PERMITTIVITY * NM / (CHARGE * CHARGE);
}

/* One step from `start`. */
static void displace(const test_system *system, const double *start, size_t size, double *moves) {
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_POSITION, start, size));
    OK(ekl_solver_step(system->solver, 1));
    OK(ekl_particles_get(system->spheres, EKL_PARTICLE_POSITION, moves, size));
    for (size_t i = 0; i < size; i++)
        moves[i] -= start[i];
}

/* The overlaps drive the beads apart, so a step without noise is taken away from each. */
noise_scores measure_noise(bead_cloud cloud, ekl_kernel kernel, int samples) {
    test_system system = bead_system(cloud);
    start_ggem(&system, kernel, 1e-3);
    return score_noise(system, cloud.count, samples);
}

noise_scores score_noise(test_system system, int beads, int samples) {
    const size_t size = 3 * (size_t)beads;
    if (size == 0)
        abort();
    OK(ekl_solver_set_time_step(system.solver, 1e-16));
    double *matrix = mobility_matrix(&system, beads);
    double *start = new_values(size), *drift = new_values(size), *moves = new_values(size);
    double *sums = calloc(size * (size + 1), sizeof *sums), *products = sums + size;
    OK(ekl_particles_get(system.spheres, EKL_PARTICLE_POSITION, start, size));
    OK(ekl_solver_set_brownian(system.solver, 0));
    displace(&system, start, size, drift);
    OK(ekl_solver_set_brownian(system.solver, 1));
    for (int sample = 0; sample < samples; sample++) {
        displace(&system, start, size, moves);
        for (size_t i = 0; i < size; i++)
            sums[i] += moves[i] -= drift[i];
        for (size_t i = 0; i < size * size; i++)
            products[i] += moves[i / size] * moves[i % size];
    }
    const double factor = 2 * EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE * time_step_of(&system);
    noise_scores scores = {0};
    for (size_t i = 0; i < size * size; i++) {
        const double first = matrix[i / size * (size + 1)], second = matrix[i % size * (size + 1)];
        const double spread = sqrt((first * second + matrix[i] * matrix[i]) / samples);
        scores.covariance =
            worse(scores.covariance, (products[i] / (factor * samples) - matrix[i]) / spread);
        scores.mean = worse(scores.mean, sums[i / size] / sqrt(samples * factor * first));
    }
    free(matrix), free(start), free(drift), free(moves), free(sums);
    destroy_system(&system);
    return scores;
}
