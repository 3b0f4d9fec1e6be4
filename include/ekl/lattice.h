/* The box and its solvent. A lattice owns its species, particles and walls.
 *
 * The box is [0, n * spacing) on each axis, with cell centres at (i + 1/2) * spacing. An array of
 * cell values is C-ordered [x][y][z], then [3] for a vector; its length counts doubles. */
#ifndef EKL_LATTICE_H
#define EKL_LATTICE_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The defaults are those of water at 25 degrees Celsius. */
typedef enum ekl_solvent_property {
    EKL_SOLVENT_TEMPERATURE = 0,          /* K, 298.15 */
    EKL_SOLVENT_VISCOSITY = 1,            /* Pa s, dynamic, 0.8937e-3 */
    EKL_SOLVENT_DENSITY = 2,              /* kg/m^3, 997.04 */
    EKL_SOLVENT_RELATIVE_PERMITTIVITY = 3 /* 78.54 */
} ekl_solvent_property;

/* The message is valid during the call. The callback must not call into this lattice. */
typedef void (*ekl_warning_callback)(const char *message, void *context);

/* A periodic box of nx * ny * nz cubic cells of side `spacing` (m). It takes no memory for fields
 * until something needs them. The caller destroys it. */
EKL_API ekl_status ekl_lattice_create(int64_t nx, int64_t ny, int64_t nz, double spacing,
                                      ekl_lattice **lattice);

/* Gives up the caller's handle; NULL is harmless. The lattice, its species and its particles live
 * on until its last solver is destroyed too. */
EKL_API ekl_status ekl_lattice_destroy(ekl_lattice *lattice);

/* The number of cells along x, y and z. */
EKL_API ekl_status ekl_lattice_get_shape(const ekl_lattice *lattice, int64_t shape[3]);

/* The side of a cell (m). */
EKL_API ekl_status ekl_lattice_get_spacing(const ekl_lattice *lattice, double *spacing);

/* A positive value, in the unit that ekl_solvent_property gives. */
EKL_API ekl_status ekl_lattice_set_solvent(ekl_lattice *lattice, ekl_solvent_property property,
                                           double value);
EKL_API ekl_status ekl_lattice_get_solvent(const ekl_lattice *lattice,
                                           ekl_solvent_property property, double *value);

/* The volume (m^3) outside all particles and walls. */
EKL_API ekl_status ekl_lattice_get_fluid_volume(ekl_lattice *lattice, double *volume);

/* The charge (C) of all ions, particles and charged surfaces together. */
EKL_API ekl_status ekl_lattice_get_net_charge(ekl_lattice *lattice, double *charge);

/* Adds this species evenly to the fluid until the net charge is zero. EKL_ERROR_SETUP if its
 * charge has the wrong sign for that. */
EKL_API ekl_status ekl_lattice_neutralize(ekl_lattice *lattice, ekl_species *species);

/* How many species have been added. */
EKL_API ekl_status ekl_lattice_get_species_count(const ekl_lattice *lattice, size_t *count);

/* By its index from zero, in the order they were added. The lattice owns the handle. */
EKL_API ekl_status ekl_lattice_get_species(ekl_lattice *lattice, size_t index,
                                           ekl_species **species);

/* How many sets of particles have been added. */
EKL_API ekl_status ekl_lattice_get_particle_set_count(const ekl_lattice *lattice, size_t *count);

/* By its index from zero, in the order they were added. The lattice owns the handle. */
EKL_API ekl_status ekl_lattice_get_particle_set(ekl_lattice *lattice, size_t index,
                                                ekl_particles **particles);

/* Receives the warnings of the lattice and its solvers, on the calling thread. A solver gives each
 * kind of warning once, and holds it back while there is no callback. NULL removes it. */
EKL_API ekl_status ekl_lattice_set_warning_callback(ekl_lattice *lattice,
                                                    ekl_warning_callback callback, void *context);

#ifdef __cplusplus
}
#endif
#endif
