#include "coupling/beads/imposed_flow.h"

#include "coupling/beads/ggem.h"
#include "ggem/form.h"
#include "grid/blocks.h"

static const double ACCURATE_STRAIN = 0.01; /* in a step */
static const double ACCURATE_MOVE = 0.02;   /* past a fixed bead, in the smallest radius */

static const ekl_imposed_flow *flow_of(const ekl_simulation *sim) {
    return &ekl_ggem_of(sim)->options.imposed;
}

static double side_of(const ekl_lattice *lattice, int axis) {
    return (double)lattice->grid.shape[axis] * lattice->spacing;
}

/* Of the velocity's change along an axis. */
static double size_along(const double matrix[3][3], int axis) {
    return ekl_norm(ekl_vec(matrix[0][axis], matrix[1][axis], matrix[2][axis]));
}

/* In 1/s; at least the top rate of strain. */
static double top_rate(const ekl_lattice *lattice, const ekl_imposed_flow *flow) {
    double rate = 0;
    EKL_EACH_AXIS (axis)
        rate += size_along(flow->gradient, axis) +
                size_along(flow->waves, axis) * 2 * EKL_PI / side_of(lattice, axis);
    return rate;
}

static ekl_status check_incompressible(const ekl_imposed_flow *flow) {
    double trace = 0, size = 0;
    EKL_EACH_AXIS (axis) {
        if (flow->waves[axis][axis] != 0)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "shear_waves has %g m/s on its diagonal, which would compress the "
                            "fluid; give zero there",
                            flow->waves[axis][axis]);
        trace += flow->gradient[axis][axis];
        size += fabs(flow->gradient[axis][axis]);
    }
    if (fabs(trace) > 1e-12 * size)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the velocity_gradient has a trace of %g 1/s, which would compress the "
                        "fluid; give a diagonal that sums to zero",
                        trace);
    return EKL_OK;
}

ekl_status ekl_imposed_flow_check(const ekl_simulation *sim, const ekl_imposed_flow *flow) {
    const ekl_lattice *lattice = sim->lattice;
    const bool strains = top_rate(lattice, flow) > 0;
    EKL_TRY(check_incompressible(flow));
    if ((strains || ekl_norm(flow->velocity) > 0) && ekl_is_bounded(lattice))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "an imposed flow would pass through the walls; set it to zero, or use a "
                        "periodic box");
    if (strains && (lattice->species_count > 0 || ekl_ggem_of(sim)->options.pair_corrections))
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "a velocity_gradient or shear_waves do not act on %s; use one or the other",
                        lattice->species_count > 0 ? "species" : "pair_corrections");
    return EKL_OK;
}

void ekl_imposed_flow_limit_step(const ekl_simulation *sim, ekl_step_limits *limits) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    const double rate = top_rate(sim->lattice, flow_of(sim));
    const double speed = ekl_norm(flow_of(sim)->velocity) / sim->lattice->spacing;
    if (rate > 0)
        ekl_limit_step(limits, "the imposed shear", 1 / rate, INFINITY, ACCURATE_STRAIN / rate);
    if (speed > 0 && ggem->has_anchors)
        ekl_limit_step(limits, "", INFINITY, INFINITY,
                       ACCURATE_MOVE * ggem->pairs.laws.smallest_radius / speed);
}

/* Averaged over a bead, which by Faxen's law feels a little less of a wave. */
static ekl_vec3 flow_at(const ekl_simulation *sim, ekl_vec3 position, double radius) {
    const ekl_imposed_flow *flow = flow_of(sim);
    ekl_vec3 velocity = flow->velocity;
    EKL_EACH_AXIS (along) {
        const double side = side_of(sim->lattice, along), k = 2 * EKL_PI / side;
        double wave = size_along(flow->waves, along) > 0 ? sin(k * position.at[along]) : 0;
        if (wave != 0 && radius > 0)
            wave *= ekl_fluid_form_factor(ekl_ggem_of(sim)->options.kernel, radius, k);
        EKL_EACH_AXIS (axis)
            velocity.at[axis] += flow->gradient[axis][along] * (position.at[along] - side / 2) +
                                 flow->waves[axis][along] * wave;
    }
    return velocity;
}

ekl_vec3 ekl_imposed_flow_in(const ekl_simulation *sim, int64_t cell) {
    return flow_at(sim, ekl_scale(sim->lattice->spacing, ekl_centre_at(&sim->grid, cell)), 0);
}

/* The images do not slide, so a gradient is right only while each bead is nearer to every other
 * than to that one's images. Positions are not wrapped, so the group may cross the faces. */
static ekl_status check_spread(const ekl_simulation *sim) {
    double ends[2][3]; /* the highest, and the lowest negated */
    EKL_EACH_AXIS (axis) {
        ends[0][axis] = ends[1][axis] = -INFINITY;
        if (size_along(flow_of(sim)->gradient, axis) > 0)
            EKL_EACH_PARTICLE (particle, sim->lattice) {
                ends[0][axis] = fmax(ends[0][axis], particle->position.at[axis]);
                ends[1][axis] = fmax(ends[1][axis], -particle->position.at[axis]);
            }
    }
    ekl_comm_reduce(sim->grid.comm, NULL, 0, (double *)ends, 6);
    EKL_EACH_AXIS (axis)
        if (ends[0][axis] + ends[1][axis] > side_of(sim->lattice, axis) / 2)
            return EKL_FAIL(
                EKL_ERROR_UNSUPPORTED,
                "the beads spread over %.3g m in %c, and a velocity_gradient allows half "
                "the box, which is %.3g m; give unwrapped positions in a larger box, or "
                "use shear_waves",
                ends[0][axis] + ends[1][axis], "xyz"[axis], side_of(sim->lattice, axis) / 2);
    return EKL_OK;
}

static double carry(const void *context, size_t first, size_t end) {
    const ekl_ggem *ggem = ekl_ggem_of(context);
    for (size_t i = first; i < end; i++) {
        const ekl_particle *bead = ggem->pairs.points.particles[i];
        ekl_accumulate(&ggem->slip[i], 1, flow_at(context, bead->position, bead->radius));
    }
    return 0;
}

ekl_status ekl_imposed_flow_carry_beads(const ekl_simulation *sim) {
    const bool strains = top_rate(sim->lattice, flow_of(sim)) > 0;
    if (strains)
        EKL_TRY(check_spread(sim));
    if (strains || ekl_norm(flow_of(sim)->velocity) > 0)
        ekl_points_sweep(&ekl_ggem_of(sim)->pairs.points, sim, carry, sim);
    return EKL_OK;
}
