#include "lb/fluid.h"

#include "lb/collide.h"
#include "lb/stream.h"
#include "lb/walls.h"

/* With this magic parameter a bounce-back wall lies half-way between cells, and a steady flow does
 * not depend on the lattice viscosity. */
static const double MAGIC = 3.0 / 16;

double ekl_fluid_magic(bool is_bgk, double viscosity) {
    return is_bgk ? 9 * viscosity * viscosity : MAGIC;
}

void ekl_fluid_set_viscosity(ekl_fluid *fluid, double viscosity) {
    fluid->even_rate = 1 / (3 * viscosity + 0.5);
    fluid->odd_rate = 1 / (ekl_fluid_magic(fluid->is_bgk, viscosity) / (3 * viscosity) + 0.5);
}

typedef struct {
    ekl_collision collision;
    ekl_row_kernel *collide;
    const ekl_wall_links *walls;
    bool any_face_slides;
} stepping;

static bool any_face_slides(const ekl_fluid *fluid) {
    double speeds = 0;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        speeds += ekl_norm(fluid->faces[face].velocity);
    return speeds > 0;
}

static void collide_with_row_force(const stepping *job, ekl_row row, ekl_tally *tally) {
    const ekl_row_force *source = job->collision.force->by_rows;
    ekl_fluid_force force = {.uniform = job->collision.force->uniform};
    ekl_collision collision = job->collision;
    collision.force = &force;
    collision.forced_lines = source->lend(source->context, row, force.local);
    job->collide(&collision, row, tally);
    if (collision.forced_lines)
        source->take_back(source->context, row, force.local);
}

static void step_row(const void *context, ekl_row row, ekl_tally *tally) {
    const stepping *job = context;
    if (job->walls->count)
        ekl_wall_links_remember(job->collision.before, job->walls, row);
    if (job->collision.force->by_rows)
        collide_with_row_force(job, row, tally);
    else
        job->collide(&job->collision, row, tally);
    if (job->walls->count)
        ekl_wall_links_receive(job->collision.before, job->walls, row, job->any_face_slides);
}

typedef struct {
    const stepping *job;
    ekl_rows waiting;
    ekl_tally tally;
} progress;

/* Takes up to `count` layers off one side of the rows that are still waiting. */
static void collide_layers(progress *step, int face, int64_t count) {
    const int axis = face / 2;
    ekl_rows *waiting = &step->waiting, taken = *waiting;
    if (count > waiting->high[axis] - waiting->low[axis])
        count = waiting->high[axis] - waiting->low[axis];
    if (face % 2)
        taken.low[axis] = waiting->high[axis] -= count;
    else
        taken.high[axis] = waiting->low[axis] += count;
    ekl_sweep_rows(step->job->collision.after->grid, taken, step_row, step->job, &step->tally);
}

/* The rows next to other blocks go first, and the rest collide while what those sent is under way.
 * Every row lies next to a cut across z, which therefore has to wait. */
static ekl_tally collide_and_pass(const ekl_fluid *fluid, const stepping *job) {
    const ekl_grid *grid = fluid->grid;
    progress step = {.job = job, .waiting = ekl_all_rows(grid)};
    for (int face = 0; face < 4; face++)
        if (ekl_grid_is_split(grid, face / 2))
            collide_layers(&step, face, 1);
    EKL_EACH_AXIS (axis) {
        if (axis == 2)
            collide_layers(&step, 0, grid->size[0]);
        if (!ekl_grid_is_split(grid, axis))
            continue;
        const ekl_passage passage = ekl_passage_start(fluid, axis);
        const bool saves_half = axis == 0 && ekl_grid_is_split(grid, 1);
        collide_layers(&step, 0, saves_half ? grid->size[0] / 2 : grid->size[0]);
        ekl_passage_finish(fluid, &passage);
    }
    return step.tally;
}

static ekl_row_kernel *kernel_for(const ekl_fluid *fluid) {
    return fluid->storage.is_single ? EKL_PICK(fluid->grid->cpu, ekl_collide_floats)
                                    : EKL_PICK(fluid->grid->cpu, ekl_collide_doubles);
}

double ekl_fluid_step(ekl_fluid *fluid, const ekl_fluid_force *force, const ekl_wall_links *walls) {
    const ekl_fluid before = *fluid;
    ekl_fluid_swap(fluid);
    const stepping job = {{&before, fluid, force, ekl_rows_wrap_themselves(fluid), NULL},
                          kernel_for(fluid),
                          walls,
                          any_face_slides(fluid)};
    ekl_tally tally = collide_and_pass(fluid, &job);
    ekl_stream_through_faces(fluid);
    ekl_wall_links_reflect(fluid, walls);
    ekl_comm_reduce(fluid->grid->comm, tally.sum, 1, tally.max, 1);
    return isfinite(tally.sum[0]) ? sqrt(tally.max[0]) : NAN;
}

