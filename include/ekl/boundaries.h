/* The faces of the box, the walls inside it, and the chemistry of surfaces.
 *
 * Faces and walls are both surfaces, and go by number: an ekl_face, or what adding the wall gave.
 * A setting that contradicts another of the same surface is refused with EKL_ERROR_SETUP. Those
 * that a later call could still mend, such as one periodic face of a pair, are left to a solver. */
#ifndef EKL_BOUNDARIES_H
#define EKL_BOUNDARIES_H

#include "shape.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ekl_face {
    EKL_FACE_X_LOW = 0,
    EKL_FACE_X_HIGH = 1,
    EKL_FACE_Y_LOW = 2,
    EKL_FACE_Y_HIGH = 3,
    EKL_FACE_Z_LOW = 4,
    EKL_FACE_Z_HIGH = 5
} ekl_face;

#define EKL_FIRST_WALL 6

typedef enum ekl_face_flow {
    EKL_FLOW_PERIODIC = 0, /* the default, for ions and the potential too */
    EKL_FLOW_NO_SLIP = 1,
    EKL_FLOW_FREE_SLIP = 2,
    EKL_FLOW_OPEN = 3 /* fluid passes, at a given pressure */
} ekl_face_flow;

typedef enum ekl_face_ions {
    EKL_IONS_CLOSED = 0,   /* the default */
    EKL_IONS_RESERVOIR = 1 /* at 0 V, unless the face is given a potential or a charge */
} ekl_face_ions;

/* ---- Faces. Set the flow first: a periodic face takes nothing else. ---- */

/* What the fluid does at this face. EKL_ERROR_SETUP if it starts or stops being periodic while the
 * shape of a wall sticks out through it. */
EKL_API ekl_status ekl_face_set_flow(ekl_lattice *lattice, ekl_face face, ekl_face_flow flow);
EKL_API ekl_status ekl_face_get_flow(const ekl_lattice *lattice, ekl_face face,
                                     ekl_face_flow *flow);

/* Makes the face periodic again, and drops all that it was given. */
EKL_API ekl_status ekl_face_reset(ekl_lattice *lattice, ekl_face face);

/* In m/s, within the plane of a no-slip face; otherwise EKL_ERROR_SETUP. */
EKL_API ekl_status ekl_face_set_velocity(ekl_lattice *lattice, ekl_face face,
                                         const double velocity[3]);
EKL_API ekl_status ekl_face_get_velocity(const ekl_lattice *lattice, ekl_face face,
                                         double velocity[3]);

/* In Pa, on an open face. Only differences matter. */
EKL_API ekl_status ekl_face_set_pressure(ekl_lattice *lattice, ekl_face face, double pressure);
EKL_API ekl_status ekl_face_get_pressure(const ekl_lattice *lattice, ekl_face face,
                                         double *pressure);

/* Closing a reservoir drops the concentrations that it had of its own. */
EKL_API ekl_status ekl_face_set_ions(ekl_lattice *lattice, ekl_face face, ekl_face_ions ions);
EKL_API ekl_status ekl_face_get_ions(const ekl_lattice *lattice, ekl_face face,
                                     ekl_face_ions *ions);

/* What a reservoir holds (mol/m^3). It follows the species' bulk concentration until set.
 * EKL_ERROR_SETUP on a face that is closed to ions. */
EKL_API ekl_status ekl_face_set_concentration(ekl_lattice *lattice, ekl_face face,
                                              const ekl_species *species, double concentration);
EKL_API ekl_status ekl_face_get_concentration(const ekl_lattice *lattice, ekl_face face,
                                              const ekl_species *species, double *concentration);

/* ---- Walls: at rest, no-slip and closed to ions. Set the faces first. ---- */

/* The wall holds the cells whose centres lie in the shape, unless an earlier wall does. The
 * concentrations elsewhere are kept. EKL_ERROR_SETUP if it would hold no cell, leave no fluid or
 * cover a particle. `wall` receives its number, and may be NULL. */
EKL_API ekl_status ekl_lattice_add_wall(ekl_lattice *lattice, const ekl_shape *shape, int *wall);

/* The same from one byte for each cell, [x][y][z]: 1 for solid and 0 for fluid. */
EKL_API ekl_status ekl_lattice_add_voxel_wall(ekl_lattice *lattice, const uint8_t *solid,
                                              size_t length, int *wall);

/* The walls' numbers run on from EKL_FIRST_WALL, in the order in which they were added. */
EKL_API ekl_status ekl_lattice_get_wall_count(const ekl_lattice *lattice, size_t *count);

/* For each cell, the number of the wall that holds it, or zero. */
EKL_API ekl_status ekl_lattice_get_wall_map(const ekl_lattice *lattice, int32_t *walls,
                                            size_t length);

/* The solvent's until set. */
EKL_API ekl_status ekl_wall_set_relative_permittivity(ekl_lattice *lattice, int wall, double value);
EKL_API ekl_status ekl_wall_get_relative_permittivity(const ekl_lattice *lattice, int wall,
                                                      double *value);

/* ---- Faces and walls alike ---- */

