#include "coupling/ions.h"

#include "coupling/reservoirs.h"
#include "coupling/shore.h"
#include "coupling/suspension.h"
#include "electrokinetics/advect.h"
#include "electrokinetics/cut_cells.h"
#include "electrokinetics/displace.h"
#include "electrokinetics/flux.h"
#include "electrokinetics/stretch.h"
#include "grid/halo.h"
#include "model/species.h"
#include "particles/nearby.h"

/* Brings species of opposite valence next to each other, which the flux kernel takes together. */
static void pair_up(const ekl_lattice *lattice, size_t *order) {
    const size_t count = lattice->species_count;
    for (size_t i = 0; i < count; i++)
        order[i] = i;
    for (size_t i = 0; i + 1 < count; i++)
        for (size_t j = i + 1; j < count; j++)
            if (lattice->species[order[j]]->valence == -lattice->species[order[i]]->valence) {
                const size_t partner = order[j];
                order[j] = order[++i];
                order[i] = partner;
                break;
            }
}

ekl_status ekl_ions_build(ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_solutes *solutes = &sim->ions.solutes;
    solutes->grid = &sim->grid;
    solutes->face_links_only = ekl_is_bounded(lattice);
    if (!lattice->fluid_fraction)
        return EKL_OK;
    if (!solutes->nearby)
        EKL_ALLOCATE(solutes->nearby, sim->grid.length, "the map of cells near solids");
    if (lattice->species_count == 0)
        return EKL_OK;
    EKL_EACH_AXIS (axis)
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "the force on the fluid", &solutes->flow[axis]));
    if (sim->ions_in_equilibrium)
        return EKL_OK;
    EKL_RESERVE(solutes->members, lattice->species_count, "the solutes");
    EKL_RESERVE(sim->ions.species, lattice->species_count, "the solutes");
    EKL_RESERVE(sim->ions.wetting, ekl_surface_count(&lattice->boundaries), "the surfaces' areas");
    solutes->count = lattice->species_count;
    pair_up(lattice, sim->ions.species);
    EKL_EACH_SOLUTE (solute, solutes)
        EKL_TRY(ekl_grid_ensure_field(&sim->grid, "a solute's amounts", &solute->amount));
    if (lattice->boundaries.wall_count == 0)
        return EKL_OK;
    return ekl_ledges_find(&sim->grid, sim->flow.occupant, &sim->ions.ledges);
}

void ekl_ions_place(ekl_simulation *sim) {
    if (!sim->flow.occupant)
        return;
    /* A step that failed on some rank may have left these behind. */
    for (size_t i = 0; i < sim->lattice->species_count; i++)
        ekl_halo_exchange_with_others(&sim->grid, sim->lattice->species[i]->concentration);
    if (sim->lattice->fluid_fraction)
        ekl_halo_exchange_with_others(&sim->grid, sim->lattice->fluid_fraction);
    ekl_mark_near_walls(&sim->grid, sim->flow.occupant, ekl_is_bounded(sim->lattice),
                        sim->ions.solutes.nearby);
    ekl_mark_near_bodies(&sim->bodies, sim->ions.solutes.nearby);
}

static void read_model(ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    ekl_solutes *solutes = &sim->ions.solutes;
    for (size_t i = 0; i < solutes->count; i++) {
        const ekl_species *species = lattice->species[sim->ions.species[i]];
        solutes->members[i].valence = species->valence;
        solutes->members[i].diffusivity = species->diffusivity / ekl_unit_diffusivity(sim->units);
        solutes->members[i].concentration = species->concentration;
    }
    solutes->fluid_fraction = lattice->fluid_fraction;
    solutes->span = 1;
    solutes->whole_cells = lattice->whole_cells;
    solutes->potential = sim->potential.values;
    solutes->applied_field = ekl_uniform_field(sim);
    solutes->force_per_gradient = ekl_force_per_gradient(sim);
}

void ekl_ions_diffuse(ekl_simulation *sim) {
    ekl_ions *ions = &sim->ions;
    read_model(sim);
    if (ions->solutes.count == 0)
        return;
    const ekl_tally tally = ekl_sweep_tiles(&sim->grid, EKL_FLUX_TILE_X, EKL_FLUX_TILE_Y,
                                            EKL_PICK(sim->grid.cpu, ekl_flux_tile), &ions->solutes);
    ions->total_friction = ekl_vec_from(tally.sum);
    ions->deficit = isfinite(ekl_norm(ions->total_friction)) ? tally.max[0] : NAN;
    ions->steepest_drop = 2 * sqrt(tally.max[1]);
    ekl_reservoirs_exchange(sim);
}

