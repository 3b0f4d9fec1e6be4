/* Surface sites in a steady state exchange nothing, so they are in equilibrium with their film. */
#include "steady/ions.h"

#include "coupling/potential.h"
#include "coupling/regulation.h"
#include "coupling/suspension.h"
#include "electrokinetics/skin.h"
#include "model/particles.h"

/* Odds must stay finite. */
static const double LEAST_SHARE = 1e-15;

static double clamped(double bound) {
    return fmin(fmax(bound, LEAST_SHARE), 1 - LEAST_SHARE);
}

size_t ekl_patch_count(const ekl_simulation *sim) {
    const ekl_lattice *lattice = sim->lattice;
    return ekl_any_regulation(lattice) ? lattice->boundaries.facet_count + sim->bodies.count : 0;
}

/* Of the solutes in a cell: the inverse square of the Debye length there. */
static double screening_in(const ekl_simulation *sim, int64_t cell) {
    double strength = 0;
    EKL_EACH_SOLUTE (solute, &sim->ions.solutes)
        strength += solute->valence * solute->valence * solute->concentration[cell];
    return ekl_poisson_coupling(sim->lattice) * strength;
}

/* A surface, with lengths in cells. */
typedef struct {
    const ekl_regulation *regulation;
    int64_t cell;
    double share, area, curvature, bound;
    ekl_film film;
} surface;

/* What the sites bind repels the rest, through the capacitance of the double layer. */
static ekl_patch patch_of(const ekl_simulation *sim, surface on) {
    const ekl_solute *solute = ekl_regulating_solute(sim, on.regulation);
    const ekl_sites sites = ekl_sites_of(sim->lattice, on.regulation, on.area, on.bound);
    if (!(on.share * sites.amount > 0 && on.film.volume > 0))
        return (ekl_patch){0};
    const double bound = clamped(on.bound);
    const double depth = 1 / (sqrt(screening_in(sim, on.cell)) + on.curvature);
    const double repulsion = solute->valence * solute->valence * bound * (1 - bound) *
                             ekl_poisson_coupling(sim->lattice) * sites.amount / on.area * depth;
    const double odds = on.film.amount / on.film.volume / sites.dissociation_constant;
    return (ekl_patch){.solute = (size_t)(solute - sim->ions.solutes.members),
                       .cell = on.cell,
                       .share = on.share,
                       .amount = on.share * sites.amount,
                       .bound = bound,
                       .excess = log(fmax(odds, LEAST_SHARE * LEAST_SHARE) * (1 - bound) / bound) -
                                 on.film.drop,
                       .compliance = 1 / (1 + repulsion)};
}

static ekl_patch patch_of_facet(const ekl_simulation *sim, const ekl_facet *facet) {
    const ekl_chemistry *chemistry =
        &ekl_surface_at(&sim->lattice->boundaries, facet->surface)->chemistry;
    if (!ekl_is_regulated(chemistry))
        return (ekl_patch){0};
    const ekl_solute *solute = ekl_regulating_solute(sim, &chemistry->regulation);
    const int axis = facet->face / 2;
    const double side = (double)sim->grid.shape[axis];
    return patch_of(sim, (surface){&chemistry->regulation, facet->cell, 1, facet->area, 1 / side,
                                   facet->bound, ekl_film_at_facet(sim, solute, facet)});
}

/* Each block that a body reaches has a patch of it, by its share of the fluid round the body. The
 * patch goes by the open cell that is nearest to the surface. */
static void divide_bodies(const ekl_simulation *sim, ekl_patch *patches) {
    EKL_EACH_BODY (body, &sim->bodies) {
        ekl_patch *patch = &patches[body - sim->bodies.members];
        double least = INFINITY;
        *patch = (ekl_patch){0};
        EKL_EACH_CELL (cell, &body->footprint) {
            const double fraction = sim->lattice->fluid_fraction[cell->index];
            const double height = fabs(ekl_norm(cell->offset) - body->sphere.radius);
            patch->share += height < 1 ? fraction : 0;
            if (height < least && fraction > 0)
                least = height, patch->cell = cell->index;
        }
        body->sum.value = patch->share;
    }
    EKL_TOTAL(&sim->bodies, sum.value);
    EKL_EACH_BODY (body, &sim->bodies)
        if (body->sum.value > 0)
            patches[body - sim->bodies.members].share /= body->sum.value;
}

static ekl_patch patch_of_body(const ekl_simulation *sim, const ekl_body *body, ekl_patch part) {
    const ekl_chemistry *chemistry = &sim->lattice->sets[body->set]->chemistry;
    if (!ekl_is_regulated(chemistry))
        return (ekl_patch){0};
    const double radius = body->sphere.radius;
    const ekl_film film =
        ekl_skin_as_film(ekl_regulating_solute(sim, &chemistry->regulation), body);
    return patch_of(sim, (surface){&chemistry->regulation, part.cell, part.share,
                                   ekl_sphere_area(radius), 1 / radius, body->bound, film});
}

static void amounts_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_solutes *solutes = context;
    (void)tally;
    EKL_EACH_SOLUTE (solute, solutes)
        for (int64_t i = row.first; i < row.first + row.count; i++)
            solute->amount[i] = solute->concentration[i] * solutes->fluid_fraction[i];
}

void ekl_patches_linearise(const ekl_steady_ions *ions) {
    const ekl_simulation *sim = ions->sim;
    const ekl_lattice *lattice = sim->lattice;
    if (!ekl_any_regulation(lattice))
        return;
    ekl_sweep_block(&sim->grid, amounts_row, &sim->ions.solutes);
    ekl_patch *patch = ions->patches;
    EKL_EACH_FACET (facet, &lattice->boundaries)
        *patch++ = patch_of_facet(sim, facet);
    divide_bodies(sim, patch);
    ekl_regulation_survey(sim);
    EKL_EACH_BODY (body, &sim->bodies) {
        *patch = patch_of_body(sim, body, *patch);
        patch++;
    }
}

/* By a change of the log odds. */
static double moved(double bound, double change) {
    if (change == 0)
        return bound;
    const double inside = clamped(bound), gain = expm1(fmin(change, 2 * EKL_STEADY_STRIDE));
    return clamped(inside + inside * (1 - inside) * gain / (1 + inside * gain));
}

void ekl_patches_move(const ekl_steady_ions *ions) {
    ekl_simulation *sim = ions->sim;
    const ekl_lattice *lattice = sim->lattice;
    if (!ekl_any_regulation(lattice))
        return;
    const double *change = ekl_sites_move(ions)->values;
    EKL_EACH_FACET (facet, &lattice->boundaries)
        facet->bound = moved(facet->bound, *change++);
    const ekl_patch *patch = ions->patches + lattice->boundaries.facet_count;
    EKL_EACH_BODY (body, &sim->bodies)
        body->sum.value = (patch++)->share * *change++;
    EKL_TOTAL(&sim->bodies, sum.value);
    EKL_EACH_OWN_PAIR (particle, body, sim) {
        const ekl_regulation *regulation = &lattice->sets[each_set]->chemistry.regulation;
        const double before = ekl_site_charge(regulation, particle);
        particle->bound = moved(particle->bound, body->sum.value);
        particle->charge += ekl_site_charge(regulation, particle) - before;
    }
    ekl_suspension_read(sim);
}
