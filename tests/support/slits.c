#include "support/slits.h"

#include "coupling/beads/ggem.h"
#include "solver/solver.h"
#include "support/surfaces.h"

#define THERMAL_ENERGY (EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE)
#define FRICTION (6 * EKL_PI * WATER_VISCOSITY * NM)

ekl_vec3 turned(slit_box box, ekl_vec3 vector) {
    ekl_vec3 result;
    EKL_EACH_AXIS (c)
        result.at[(box.axis + 1 + c) % 3] = vector.at[c];
    return result;
}

test_system slit_system(slit_box box) {
    const ekl_vec3 n =
        turned(box, ekl_scale(1 / box.spacing, ekl_vec(box.side, box.side, box.width)));
    test_system system =
        water_box((int)lround(n.x), (int)lround(n.y), (int)lround(n.z), box.spacing * NM);
    set_faces(&system, box.axis, EKL_FLOW_NO_SLIP);
    return system;
}

void add_slit_beads(test_system *system, slit_box box, const ekl_vec3 *places, int count) {
    double *values = new_values(3 * (size_t)count);
    for (size_t i = 0; i < (size_t)count; i++)
        ekl_vec_to(ekl_scale(NM, turned(box, places[i])), values + 3 * i);
    OK(ekl_particles_create(system->lattice, (size_t)count, values, NM, &system->spheres));
    free(values);
}

/* ---- Mobilities ---- */

/* An unbounded slit has half of the Poiseuille flow that a periodic one has, as its mean over the
 * directions of the longest waves. */
static double net_flow(slit_box box, double height, double other) {
    const double w = box.width;
    return 9 * EKL_PI * (height * (w - height) - 1.0 / 3) * (other * (w - other) - 1.0 / 3) /
           (w * w * w * box.side * box.side);
}

wall_mobility measure_wall_mobility(slit_box box, ekl_kernel kernel, double height) {
    test_system system = slit_system(box);
    add_slit_beads(&system, box, (ekl_vec3[]){ekl_vec(0.3, -1.9, height)}, 1);
    start_ggem(&system, kernel, 1e-4);
    ekl_vec3 velocity;
    OK(ekl_solver_apply_mobility(system.solver, turned(box, ekl_vec(1, 0, 1)).at, velocity.at, 3));
    destroy_system(&system);
    return (wall_mobility){FRICTION * velocity.at[(box.axis + 1) % 3] -
                               net_flow(box, height, height),
                           FRICTION * velocity.at[box.axis]};
}

wall_mobility mobility_near_wall(double height) {
    const double x = 1 / height;
    return (wall_mobility){1 - 9 * x / 16 + pow(x, 3) / 8 - pow(x, 5) / 16,
                           1 - 9 * x / 8 + pow(x, 3) / 2 - pow(x, 5) / 8};
}

double mobility_in_mid_slit(double width) {
    const double x = 2 / width;
    return 1 - 1.004 * x + 0.418 * pow(x, 3);
}

/* Blake's images, times 6 pi eta: the flow along i at x from a force along j at y. */
static double point_images(ekl_vec3 x, ekl_vec3 y, int i, int j) {
    const ekl_vec3 d = ekl_vec(x.x - y.x, x.y - y.y, x.z + y.z);
    const double r = ekl_norm(d), h = y.z, same = i == j, dyad = d.at[i] * d.at[j] / (r * r);
    const double doublet = (h - d.z) * (same - 3 * dyad) - (j == 2) * d.at[i] + (i == 2) * d.at[j];
    return 0.75 * (-(same + dyad) / r + 2 * h * (j == 2 ? -1 : 1) * doublet / (r * r * r));
}

/* Faxen's 1 + a^2 laplacian / 6 for each bead, as a weighted sum over seven points. */
static double sphere_images(ekl_vec3 x, ekl_vec3 y, int i, int j) {
    const double step = 0.05, outer = 1 / (6 * step * step);
    double sum = 0;
    for (int m = 0; m < 7; m++)
        for (int n = 0; n < 7; n++) {
            ekl_vec3 at = x, from = y;
            at.at[m / 2 % 3] += m == 6 ? 0 : m % 2 ? step : -step;
            from.at[n / 2 % 3] += n == 6 ? 0 : n % 2 ? step : -step;
            sum += (m == 6 ? 1 - 6 * outer : outer) * (n == 6 ? 1 - 6 * outer : outer) *
                   point_images(at, from, i, j);
        }
    return sum;
}

