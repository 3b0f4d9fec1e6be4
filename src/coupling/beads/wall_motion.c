/* Brownian motion between walls of any shape. */
#include "coupling/beads/ggem.h"

static const char WHAT[] = "the Brownian displacements";

/* The time step leaves larger errors in the noise than this. */
static const double FINEST_NOISE = 1e-3;

/* In radii: the step of the finite difference, and how near a centre may come to a wall. */
static const double PROBE = 0.01, CLOSEST = 0.05;

enum { DRIFT_STREAM = EKL_STREAM_OTHER + 8, MOST_STRIDES = 64 };

/* ---- Noise and drift ---- */

typedef struct {
    const ekl_simulation *sim;
    ekl_status *status;
} product;

static ekl_status multiply_owned(const ekl_simulation *sim, ekl_vec3 *forces, ekl_vec3 *answers) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    ekl_ghosts_spread(ggem->beads.ghosts, forces, sizeof *forces, sizeof *forces);
    return ggem->walls.geometry->multiply(sim, forces, answers);
}

static void multiply(const void *context, double *vector, double *answer) {
    const product *job = context;
    if (*job->status == EKL_OK)
        *job->status = multiply_owned(job->sim, (ekl_vec3 *)vector, (ekl_vec3 *)answer);
}

static ekl_draw draw_for(const ekl_beads *beads, size_t bead, ekl_random_key key, int stream) {
    return ekl_random_normal((ekl_random_key){key.seed, key.step, beads->ids[bead], stream});
}

static void add_to(const ekl_beads *beads, ekl_vec3 *sums, double factor, const ekl_vec3 *terms) {
    for (size_t i = 0; i < beads->owned; i++)
        ekl_accumulate(&sums[i], factor, terms[i]);
}

static ekl_status add_noise(const ekl_simulation *sim, const ekl_stokes_load *load,
                            ekl_vec3 *velocities) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_beads *beads = &ggem->beads;
    ekl_vec3 *noise = ggem->walls.probes;
    for (size_t i = 0; i < beads->owned; i++)
        noise[i] = ekl_vec_from(draw_for(beads, i, load->key, EKL_STREAM_THERMAL).at);
    ekl_status status = EKL_OK;
    const ekl_linear_operator mobility = {multiply, &(product){sim, &status}, 3 * beads->owned,
                                          3 * beads->count};
    const double error = fmax(ggem->options.tolerance, FINEST_NOISE) *
                         sqrt(ekl_split_unit_mobility(&ggem->stokes.split));
    const ekl_status rooted =
        ekl_lanczos_root(&ggem->walls.lanczos, beads->grid, &mobility, error, noise->at);
    add_to(beads, velocities, load->noise, noise);
    return status != EKL_OK ? status : rooted;
}

/* With random signs W, [M(x + d W) - M(x)] W / d has the mean div M (Delong et al., J. Chem. Phys.
 * 140, 134110, 2014). */
static ekl_status add_drift(const ekl_simulation *sim, ekl_random_key key, ekl_vec3 *velocities) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_beads *beads = &ggem->beads;
    ekl_vec3 *shifts = ggem->walls.probes, *answers = ggem->walls.answers;
    const double step = PROBE * ggem->pairs.laws.smallest_radius;
    const double factor = ekl_thermal_energy(sim->lattice) / (sim->lattice->spacing * step * step);
    for (size_t i = 0; i < beads->owned; i++) {
        const ekl_draw draw = draw_for(beads, i, key, DRIFT_STREAM);
        const bool moves = ggem->pairs.points.particles[i]->fixed == 0;
        EKL_EACH_AXIS (c)
            shifts[i].at[c] = moves ? copysign(step, draw.at[c]) : 0;
    }
    EKL_TRY(multiply_owned(sim, shifts, answers));
    add_to(beads, velocities, -factor, answers);
    ggem->is_placed = false;
    EKL_TRY(ggem->walls.geometry->place(sim, shifts));
    EKL_TRY(ggem->walls.geometry->multiply(sim, shifts, answers));
    add_to(beads, velocities, factor, answers);
    return EKL_OK;
}

ekl_status ekl_ggem_solve_between_walls(const ekl_simulation *sim, const ekl_stokes_load *load,
                                        ekl_vec3 *velocities) {
    ekl_ggem *ggem = ekl_ggem_of(sim);
    const ekl_geometry *geometry = ggem->walls.geometry;
    EKL_TRY(geometry->sample ? geometry->sample(sim, load, velocities)
                             : geometry->multiply(sim, load->forces, velocities));
    if (load->noise == 0)
        return EKL_OK;
    EKL_RESERVE(ggem->walls.probes, ggem->beads.count, WHAT);
    EKL_RESERVE(ggem->walls.answers, ggem->beads.count, WHAT);
    if (!geometry->sample)
        EKL_TRY(add_noise(sim, load, velocities));
    return ggem->walls.omits_drift ? EKL_OK : add_drift(sim, load->key, velocities);
}

/* ---- No crossing ---- */

static ekl_proximity nearest_surface(const ekl_obstacles *obstacles, ekl_vec3 point, double range) {
    ekl_proximity nearest = {.distance = range};
    for (int surface = 0; surface < obstacles->count; surface++) {
        const ekl_proximity near = ekl_obstacle_near(obstacles, surface, point, range);
        nearest = near.distance < nearest.distance ? near : nearest;
    }
    return nearest;
}

/* The contact force stops a bead long before this is needed, unless the step or the load is
 * extreme. The centre goes in strides too short to reach a wall, and slides along one that it has
 * come close to. */
ekl_vec3 ekl_ggem_keep_inside(const ekl_simulation *sim, size_t bead, ekl_vec3 velocity,
                              double duration) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const double closest = CLOSEST * ggem->beads.radii[bead];
    const double to_cells = duration / sim->lattice->spacing;
    const ekl_vec3 start = ggem->beads.positions[bead];
    ekl_vec3 gone = {0}, left = ekl_scale(to_cells, velocity);
    bool has_slid = false;
    for (int stride = 0; stride < MOST_STRIDES; stride++) {
        const ekl_proximity near = nearest_surface(&ggem->pairs.obstacles, ekl_add(start, gone),
                                                   ekl_norm(left) + 2 * closest);
        const double approach = ekl_dot(left, near.normal);
        if (near.distance < 2 * closest && approach < 0) {
            ekl_accumulate(&left, -approach, near.normal);
            has_slid = true;
        }
        const double room = fmax(near.distance - closest, near.distance / 2);
        if (!(ekl_norm(left) > room))
            return has_slid ? ekl_scale(1 / to_cells, ekl_add(gone, left)) : velocity;
        const ekl_vec3 part = ekl_scale(room / ekl_norm(left), left);
        gone = ekl_add(gone, part);
        left = ekl_sub(left, part);
    }
    return ekl_scale(1 / to_cells, gone);
}
