/* The split Poisson solver, for beads whose charge is a Gaussian of xi = 3 / a.
 *
 * The global part is the same for every radius: that of charges whose interaction is
 * erf(alpha r) / (4 pi r). The local part is the rest, in closed form. */
#ifndef EKL_GGEM_POISSON_H
#define EKL_GGEM_POISSON_H

#include "ggem/beads.h"
#include "ggem/mesh.h"
#include "ggem/radial.h"
#include "ggem/tuning.h"
#include "particles/spreading.h"

static inline double ekl_charge_xi(double radius) {
    return 3 / radius;
}

static inline double ekl_pair_xi(double radius, double other) {
    return ekl_charge_xi(sqrt(radius * radius + other * other));
}

/* All that its tuning depends on. */
typedef struct {
    double largest_radius;
    double density; /* beads a cell */
    double tolerance;
} ekl_poisson_request;

/* Starts zeroed. */
typedef struct {
    ekl_poisson_request request;
    ekl_tuning tuning;
    const ekl_mesh *mesh;
    ekl_window window;
    double *gains;
    /* Of a Gaussian with xi = 1: the potential as `identity`, and the field over r as `dyad`. */
    ekl_radial_table gaussian;

    const ekl_beads *beads;
    ekl_spreading spreading;
} ekl_poisson;

/* Chooses the tuning, and allocates nothing. */
ekl_status ekl_poisson_choose(ekl_poisson *poisson, ekl_poisson_request request,
                              const int64_t shape[3]);

/* With all ranks, after that. The mesh must outlive it. */
ekl_status ekl_poisson_prepare(ekl_poisson *poisson, const ekl_mesh *mesh);

/* For beads that have moved. They must stay as they are while it is used. */
ekl_status ekl_poisson_place(ekl_poisson *poisson, const ekl_beads *beads);

/* With all ranks: the field, or the potential, that each owned bead feels from all others and all
 * images. The arrays have room for the ghosts too. The mean potential is zero. */
void ekl_poisson_fields(const ekl_poisson *poisson, ekl_vec3 *fields);
void ekl_poisson_potentials(const ekl_poisson *poisson, double *potentials);

/* With all ranks. Leaves the global potential at the cells in the mesh's first spectrum. */
ekl_status ekl_poisson_global_potential(const ekl_poisson *poisson);

/* The local potential and field over r of a unit charge, as in `gaussian`. Between two beads,
 * 1 / xi^2 is the sum of theirs. */
ekl_radial ekl_poisson_local(const ekl_poisson *poisson, double xi, double distance);

/* With all ranks: what makes the mean of the beads' local potential zero over `volume` cells. The
 * first is for the cells. The second adds it for each owned bead, less the bead's own global part.
 */
double ekl_poisson_level(const ekl_poisson *poisson, double volume);
void ekl_poisson_level_beads(const ekl_poisson *poisson, double volume, double *potentials);

double ekl_poisson_each_array(const ekl_poisson *poisson, ekl_visitor *visit);

#endif