double ekl_ions_longest_span(const ekl_simulation *sim) {
    const double most_lost = 0.9;
    if (sim->ions.solutes.count == 0)
        return INFINITY;
    const ekl_tally loss =
        ekl_sweep(&sim->grid, EKL_PICK(sim->grid.cpu, ekl_loss_row), &sim->ions.solutes);
    return loss.max[0] > 0 ? floor(most_lost / loss.max[0]) : INFINITY;
}

void ekl_ions_stretch(ekl_simulation *sim, double span) {
    ekl_solutes *solutes = &sim->ions.solutes;
    if (span == 1 || solutes->count == 0)
        return;
    solutes->span = span;
    ekl_sweep_block(&sim->grid, EKL_PICK(sim->grid.cpu, ekl_stretch_row), solutes);
    EKL_EACH_SOLUTE (solute, solutes)
        solute->diffusivity *= span;
}

ekl_status ekl_ions_check(const ekl_simulation *sim) {
    if (sim->ions.deficit == 0)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_UNSTABLE,
                    "step %lld would take a concentration to %g mol/m^3, with up to %.3g kT across "
                    "a link; %suse a time_step below %g s, or a finer spacing",
                    (long long)sim->clock.step + 1, -sim->ions.deficit, sim->ions.steepest_drop,
                    sim->ions.solutes.central ? "take the Scharfetter-Gummel flux, " : "",
                    sim->units.time / 2);
}

/* Held particles stand for a system that drifts as a whole, so the solutes go by their frame. */
static ekl_vec3 frame_velocity(const ekl_simulation *sim) {
    ekl_vec3 frame = {0};
    if (!sim->holds_particles)
        return frame;
    EKL_EACH_OWN_BODY (body, &sim->bodies)
        ekl_accumulate(&frame, 1 / (double)sim->bodies.total, body->velocity);
    return ekl_comm_sum_vector(sim->grid.comm, frame);
}

typedef struct {
    const ekl_solutes *solutes;
    ekl_vec3 frame;
} frame_shift;

static void shift_frame_row(const void *context, ekl_row row, ekl_tally *tally) {
    const frame_shift *job = context;
    (void)tally;
    EKL_EACH_AXIS (axis)
        for (int64_t i = row.first; i < row.first + row.count; i++)
            job->solutes->flow[axis][i] -= job->frame.at[axis];
}

/* Nothing is carried through a wall, or a face that the fluid cannot pass. */
static void stop_at_walls(const ekl_simulation *sim) {
    const ekl_boundaries *boundaries = &sim->lattice->boundaries;
    EKL_EACH_FACET (facet, boundaries) {
        double *u = &sim->ions.solutes.flow[facet->face / 2][facet->cell];
        if ((facet->face % 2 ? *u > 0 : *u < 0) &&
            ekl_surface_at(boundaries, facet->surface)->flow != EKL_FLOW_OPEN)
            *u = 0;
    }
}

void ekl_ions_advect(ekl_simulation *sim) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    if (solutes->count == 0)
        return;
    const ekl_vec3 frame = frame_velocity(sim);
    if (ekl_dot(frame, frame) > 0)
        ekl_sweep_block(&sim->grid, shift_frame_row, &(frame_shift){solutes, frame});
    ekl_cut_cells_steer(solutes, &sim->bodies, sim->flow.occupant, frame);
    ekl_shore_steer(sim);
    stop_at_walls(sim);
    EKL_EACH_AXIS (axis)
        ekl_halo_exchange_with_others(&sim->grid, solutes->flow[axis]);
    EKL_EACH_SOLUTE (solute, solutes)
        ekl_halo_exchange_with_others(&sim->grid, solute->amount);
    ekl_reservoirs_fill_halos(sim);

    ekl_sweep_block(&sim->grid, EKL_PICK(sim->grid.cpu, ekl_advect_row), solutes);
    ekl_ledges_take_back(solutes, &sim->ions.ledges, sim->flow.occupant);
    ekl_shore_dilute(sim);
    ekl_cut_cells_recover(solutes, &sim->bodies, sim->flow.occupant, ekl_suspension_moves(sim),
                          sim->scratch);
}

void ekl_ions_displace(ekl_simulation *sim) {
    const ekl_solutes *solutes = &sim->ions.solutes;
    if (sim->bodies.total)
        ekl_displace_solutes(solutes, &sim->bodies, sim->bodies_have_moved, sim->flow.occupant,
                             sim->scratch);
    if (sim->bodies_have_moved)
        ekl_mark_near_bodies(&sim->bodies, solutes->nearby);
    EKL_EACH_SOLUTE (solute, solutes)
        ekl_halo_exchange(&sim->grid, solute->concentration);
}

void ekl_ions_follow_bodies(const ekl_simulation *sim) {
    ekl_update_fluid_fraction(&sim->bodies, sim->flow.occupant, sim->ions.solutes.room, false,
                              sim->lattice->fluid_fraction);
    ekl_halo_exchange(&sim->grid, sim->lattice->fluid_fraction);
}
