#include "coupling/medium.h"

#include "coupling/shore.h"
#include "grid/halo.h"
#include "model/cuts.h"
#include "model/particles.h"

/* A tighter tie would swamp the source, against which the residual is measured. */
static const double SHORTEST_TIE = 0.01;

bool ekl_medium_is_uniform(const ekl_lattice *lattice) {
    for (int i = 0; i < lattice->boundaries.wall_count; i++) {
        const ekl_surface *wall = &lattice->boundaries.walls[i];
        if (ekl_is_electrode(wall) ||
            ekl_permittivity_ratio(lattice, wall->relative_permittivity) != 1)
            return false;
    }
    bool differs = false;
    EKL_EACH_PARTICLE (particle, lattice)
        differs |= ekl_permittivity_ratio(lattice, particle->relative_permittivity) != 1;
    return !ekl_comm_any(lattice->grid.comm, differs);
}

static const ekl_surface *wall_in(const ekl_lattice *lattice, int64_t cell) {
    const int32_t *labels = lattice->boundaries.wall_labels;
    return labels && labels[cell] ? ekl_surface_at(&lattice->boundaries, -labels[cell]) : NULL;
}

double ekl_wall_permittivity(const ekl_lattice *lattice, int64_t cell) {
    const ekl_surface *wall = wall_in(lattice, cell);
    if (!wall)
        return 1;
    return ekl_is_electrode(wall) ? 0
                                  : ekl_permittivity_ratio(lattice, wall->relative_permittivity);
}

double ekl_tie_to_electrode(const ekl_lattice *lattice, int64_t cell, int face) {
    const ekl_boundaries *boundaries = &lattice->boundaries;
    const double depth = boundaries->room ? ekl_depth_of_link(boundaries, cell, 1 + face) : 0.5;
    return ekl_wall_permittivity(lattice, cell) / fmax(depth, SHORTEST_TIE);
}

/* The two parts of a link in series. */
static double wall_conductance(const ekl_simulation *sim, int64_t cell, int axis) {
    const double here = ekl_wall_permittivity(sim->lattice, cell);
    const double there = ekl_wall_permittivity(sim->lattice, cell + sim->grid.stride[axis]);
    const double depth = ekl_shore_depth(sim, cell, axis);
    const double own_part = wall_in(sim->lattice, cell) ? 1 - depth : depth;
    return here > 0 && there > 0 ? here * there / (own_part * there + (1 - own_part) * here) : 0;
}

/* The electrode behind one face of the cell at `at`, or NULL. */
static const ekl_surface *electrode_behind(const ekl_simulation *sim, const int64_t at[3],
                                           int64_t cell, int face) {
    const ekl_surface *surface = ekl_is_at_end(&sim->grid, at, face)
                                     ? &sim->lattice->boundaries.faces[face]
                                     : wall_in(sim->lattice, cell - ekl_inward(&sim->grid, face));
    return surface && ekl_is_electrode(surface) ? surface : NULL;
}

static void map_walls_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_simulation *sim = context;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        double screening = ekl_wall_permittivity(sim->lattice, i) == 0;
        for (int face = 0; face < EKL_FACE_COUNT; face++)
            if (electrode_behind(sim, (int64_t[]){row.x, row.y, z}, i, face))
                screening += ekl_tie_to_electrode(sim->lattice, i, face);
        sim->potential.screening[i] = screening;
        EKL_EACH_AXIS (axis)
            sim->potential.conductance[axis][i] = wall_conductance(sim, i, axis);
    }
}

/* The share that lies in the sphere, of the link that starts `skip` cells along an axis. */
static double share_of_link(const ekl_body *body, const ekl_near_cell *cell, int axis, int skip) {
    const double along = cell->offset.at[axis], radius = body->sphere.radius;
    const double half_chord2 =
        radius * radius - ekl_dot(cell->offset, cell->offset) + along * along;
    if (half_chord2 <= 0)
        return 0;
    const double half_chord = sqrt(half_chord2);
    return fmax(fmin(along + skip + 1, half_chord) - fmax(along + skip, -half_chord), 0);
}

/* The arithmetic less the harmonic mean over a cut link, where the sphere has 1 and the solvent
 * has `contrast`. */
static double gap_between_means(double share, double contrast) {
    if (share == 1)
        return 0;
    return share * (1 - share) * (1 - contrast) * (1 - contrast) / (1 - share + contrast * share);
}

/* The field runs round a sphere of low permittivity, so the parts of a face act side by side. It
 * runs into one of high permittivity, so the parts of a link act in series. Each rule is the
 * second-order one for its limit, the insulator and the conductor. But each makes the inside a
 * little too small, by the gap between the two means. The next link inwards makes up for that: it
 * resists more in the first case, and conducts more in the second. */
