#include "support/chains.h"

#include "core/random.h"
#include "support/beads.h"
#include "support/points.h"

static const double HASIMOTO = 2.837297;
static const double THERMAL_LENGTH = 2 * NM; /* the root of kT over a spring's stiffness */

#define STIFFNESS (KT / (THERMAL_LENGTH * THERMAL_LENGTH))
#define DIFFUSIVITY (KT / stokes_friction(NM))

static ekl_vec3 *positions_of(const test_system *system) {
    return (ekl_vec3 *)values_of(system->lattice, EKL_PARTICLE_POSITION, 3);
}

/* Random walks in a cube that has this side for each chain, with ten cells a bead. */
static test_system scatter_chains(int count, int beads, double room, double stride) {
    const int cells = 8 * (int)ceil(cbrt(10.0 * count * beads) / 8);
    const double side = room * cbrt(count);
    test_system system = water_box(cells, cells, cells, side / cells);
    double *places = new_values(3 * (size_t)count * beads);
    for (int i = 0; i < count * beads; i++) {
        const ekl_random_key key = {.seed = 7, .id = i};
        EKL_EACH_AXIS (axis)
            places[3 * i + axis] =
                i % beads ? places[3 * (i - 1) + axis] + stride * ekl_random_normal(key).at[axis]
                          : side * ekl_random_uniform(key).at[axis];
    }
    OK(ekl_particles_create(system.lattice, (size_t)count * beads, places, NM, &system.spheres));
    free(places);
    return system;
}

/* ---- Dumbbells ---- */

enum { BINS = 400 };
static const double REST = NM, LONGEST = 8 * NM, RANGE = 16 * NM;

#define CONTACT (2 * KT / pow(NM, 2.5))
#define PERSISTENCE (1.5 * KT / (STIFFNESS * (LONGEST - REST)))

static double tension_at(ekl_spring_law law, double length) {
    const double x = (length - REST) / (LONGEST - REST);
    if (law == EKL_SPRING_HARMONIC || x < 0)
        return STIFFNESS * (length - REST);
    if (x >= 1)
        return INFINITY;
    return law == EKL_SPRING_FENE ? STIFFNESS * (length - REST) / (1 - x * x)
                                  : KT / PERSISTENCE * (x + 0.25 / pow(1 - x, 2) - 0.25);
}

/* The share of each bin, from the work against the tension. */
static void boltzmann(ekl_spring_law law, double shares[BINS]) {
    const double width = RANGE / BINS;
    double work = 0, sum = 0;
    for (int bin = 0; bin < BINS; bin++) {
        const double length = (bin + 0.5) * width;
        work += width * tension_at(law, bin * width);
        const double energy = work + CONTACT * pow(fmax(2 * NM - length, 0), 2.5);
        sum += shares[bin] = length * length * exp(-energy / KT);
    }
    for (int bin = 0; bin < BINS; bin++)
        shares[bin] /= sum;
}

static void count_lengths(const test_system *system, int count, double weight, double *shares) {
    double *vectors = new_values(3 * (size_t)count);
    OK(ekl_lattice_get_spring_vectors(system->lattice, vectors, 3 * (size_t)count));
    for (size_t i = 0; i < (size_t)count; i++)
        shares[(int)fmin(ekl_norm(ekl_vec_from(vectors + 3 * i)) / RANGE * BINS, BINS - 1)] +=
            weight;
    free(vectors);
}

dumbbell_scores measure_dumbbells(ekl_method method, ekl_spring_law law, int count, int rounds) {
    test_system system = scatter_chains(count, 2, 40 * NM, THERMAL_LENGTH / 2);
    OK(ekl_particles_join(system.spheres, 2, law,
                          law == EKL_SPRING_WORM_LIKE ? PERSISTENCE : STIFFNESS, REST,
                          law == EKL_SPRING_HARMONIC ? INFINITY : LONGEST));
    if (method == EKL_METHOD_GGEM)
        start_ggem(&system, EKL_KERNEL_RPY, 1e-2);
    else
        start_solver(&system, method);
    OK(ekl_solver_set_contact_stiffness(system.solver, CONTACT));
    const double relaxation = THERMAL_LENGTH * THERMAL_LENGTH / (4 * DIFFUSIVITY);
    double found[BINS] = {0}, exact[BINS], squares[2] = {0}, gap = 0, deviation = 0;
    for (int round = -5; round < rounds; round++) {
        OK(ekl_solver_run(system.solver, relaxation));
        count_lengths(&system, count, round < 0 ? 0 : 1.0 / count / rounds, found);
    }
    boltzmann(law, exact);
    for (int bin = 0; bin < BINS; bin++) {
        squares[0] += found[bin] * pow(bin + 0.5, 2);
        squares[1] += exact[bin] * pow(bin + 0.5, 2);
        gap += found[bin] - exact[bin];
        deviation = fmax(deviation, fabs(gap));
    }
    destroy_system(&system);
    return (dumbbell_scores){squares[0] / squares[1], deviation};
}

/* ---- Chains ---- */

enum { BEADS = 8 };

/* Over a lone bead's: a third of the trace of the RPY tensor, averaged over a Gaussian chain. */
static double kirkwood(void) {
    const double step = 0.001;
    double sum = BEADS;
    for (int apart = 1; apart < BEADS; apart++)
        for (int i = 0; i < 10000; i++) {
            const double x = (i + 0.5) * step, r = x * sqrt(apart) * THERMAL_LENGTH / NM;
            const double share = sqrt(2 / EKL_PI) * x * x * exp(-x * x / 2) * step;
            sum += 2 * (BEADS - apart) * share * (r > 2 ? 1 / r : 1 - r / 4);
        }
    return sum / (BEADS * BEADS);
}