ekl_moments ekl_fluid_moments(const ekl_fluid *fluid, int64_t cell) {
    ekl_moments moments = {.density = ekl_population(fluid, 0, cell)};
    for (int q = 1; q < EKL_Q; q += 2) {
        const double forth = ekl_population(fluid, q, cell),
                     back = ekl_population(fluid, q + 1, cell);
        moments.density += forth + back;
        ekl_accumulate(&moments.momentum, forth - back, ekl_link_vector(q));
    }
    return moments;
}

double ekl_fluid_foresee(const ekl_fluid *fluid, const ekl_fluid_force *driving, int64_t cell,
                         int q) {
    ekl_vec3 force = driving->uniform;
    for (int axis = 0; axis < 3 && driving->local[0]; axis++)
        force.at[axis] += driving->local[axis][cell];
    ekl_moments moments = ekl_fluid_moments(fluid, cell);
    ekl_accumulate(&moments.momentum, 0.5, force);
    const ekl_vec3 c = ekl_link_vector(q), u = moments.momentum;
    const double even_source =
        ekl_weight(q) * (9 * ekl_dot(c, u) * ekl_dot(c, force) - 3 * ekl_dot(u, force));
    const double odd_source = 3 * ekl_weight(q) * ekl_dot(c, force);
    const int back = ekl_opposite(q);
    const double own = ekl_population(fluid, q, cell) - ekl_equilibrium(q, moments);
    const double other = ekl_population(fluid, back, cell) - ekl_equilibrium(back, moments);
    return ekl_population(fluid, q, cell) + even_source + odd_source -
           fluid->even_rate * (own + other + even_source) / 2 -
           fluid->odd_rate * (own - other + odd_source) / 2;
}

void ekl_fluid_set_equilibrium(const ekl_fluid *fluid, int64_t cell, ekl_moments moments) {
    for (int q = 0; q < EKL_Q; q++)
        ekl_set_real(fluid->population[q], cell, ekl_equilibrium(q, moments));
}

typedef struct {
    const ekl_fluid *fluid;
    ekl_vec3 momentum;
} push;

static void push_row(const void *context, ekl_row row, ekl_tally *tally) {
    const push *job = context;
    (void)tally;
    EKL_EACH_LINK (q) {
        const double share = 3 * ekl_weight(q) * ekl_dot(ekl_link_vector(q), job->momentum);
        for (int64_t i = row.first; i < row.first + row.count; i++)
            ekl_add_to_real(job->fluid->population[q], i, share);
    }
}

void ekl_fluid_add_momentum(const ekl_fluid *fluid, ekl_vec3 momentum) {
    ekl_sweep_block(fluid->grid, push_row, &(push){fluid, momentum});
}

typedef struct {
    const ekl_fluid *fluid;
    double velocity, pressure, even, odd;
} rescaling;

/* What is out of equilibrium scales as in a steady flow, which therefore stays one: its even part
 * with the viscous stress, and its odd part with the gradient of that. */
static void rescale_row(const void *context, ekl_row row, ekl_tally *tally) {
    const rescaling *job = context;
    const ekl_reals *f = job->fluid->population;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const ekl_moments old = ekl_fluid_moments(job->fluid, i);
        const ekl_moments scaled = {job->pressure * old.density,
                                    ekl_scale(job->velocity, old.momentum)};
        double excess[EKL_Q];
        for (int q = 0; q < EKL_Q; q++)
            excess[q] = ekl_real_at(f[q], i) - ekl_equilibrium(q, old);
        for (int q = 0; q < EKL_Q; q++)
            ekl_set_real(f[q], i,
                         ekl_equilibrium(q, scaled) +
                             job->even * (excess[q] + excess[ekl_opposite(q)]) / 2 +
                             job->odd * (excess[q] - excess[ekl_opposite(q)]) / 2);
    }
}

void ekl_fluid_rescale(ekl_fluid *fluid, double velocity_factor, double pressure_factor,
                       double viscosity) {
    const double old_even = fluid->even_rate, old_odd = fluid->odd_rate;
    ekl_fluid_set_viscosity(fluid, viscosity);
    const double even = pressure_factor * (2 - old_even) / (2 - fluid->even_rate);
    const double odd = pressure_factor * old_odd / fluid->odd_rate;
    ekl_sweep_block(fluid->grid, rescale_row,
                    &(rescaling){fluid, velocity_factor, pressure_factor, even, odd});
}