static double body_factor(const ekl_body *body, const ekl_near_cell *cell, int axis) {
    const bool is_low = body->permittivity < 1;
    const double contrast = is_low ? body->permittivity : 1 / body->permittivity;
    const double inside =
        is_low ? cell->face_covered[2 * axis + 1] : share_of_link(body, cell, axis, 0);
    if (inside == 0)
        return 1;
    const double stretch = 1 + gap_between_means(share_of_link(body, cell, axis, -1), contrast) +
                           gap_between_means(share_of_link(body, cell, axis, +1), contrast);
    const double mean = 1 - inside + inside * contrast / stretch;
    return is_low ? mean : 1 / mean;
}

/* The cells of a body with a zeta potential are cut off, like those of an electrode. */
static double zeta_factor(const ekl_simulation *sim, const ekl_body *body,
                          const ekl_near_cell *cell, int axis) {
    const int32_t *occupant = sim->flow.occupant + cell->index, label = ekl_label_of(body);
    return occupant[0] != label && occupant[sim->grid.stride[axis]] != label;
}

/* A footprint holds all that the body touched a step ago. */
static bool map_bodies(const ekl_simulation *sim) {
    double *const *conductance = sim->potential.conductance;
    bool any = false;
    EKL_EACH_BODY (body, &sim->bodies)
        any |= body->permittivity != 1 || ekl_holds_zeta(body);
    if (!ekl_comm_any(sim->grid.comm, any))
        return false;
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            EKL_EACH_AXIS (axis)
                conductance[axis][cell->index] = wall_conductance(sim, cell->index, axis);
    EKL_EACH_BODY (body, &sim->bodies)
        EKL_EACH_CELL (cell, &body->footprint)
            EKL_EACH_AXIS (axis)
                conductance[axis][cell->index] *= ekl_holds_zeta(body)
                                                      ? zeta_factor(sim, body, cell, axis)
                                                      : body_factor(body, cell, axis);
    return true;
}

bool ekl_medium_map(ekl_simulation *sim) {
    const bool all = !sim->potential.medium_is_current;
    if (all)
        ekl_sweep_block(&sim->grid, map_walls_row, sim);
    sim->potential.medium_is_current = true;
    if (!(all || sim->bodies_have_moved || sim->ions_in_equilibrium) || !(map_bodies(sim) || all))
        return false;
    EKL_EACH_AXIS (axis)
        ekl_halo_exchange(&sim->grid, sim->potential.conductance[axis]);
    return true;
}

typedef struct {
    const ekl_simulation *sim;
    double *source;
    ekl_vec3 field;
} driving;

static void add_electrodes(const driving *job, const int64_t at[3], int64_t cell) {
    const ekl_lattice *lattice = job->sim->lattice;
    if (ekl_wall_permittivity(lattice, cell) == 0) {
        job->source[cell] = ekl_held_potential(job->sim, wall_in(lattice, cell));
        return;
    }
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const ekl_surface *electrode = electrode_behind(job->sim, at, cell, face);
        if (electrode)
            job->source[cell] +=
                ekl_tie_to_electrode(lattice, cell, face) * ekl_held_potential(job->sim, electrode);
    }
}

/* The applied field passes faces of the box, and electrodes, as it would pass the solvent. */
static double polarisation(const driving *job, const int64_t at[3], int64_t cell, int axis) {
    const ekl_grid *grid = &job->sim->grid;
    const double *conductance = job->sim->potential.conductance[axis] + cell;
    const double below = ekl_is_at_end(grid, at, 2 * axis) ? 0 : conductance[-grid->stride[axis]];
    const double above = ekl_is_at_end(grid, at, 2 * axis + 1) ? 0 : *conductance;
    return job->field.at[axis] * ((below > 0 ? below : 1) - (above > 0 ? above : 1));
}

static void add_sources_row(const void *context, ekl_row row, ekl_tally *tally) {
    const driving *job = context;
    (void)tally;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const int64_t at[3] = {row.x, row.y, z};
        EKL_EACH_AXIS (axis)
            if (job->field.at[axis] != 0)
                job->source[i] += polarisation(job, at, i, axis);
        if (job->sim->potential.screening[i] > 0)
            add_electrodes(job, at, i);
    }
}

void ekl_medium_add_sources(const ekl_simulation *sim, double *source) {
    const ekl_vec3 field = sim->ions_in_equilibrium ? ekl_vec(0, 0, 0) : ekl_uniform_field(sim);
    ekl_sweep_block(&sim->grid, add_sources_row, &(driving){sim, source, field});
}
