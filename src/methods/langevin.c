/* Point particles with DLVO forces, friction and noise: Jung et al., Soft Matter 18, 2157 (2022).
 */
#include "methods/method.h"

#include "core/timer.h"
#include "coupling/points/brownian.h"

enum { MOST_PARTS = 4096 };

typedef struct {
    ekl_brownian motion;
    int64_t steps, split_steps; /* since the solver was made or loaded */
    double hardest_landing;     /* the most parts that a move would have needed, by its end */
} langevin;

static ekl_brownian *motion_of(const ekl_simulation *sim) {
    return &((langevin *)sim->state)->motion;
}

static ekl_status create(ekl_simulation *sim) {
    sim->state = ekl_allocate(1, sizeof(langevin), "a solver");
    return sim->state ? EKL_OK : EKL_ERROR_MEMORY;
}

static void destroy(void *state) {
    ekl_brownian_each_array(&((langevin *)state)->motion, ekl_release);
    ekl_free(state);
}

static ekl_status adopt(ekl_simulation *sim, ekl_change change) {
    EKL_TRY(ekl_point_forces_adopt(&motion_of(sim)->forces, sim, change, ekl_langevin.name));
    return ekl_brownian_check(motion_of(sim), sim);
}

static ekl_step_limits limit_step(const ekl_simulation *sim, const ekl_scales *scales) {
    (void)scales;
    return ekl_brownian_limits(motion_of(sim), sim);
}

/* After a failure the working arrays are of no use, and the model is read again. */
static ekl_status or_start_over(const ekl_simulation *sim, ekl_status status) {
    if (status != EKL_OK)
        motion_of(sim)->forces.change = EKL_CHANGE_STRUCTURE;
    return status;
}

/* A step ends with the next forces, so there is work here only if the host has changed something.
 */
static ekl_status find_forces(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    const ekl_status status = ekl_brownian_catch_up(motion_of(sim), sim);
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return or_start_over(sim, status);
}

/* A collision that is too stiff for the step splits it, for as long as it lasts. */
static ekl_status move_in_parts(const ekl_simulation *sim) {
    langevin *state = sim->state;
    ekl_clock next = sim->clock;
    next.step++;
    const double end = ekl_time_at(next, sim->units.time);
    double left = sim->units.time;
    for (int part = 0; part < MOST_PARTS; part++) {
        const double duration = left / fmax(ceil(left * state->motion.rate), 1);
        const uint64_t draw = (uint64_t)sim->clock.step * MOST_PARTS + (uint64_t)part;
        left -= duration;
        EKL_TRY(ekl_brownian_move(&state->motion, sim, duration, end - left, (int64_t)draw));
        state->hardest_landing = fmax(state->hardest_landing, duration * state->motion.rate);
        if (left == 0) {
            state->split_steps += part > 0;
            return EKL_OK;
        }
    }
    ekl_points_write(&state->motion.forces.points, sim);
    return EKL_FAIL(
        EKL_ERROR_UNSTABLE,
        "particles stay in a contact that is too stiff for a time_step of %.3g s; use at "
        "most %.3g s, or a wider contact_gap, or start them apart",
        sim->units.time, 0.5 / state->motion.rate);
}

static ekl_status advance(ekl_simulation *sim) {
    langevin *state = sim->state;
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(or_start_over(sim, move_in_parts(sim)));
    state->steps++;
    sim->clock.step++;
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

static void publish(const ekl_simulation *sim) {
    if (motion_of(sim)->forces.change == EKL_CHANGE_KINDS)
        ekl_points_write(&motion_of(sim)->forces.points, sim);
}

static ekl_status potential_energy(ekl_simulation *sim, double *energy) {
    return ekl_point_forces_energy(&motion_of(sim)->forces, sim, energy);
}

static ekl_vec3 total_momentum(const ekl_simulation *sim) {
    ekl_vec3 momentum = {0};
    EKL_EACH_PARTICLE (particle, sim->lattice)
        ekl_accumulate(&momentum, ekl_mass_of(sim->lattice, particle), particle->velocity);
    return ekl_comm_sum_vector(sim->grid.comm, momentum);
}

static double diagnose(const ekl_simulation *sim, ekl_diagnostic diagnostic, double value) {
    if (diagnostic == EKL_DIAGNOSTIC_MEMORY)
        return value + ekl_brownian_each_array(motion_of(sim), ekl_bytes_of);
    return diagnostic == EKL_DIAGNOSTIC_DEBYE_LENGTH ? sim->dlvo.in_use.debye_length : value;
}

static bool warn_of_splitting(const ekl_simulation *sim) {
    const langevin *state = sim->state;
    return state->split_steps > 100 + state->steps / 2 &&
           state->motion.rate * sim->units.time > 1 &&
           ekl_warn(
               sim->lattice,
               "most steps have to be split for stiff collisions, which those resolve badly; use "
               "a time_step well below %.3g s",
               1 / state->motion.rate);
}

/* Splitting comes too late for such a collision. */
static bool warn_of_landing(const ekl_simulation *sim) {
    const double limit = 8, parts = ((const langevin *)sim->state)->hardest_landing;
    return parts > limit &&
           ekl_warn(
               sim->lattice,
               "a step has ended deep in a contact, which throws the particles apart and heats "
               "them; use a time_step below %.3g s, or a wider contact_gap",
               sim->units.time / parts);
}

static bool warn_of_overlap(const ekl_simulation *sim) {
    const double limit = 0.25, overlap = motion_of(sim)->overlap;
    return overlap > limit * motion_of(sim)->forces.laws.smallest_radius &&
           overlap > 5 * motion_of(sim)->forces.laws.dlvo.contact_gap &&
           ekl_warn(
               sim->lattice,
               "a particle overlaps another or a wall by %.3g m; place them apart, or raise the "
               "contact_stiffness if they are under load",
               overlap * sim->lattice->spacing);
}

static ekl_warning_check *const warnings[] = {warn_of_splitting, warn_of_landing, warn_of_overlap,
                                              NULL};

const ekl_method_steps ekl_langevin = {.name = "langevin",
                                       .features = EKL_HAS_DLVO | EKL_HAS_HAMAKER |
                                                   EKL_HAS_GRAVITY | EKL_HAS_EQUILIBRATION,
                                       .adopt = adopt,
                                       .limit_step = limit_step,
                                       .find_forces = find_forces,
                                       .advance = advance,
                                       .publish = publish,
                                       .create = create,
                                       .destroy = destroy,
                                       .archive = ekl_point_forces_archive,
                                       .total_momentum = total_momentum,
                                       .potential_energy = potential_energy,
                                       .diagnose = diagnose,
                                       .warnings = warnings};