double wall_pair_error(slit_box box, ekl_vec3 first, ekl_vec3 second) {
    test_system system = slit_system(box);
    add_slit_beads(&system, box, (ekl_vec3[]){first, second}, 2);
    start_ggem(&system, EKL_KERNEL_RPY, 1e-4);
    double *matrix = mobility_matrix(&system, 2), worst = 0;
    const ekl_vec3 d = ekl_sub(first, second);
    const double r = ekl_norm(d);
    EKL_EACH_AXIS (i)
        EKL_EACH_AXIS (j) {
            const double dyad = d.at[i] * d.at[j] / (r * r), same = i == j;
            const double expected = 0.75 * (same + dyad) / r + (same - 3 * dyad) / (2 * r * r * r) +
                                    sphere_images(first, second, i, j) +
                                    same * (i < 2) * net_flow(box, first.z, second.z);
            const int row = (box.axis + 1 + i) % 3, column = 3 + (box.axis + 1 + j) % 3;
            worst = fmax(worst, fabs(FRICTION * matrix[6 * row + column] - expected));
        }
    free(matrix);
    destroy_system(&system);
    return worst;
}

/* ---- Images ---- */

double image_force_ratio(slit_box box, double height) {
    test_system system = slit_system(box);
    for (int face = 2 * box.axis; face < 2 * box.axis + 2; face++)
        OK(ekl_surface_set_potential(system.lattice, face, 0));
    add_slit_beads(&system, box, (ekl_vec3[]){ekl_vec(0.3, -1.9, height)}, 1);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, EKL_ELEMENTARY_CHARGE);
    start_ggem(&system, EKL_KERNEL_SOFT, 1e-5);
    ekl_vec3 force;
    OK(ekl_solver_get_electrostatic_forces(system.solver, force.at, 3));
    destroy_system(&system);
    double sum = 0;
    for (int n = 0; n < 10000; n++)
        sum += pow(2 * ((n + 1) * box.width - height), -2) - pow(2 * (n * box.width + height), -2);
    return force.at[box.axis] * 4 * EKL_PI * WATER_PERMITTIVITY *
           pow(NM / EKL_ELEMENTARY_CHARGE, 2) / sum;
}

/* ---- Boltzmann's profile ---- */

enum { WALKERS = 36 };

static const slit_box NARROW = {2, 96, 6, 6}; /* the beads fill 0.3 % of it */

/* In radii. An overlap of this much costs kT, by Hertz's law. */
static const double SOFTNESS = 0.5;

void omit_drift(const test_system *system) {
    ekl_ggem_of(&system->solver->sim)->walls.omits_drift = true;
}

static bool is_outer(double height) {
    return fmin(height, NARROW.width - height) < 1.5;
}

static double outer_share(double hertz) {
    double sums[2] = {0};
    for (int i = 0; i < 600; i++) {
        const double height = (i + 0.5) * NARROW.width / 1200;
        sums[is_outer(height)] += exp(-hertz * pow(fmax(1 - height, 0), 2.5));
    }
    return sums[1] / (sums[0] + sums[1]);
}

static test_system walkers(double pace) {
    test_system system = slit_system(NARROW);
    ekl_vec3 places[WALKERS];
    for (int i = 0; i < WALKERS; i++)
        places[i] = ekl_vec(NARROW.side * i / WALKERS, NARROW.side * i / 6, 1 + 4.0 * i / WALKERS);
    add_slit_beads(&system, NARROW, places, WALKERS);
    places[0].z = 1 - SOFTNESS;
    for (int i = 0; i < WALKERS; i++)
        places[i] = ekl_scale(NM, places[i]);
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_POSITION, places->at, (size_t)3 * WALKERS));
    start_ggem(&system, EKL_KERNEL_RPY, 1e-2);
    OK(ekl_solver_set_contact_gap(system.solver, SOFTNESS * NM));
    OK(ekl_solver_set_time_step(system.solver, pace * NM * NM * FRICTION / THERMAL_ENERGY));
    return system;
}

/* The first bead alone starts in a wall, which gives Hertz's constant. Each bead is a sample. */
wall_crowding measure_wall_crowding(int steps, double pace, bool has_drift) {
    test_system system = walkers(pace);
    if (!has_drift)
        omit_drift(&system);
    double energy, shares[WALKERS] = {0}, mean = 0, squares = 0;
    OK(ekl_solver_get_potential_energy(system.solver, &energy));
    const double expected = outer_share(energy / THERMAL_ENERGY / pow(SOFTNESS, 2.5));
    OK(ekl_solver_step(system.solver, (int64_t)(2 / pace)));
    for (int step = 0; step < steps; step++) {
        ekl_vec3 places[WALKERS];
        OK(ekl_solver_step(system.solver, 1));
        OK(ekl_particles_get(system.spheres, EKL_PARTICLE_POSITION, places->at,
                             (size_t)3 * WALKERS));
        for (int i = 0; i < WALKERS; i++)
            shares[i] += is_outer(places[i].z / NM) / (expected * steps);
    }
    destroy_system(&system);
    for (int i = 0; i < WALKERS; i++) {
        mean += shares[i] / WALKERS;
        squares += shares[i] * shares[i] / WALKERS;
    }
    return (wall_crowding){mean, sqrt((squares - mean * mean) / (WALKERS - 1))};
}
