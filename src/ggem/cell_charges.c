#include "ggem/cell_charges.h"

#include "ggem/near_cells.h"

/* The cells give the centre of a Gaussian this wide to 0.005 of a cell. It is cut off at TAIL
 * widths, which is within a bead's radius or three cells. */
static const double LEAST_WIDTH = 0.55, TAIL = 4.2;

typedef struct {
    const ekl_cell_charges *charges;
    double scale;
    double *density;
    const double *potential;
} stamping;

static double width_of(const ekl_beads *beads, size_t bead) {
    return fmax(1 / (sqrt(2.0) * ekl_charge_xi(beads->radii[bead])), LEAST_WIDTH);
}

static double weight_of(const ekl_cell_charges *charges, size_t bead, int64_t cell,
                        ekl_vec3 offset) {
    const double width = width_of(charges->beads, bead);
    return charges->fluid_fraction[cell] *
           (exp(-ekl_dot(offset, offset) / (2 * width * width)) - exp(-TAIL * TAIL / 2));
}

static void add_weight(const void *context, size_t bead, int64_t cell, ekl_vec3 offset) {
    const ekl_cell_charges *charges = ((const stamping *)context)->charges;
    charges->totals[bead] += weight_of(charges, bead, cell, offset);
}

static double share_of(const ekl_cell_charges *charges, size_t bead, int64_t cell,
                       ekl_vec3 offset) {
    const double weight = weight_of(charges, bead, cell, offset);
    return weight > 0 ? weight / charges->totals[bead] : 0;
}

static void add_charge(const void *context, size_t bead, int64_t cell, ekl_vec3 offset) {
    const stamping *job = context;
    job->density[cell] += job->scale * job->charges->beads->charges[bead] *
                          share_of(job->charges, bead, cell, offset);
}

static void add_slope(const void *context, size_t bead, int64_t cell, ekl_vec3 offset) {
    const stamping *job = context;
    ekl_accumulate(&job->charges->slopes[bead], share_of(job->charges, bead, cell, offset),
                   ekl_field_in_cell(job->charges->beads->grid, job->potential, cell));
}

static void stamp(stamping job, ekl_cell_visitor *visit) {
    const ekl_beads *beads = job.charges->beads;
    for (size_t bead = 0; bead < beads->count; bead++)
        if (beads->charges[bead] != 0)
            ekl_visit_cells(beads, bead, TAIL * width_of(beads, bead), visit, &job);
}

ekl_status ekl_cell_charges_spread(ekl_cell_charges *charges, const ekl_beads *beads,
                                   const double *fluid_fraction, double scale, double *density) {
    EKL_RESERVE(charges->totals, beads->count, "the beads' charges");
    EKL_RESERVE(charges->slopes, beads->count, "the beads' charges");
    charges->beads = beads;
    charges->fluid_fraction = fluid_fraction;
    ekl_clear(charges->totals);
    stamp((stamping){.charges = charges}, add_weight);
    ekl_ghosts_total(beads->ghosts, charges->totals, sizeof(double), 1);
    ekl_clear(density);
    stamp((stamping){.charges = charges, .scale = scale, .density = density}, add_charge);
    return EKL_OK;
}

void ekl_cell_charges_add_field(const ekl_cell_charges *charges, const double *potential,
                                double scale, ekl_vec3 *fields) {
    ekl_clear(charges->slopes);
    stamp((stamping){.charges = charges, .potential = potential}, add_slope);
    ekl_ghosts_collect(charges->beads->ghosts, (double *)charges->slopes, sizeof(ekl_vec3), 3);
    for (size_t i = 0; i < charges->beads->owned; i++)
        ekl_accumulate(&fields[i], scale, charges->slopes[i]);
}