/* Of a lone bead's mobility. A chain that is small beside the box loses the same. */
static double lost_to_images(const test_system *system) {
    return HASIMOTO * NM / ((double)system->shape[0] * system->spacing);
}

double measure_chain_diffusivity(int count, int rounds) {
    const int steps = 200;
    test_system system = scatter_chains(count, BEADS, 50 * NM, THERMAL_LENGTH);
    OK(ekl_particles_join(system.spheres, BEADS, EKL_SPRING_HARMONIC, STIFFNESS, 0, INFINITY));
    system.time_step = 0.05 * NM * NM / DIFFUSIVITY;
    start_ggem(&system, EKL_KERNEL_RPY, 1e-3);
    OK(ekl_solver_set_contact_stiffness(system.solver, 1e-5 * CONTACT));
    double square = 0;
    for (int round = 0; round < rounds; round++) {
        ekl_vec3 *before = positions_of(&system), move = {0};
        OK(ekl_solver_step(system.solver, steps));
        ekl_vec3 *after = positions_of(&system);
        for (int i = 0; i < count * BEADS; i++) {
            ekl_accumulate(&move, 1.0 / BEADS, ekl_sub(after[i], before[i]));
            if (i % BEADS < BEADS - 1)
                continue;
            square += ekl_dot(move, move) / count;
            move = ekl_vec(0, 0, 0);
        }
        free(before), free(after);
    }
    const double found = square / (6 * DIFFUSIVITY * time_of(&system)) + lost_to_images(&system);
    destroy_system(&system);
    return found / kirkwood();
}

/* ---- Shear ---- */

dispersion measure_dispersion(int count, int rounds) {
    const double strain = 4, duration = 4 * NM * NM / DIFFUSIVITY;
    test_system system = scatter_chains(count, 1, 50 * NM, 0);
    const double side = (double)system.shape[0] * system.spacing;
    const double spread = 2 * DIFFUSIVITY * (1 - lost_to_images(&system)) * duration;
    ekl_vec3 *start = positions_of(&system);
    for (int i = 0; i < count; i++)
        start[i].y = (start[i].y - side / 2) / 3;
    start_ggem(&system, EKL_KERNEL_RPY, 1e-2);
    OK(ekl_solver_set_contact_stiffness(system.solver, 1e-5 * CONTACT));
    OK(ekl_solver_set_imposed_flow(system.solver, EKL_IMPOSED_GRADIENT,
                                   (double[9]){0, strain / duration}, 9));
    OK(ekl_solver_set_time_step(system.solver, duration / 200));
    dispersion found = {0};
    for (int round = 0; round < rounds; round++) {
        OK(ekl_particles_set(system.spheres, EKL_PARTICLE_POSITION, start->at, 3 * (size_t)count));
        OK(ekl_solver_step(system.solver, 200));
        ekl_vec3 *end = positions_of(&system);
        for (int i = 0; i < count; i++) {
            const double dx = end[i].x - start[i].x - strain * (start[i].y - side / 2);
            found.along += dx * dx / (spread * (1 + strain * strain / 3) * count * rounds);
            found.cross += dx * (end[i].y - start[i].y) / (spread * strain / 2 * count * rounds);
        }
        free(end);
    }
    free(start);
    destroy_system(&system);
    return found;
}

/* ---- Settling ---- */

/* One solver serves for all configurations. S(0) is Percus and Yevick's. */
hindrance measure_hindrance(double fraction, int configurations) {
    enum { COUNT = 500, CELLS = 16 };
    const double radius = NM, side = radius * cbrt(COUNT * 4 * EKL_PI / 3 / fraction);
    const double images =
        HASIMOTO * radius / side * pow(1 - fraction, 4) / pow(1 + 2 * fraction, 2);
    test_system system = water_box(CELLS, CELLS, CELLS, side / CELLS);
    OK(ekl_particles_create_random(system.lattice, COUNT, &radius, 1, 0, 0, &system.spheres));
    start_ggem(&system, EKL_KERNEL_RPY, 1e-4);
    OK(ekl_solver_set_pair_corrections(system.solver, true));
    double sum = 0, squares = 0, velocity[3];
    for (int i = 0; i < configurations; i++) {
        test_system sample = water_box(CELLS, CELLS, CELLS, side / CELLS);
        const uint64_t seed = (uint64_t)(1e9 * fraction) + (uint64_t)i;
        OK(ekl_particles_create_random(sample.lattice, COUNT, &radius, 1, 0, seed, NULL));
        ekl_vec3 *places = positions_of(&sample);
        OK(ekl_particles_set(system.spheres, EKL_PARTICLE_POSITION, places->at, (size_t)3 * COUNT));
        OK(ekl_solver_get_settling_velocity(system.solver, (double[3]){stokes_friction(radius)},
                                            velocity));
        const double slope = (1 - velocity[0] - images) / fraction;
        sum += slope / configurations;
        squares += slope * slope / configurations;
        free(places);
        destroy_system(&sample);
    }
    destroy_system(&system);
    return (hindrance){sum, sqrt((squares - sum * sum) / (configurations - 1))};
}
