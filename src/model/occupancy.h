/* The room that walls and particles leave to the solutes, and what happens to the solutes when the
 * host changes it. */
#ifndef EKL_MODEL_OCCUPANCY_H
#define EKL_MODEL_OCCUPANCY_H

#include "grid/ghosts.h"
#include "model/particles.h"

/* Gives the lattice its fluid fraction and facets, and every species its concentration field. */
ekl_status ekl_lattice_ensure_fields(ekl_lattice *lattice);

typedef enum { EKL_KEEP_CONCENTRATIONS, EKL_KEEP_AMOUNTS } ekl_keep;

/* Brings the fields, if there are any, into line with the walls, the particles and whole_cells. A
 * cell that opens takes the concentration of its neighbours. To keep an amount, the species is then
 * scaled as a whole. A failure changes nothing. */
ekl_status ekl_lattice_remap(ekl_lattice *lattice, ekl_keep keep);

/* Each keeps the amounts. The first shuts the solutes out of the particles, by partial volumes or
 * whole cells, and the second lets them in. */
ekl_status ekl_lattice_use_whole_cells(ekl_lattice *lattice, bool whole_cells);
ekl_status ekl_lattice_fill_particles(ekl_lattice *lattice);

/* In m^3. */
double ekl_fluid_volume(const ekl_lattice *lattice);

/* The sum of field * fluid volume over all cells. The lattice must have fields. */
double ekl_integrate_over_fluid(const ekl_lattice *lattice, const double *field);

/* With all ranks: lists the spheres of these sets that come within `margin` cells of this block,
 * with their true radii. */
ekl_status ekl_find_spheres(ekl_particles *const *sets, size_t count, const ekl_grid *grid,
                            double margin, ekl_ghosts *found);

static inline ekl_sphere ekl_sphere_of(const ekl_lattice *lattice, const ekl_particle *particle) {
    const ekl_vec3 at = particle->position;
    const double h = lattice->spacing;
    return (ekl_sphere){ekl_vec(at.x / h, at.y / h, at.z / h), particle->radius / h};
}

#endif
