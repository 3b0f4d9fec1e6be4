/* The global part of the mobility in a periodic box, by Fourier transforms. The mean flow is zero.
 *
 * It is G^T G, where G spreads the forces, transforms them, multiplies by each size's gain and
 * projects across k. So G^T of white noise has this part as its covariance, at no further cost. */
#ifndef EKL_GGEM_PERIODIC_STOKES_H
#define EKL_GGEM_PERIODIC_STOKES_H

#include "core/random.h"
#include "ggem/mesh.h"
#include "ggem/split.h"
#include "particles/spreading.h"

/* What drives the beads in one solve. */
typedef struct {
    const ekl_vec3 *forces; /* on the beads and their ghosts */
    double noise;           /* adds velocities whose covariance is noise^2 times the mobility */
    ekl_random_key key;     /* of that noise; ids and streams are the solver's */
    /* NULL, or the three spectra of a further flow on the mesh, such as that of a force density.
     * Each bead averages it with ekl_fluid_form_factor. They must not be the mesh's own. */
    ekl_complex *const *flow;
} ekl_stokes_load;

/* Walls that act through the mesh's fields. They see there the forces of every size, and then add
 * to the flow that each size reads. */
typedef struct {
    void (*absorb)(void *walls, int size), (*emit)(void *walls, int size);
    void *walls; /* NULL if there are none */
} ekl_reflector;

/* Starts zeroed. */
typedef struct {
    ekl_reflector reflector;
    const ekl_mesh *mesh;
    const ekl_split *split;
    ekl_window window;
    double *gains[EKL_MAX_SIZES];    /* form factor * sqrt(filter) / (k window) */
    double *averages[EKL_MAX_SIZES]; /* fluid form factor / window, once a load has had a flow */
    bool has_averages;
    ekl_complex *sums[3]; /* over the sizes, if there are several */

    ekl_spreading spreading;
    const double *shares; /* [bead][size] */
    ekl_vec3 *portions;   /* what one size has of each bead's force or velocity */
} ekl_periodic_stokes;

/* For a new split. The mesh and the split must outlive it. */
ekl_status ekl_periodic_stokes_prepare(ekl_periodic_stokes *stokes, const ekl_mesh *mesh,
                                       const ekl_split *split);
double ekl_periodic_stokes_each_array(const ekl_periodic_stokes *stokes, ekl_visitor *visit);

/* For new positions of the beads and their ghosts. The shares are borrowed. */
ekl_status ekl_periodic_stokes_place(ekl_periodic_stokes *stokes, const ekl_vec3 *positions,
                                     const double *shares, size_t count);

/* With all ranks. Gives this block's part of the velocity of each bead and ghost. */
ekl_status ekl_periodic_stokes_solve(ekl_periodic_stokes *stokes, const ekl_stokes_load *load,
                                     ekl_vec3 *velocities);

/* With all ranks. Leaves in the mesh's spectra the flow that the forces drive at the cells: its
 * global part, or if not `is_filtered` all of it that the mesh can carry. */
ekl_status ekl_periodic_stokes_flow(ekl_periodic_stokes *stokes, const ekl_vec3 *forces,
                                    bool is_filtered);

#endif