/* In C/m^2 of true area; zero until set. It replaces a pattern or a potential. The getter gives
 * NaN while the surface has one of those. */
EKL_API ekl_status ekl_surface_set_charge_density(ekl_lattice *lattice, int surface,
                                                  double density);
EKL_API ekl_status ekl_surface_get_charge_density(const ekl_lattice *lattice, int surface,
                                                  double *density);

/* A charge density (C/m^2) that varies. For a face, one value for each of its cells, C-ordered over
 * the other two axes. For a wall, one for each cell of the box, of which those count that the wall
 * holds. The getter serves a uniform density too. */
EKL_API ekl_status ekl_surface_set_charge_pattern(ekl_lattice *lattice, int surface,
                                                  const double *densities, size_t length);
EKL_API ekl_status ekl_surface_get_charge_pattern(const ekl_lattice *lattice, int surface,
                                                  double *densities, size_t length);

/* Makes the surface an electrode at this steady potential (V), and drops its charge. The getter
 * gives NaN for a surface whose potential is not fixed. */
EKL_API ekl_status ekl_surface_set_potential(ekl_lattice *lattice, int surface, double potential);
EKL_API ekl_status ekl_surface_get_potential(const ekl_lattice *lattice, int surface,
                                             double *potential);

/* Adds amplitude * sin(2 pi frequency t + phase) to it (V, Hz, rad). A surface that was no
 * electrode becomes one, with a steady part of 0 V. */
EKL_API ekl_status ekl_surface_set_alternating_potential(ekl_lattice *lattice, int surface,
                                                         double amplitude, double frequency,
                                                         double phase);
EKL_API ekl_status ekl_surface_get_alternating_potential(const ekl_lattice *lattice, int surface,
                                                         double *amplitude, double *frequency,
                                                         double *phase);

/* What the surface gives off into the fluid (mol/m^2/s); negative for what it takes up. Unless it
 * is an electrode, it keeps the opposite of the charge that it gives off. */
EKL_API ekl_status ekl_surface_set_flux(ekl_lattice *lattice, int surface,
                                        const ekl_species *species, double flux);
EKL_API ekl_status ekl_surface_get_flux(const ekl_lattice *lattice, int surface,
                                        const ekl_species *species, double *flux);

/* Charge regulation: `site_density` sites (1/m^2), of valence `site_valence` when empty, each bind
 * one ion of `species`. With c its concentration at the surface and K the dissociation constant
 * (mol/m^3), the bound fraction is theta = c / (K + c), and the sites add
 * e * site_density * (site_valence + valence * theta) to the given charge density. Theta starts at
 * equilibrium with the bulk concentration. A NULL species removes the regulation, and is what the
 * getter gives, with zeros, where there is none. */
EKL_API ekl_status ekl_surface_set_regulation(ekl_lattice *lattice, int surface,
                                              const ekl_species *species, double site_density,
                                              int site_valence, double dissociation_constant);
EKL_API ekl_status ekl_surface_get_regulation(const ekl_lattice *lattice, int surface,
                                              ekl_species **species, double *site_density,
                                              int *site_valence, double *dissociation_constant);

/* The true area (m^2) that faces cells free of walls. */
EKL_API ekl_status ekl_surface_get_area(const ekl_lattice *lattice, int surface, double *area);

/* The present charge (C): given, regulated and gained through fluxes. NaN for an electrode, whose
 * charge only a solver knows. */
EKL_API ekl_status ekl_surface_get_charge(const ekl_lattice *lattice, int surface, double *charge);

/* Theta, averaged over the area; NaN without regulation. */
EKL_API ekl_status ekl_surface_get_bound_fraction(const ekl_lattice *lattice, int surface,
                                                  double *fraction);

/* ---- The same chemistry on a set of particles ---- */

/* `cap_flux` (mol/m^2/s) within `half_angle` (rad, 0 to pi) of the body's +x axis, which turns with
 * the orientation, and `rest_flux` elsewhere. */
EKL_API ekl_status ekl_particles_set_flux(ekl_particles *particles, const ekl_species *species,
                                          double cap_flux, double rest_flux, double half_angle);
EKL_API ekl_status ekl_particles_get_flux(const ekl_particles *particles,
                                          const ekl_species *species, double *cap_flux,
                                          double *rest_flux, double *half_angle);

/* As ekl_surface_set_regulation, with one theta for each particle. Its charge follows from that, in
 * place of a given charge or zeta potential, and stays as it is when the regulation is removed. */
EKL_API ekl_status ekl_particles_set_regulation(ekl_particles *particles,
                                                const ekl_species *species, double site_density,
                                                int site_valence, double dissociation_constant);
EKL_API ekl_status ekl_particles_get_regulation(const ekl_particles *particles,
                                                ekl_species **species, double *site_density,
                                                int *site_valence, double *dissociation_constant);

/* Theta of each particle; NaN without regulation. */
EKL_API ekl_status ekl_particles_get_bound_fraction(const ekl_particles *particles,
                                                    double *fractions, size_t length);

#ifdef __cplusplus
}
#endif
#endif
