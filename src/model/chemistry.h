/* Reactions at a surface, be it a face, a wall or a set of particles. In SI units. A species goes
 * by its index in the lattice's list. */
#ifndef EKL_MODEL_CHEMISTRY_H
#define EKL_MODEL_CHEMISTRY_H

#include "core/status.h"

#include <stdbool.h>

typedef struct {
    double site_density; /* 1/m^2; zero: there is no regulation */
    double dissociation_constant;
    double initial_bound; /* theta in the bulk, as that was when the regulation was set */
    size_t species;
    int site_valence, species_valence;
} ekl_regulation;

/* What passes between a surface and one species. All zero is the default. */
typedef struct {
    double flux;                 /* into the fluid, mol/m^2/s; on a particle, outside the cap */
    double cap_flux, half_angle; /* particles only */
    double concentration;        /* reservoirs only, and only if own_concentration */
    bool own_concentration;
} ekl_exchange;

typedef struct {
    ekl_regulation regulation;
    ekl_exchange *exchanges; /* by species; those past the count have the default */
    size_t exchange_count;
} ekl_chemistry;

static inline ekl_exchange ekl_exchange_of(const ekl_chemistry *chemistry, size_t species) {
    return species < chemistry->exchange_count ? chemistry->exchanges[species] : (ekl_exchange){0};
}

static inline bool ekl_is_regulated(const ekl_chemistry *chemistry) {
    return chemistry->regulation.site_density > 0;
}

bool ekl_has_flux(const ekl_chemistry *chemistry);

/* Theta at equilibrium with this concentration at the surface. */
static inline double ekl_bound_fraction(const ekl_regulation *regulation, double concentration) {
    return concentration / (regulation->dissociation_constant + concentration);
}

/* In C/m^2, for a bound fraction theta. */
static inline double ekl_site_charge_density(const ekl_regulation *regulation, double bound) {
    return EKL_ELEMENTARY_CHARGE * regulation->site_density *
           (regulation->site_valence + regulation->species_valence * bound);
}

/* Refuses a species of another lattice. */
ekl_status ekl_species_index(const ekl_lattice *lattice, const ekl_species *species, size_t *index);

/* With all ranks, which must agree: stores it, and touches the lattice. */
ekl_status ekl_set_exchange(ekl_lattice *lattice, ekl_chemistry *chemistry, size_t species,
                            ekl_exchange exchange);

/* From and to the arguments of the public functions. The first is with all ranks. */
ekl_status ekl_regulation_make(const ekl_lattice *lattice, const ekl_species *species,
                               double site_density, int site_valence, double dissociation_constant,
                               ekl_regulation *regulation);
ekl_status ekl_regulation_give(const ekl_lattice *lattice, const ekl_regulation *regulation,
                               ekl_species **species, double *site_density, int *site_valence,
                               double *dissociation_constant);

/* Over all faces, walls and particle sets. Each changes only with EKL_CHANGE_STRUCTURE. */
bool ekl_any_flux(const ekl_lattice *lattice);
bool ekl_any_regulation(const ekl_lattice *lattice);

#endif
