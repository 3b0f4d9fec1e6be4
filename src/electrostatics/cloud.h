/* Ions in equilibrium with a neutral bulk, as a function of the potential psi (in kT / e).
 * Concentrations, charges and pressures over kT are all in the unit of the bulk concentrations. */
#ifndef EKL_ELECTROSTATICS_CLOUD_H
#define EKL_ELECTROSTATICS_CLOUD_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double valence, bulk;
} ekl_ion;

typedef struct {
    ekl_ion *ions;
    size_t count;
    bool linear;     /* Debye and Hueckel's first order in psi, in place of Boltzmann's factor */
    double strength; /* the sum of z^2 c */
} ekl_cloud;

typedef struct {
    double charge;
    double capacity; /* minus its derivative by psi */
    double pressure; /* osmotic, above that of the bulk; its derivative is minus the charge */
} ekl_cloud_state;

/* The share by which an ion's concentration exceeds that of the bulk. */
static inline double ekl_ion_excess(const ekl_cloud *cloud, ekl_ion ion, double psi) {
    return cloud->linear ? -ion.valence * psi : expm1(-ion.valence * psi);
}

static inline ekl_cloud_state ekl_cloud_at(const ekl_cloud *cloud, double psi) {
    ekl_cloud_state state = {.capacity = cloud->strength};
    if (cloud->linear)
        return (ekl_cloud_state){-cloud->strength * psi, cloud->strength,
                                 cloud->strength * psi * psi / 2};
    for (size_t i = 0; i < cloud->count; i++) {
        const ekl_ion ion = cloud->ions[i];
        const double excess = ion.bulk * ekl_ion_excess(cloud, ion, psi);
        state.charge += ion.valence * excess;
        state.capacity += ion.valence * ion.valence * excess;
        state.pressure += excess;
    }
    return state;
}

#endif
