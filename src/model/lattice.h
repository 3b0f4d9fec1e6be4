/* The system that a user describes, in SI units. */
#ifndef EKL_MODEL_LATTICE_H
#define EKL_MODEL_LATTICE_H

#include "grid/grid.h"
#include "model/boundaries.h"
#include "model/springs.h"

#include <ekl/lattice.h>

typedef struct {
    double temperature, viscosity, density, relative_permittivity;
} ekl_solvent;

/* How much of what a solver has derived a change makes stale. Each includes those after it. */
typedef enum {
    EKL_CHANGE_STRUCTURE, /* solvent, faces, walls, or which species and particles there are */
    EKL_CHANGE_PLACEMENT, /* where the particles are, and how large */
    EKL_CHANGE_CONTENT,   /* concentrations, charges and material values */
    EKL_CHANGE_DRIVE,     /* velocities, forces, pressures and electrode potentials */
    EKL_CHANGE_KINDS
} ekl_change;

struct ekl_lattice {
    int references;
    ekl_grid grid;
    double spacing;
    ekl_solvent solvent;
    ekl_boundaries boundaries;

    ekl_species **species;
    size_t species_count;
    ekl_particles **sets;
    size_t set_count;
    ekl_springs springs;

    /* The share of each cell that solutes can reach; NULL until something needs fields. Halos
     * beyond faces that are not periodic are zero. See model/occupancy.h. */
    double *fluid_fraction;
    bool whole_cells;     /* the share is 0 or 1, by where the cell's centre lies */
    bool fills_particles; /* solutes pass through them, so the share ignores them */
    bool fields_lag;      /* behind point particles, until ekl_lattice_ensure_fields */

    /* While a checkpoint is loaded. A run may get to where a host could not start it, with a
     * particle pressed into a wall or a charge that has gathered round-off, and must go on. */
    bool is_resuming;

    uint64_t revision[EKL_CHANGE_KINDS];
    ekl_warning_callback warn;
    void *warn_context;
};

/* With all ranks. The lattice shares in the communicator, and `blocks` may be NULL. */
ekl_status ekl_lattice_create_on(ekl_comm *comm, const int blocks[3], const int64_t shape[3],
                                 double spacing, ekl_lattice **lattice);

void ekl_lattice_touch(ekl_lattice *lattice, ekl_change change);

/* Returns whether anybody was listening. */
bool ekl_warn(const ekl_lattice *lattice, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether the box has a wall, or a face that is not periodic. */
static inline bool ekl_is_bounded(const ekl_lattice *lattice) {
    const bool *periodic = lattice->grid.periodic;
    return lattice->boundaries.wall_count > 0 || !(periodic[0] && periodic[1] && periodic[2]);
}

static inline double ekl_cell_volume(const ekl_lattice *lattice) {
    return lattice->spacing * lattice->spacing * lattice->spacing;
}

/* kT, in J. */
static inline double ekl_thermal_energy(const ekl_lattice *lattice) {
    return EKL_BOLTZMANN_CONSTANT * lattice->solvent.temperature;
}

/* kT / e, in V. */
static inline double ekl_thermal_voltage(const ekl_lattice *lattice) {
    return ekl_thermal_energy(lattice) / EKL_ELEMENTARY_CHARGE;
}

/* In F/m. */
static inline double ekl_solvent_permittivity(const ekl_lattice *lattice) {
    return EKL_VACUUM_PERMITTIVITY * lattice->solvent.relative_permittivity;
}

#endif
