/* The systems that the benchmarks time. Each solver is the only owner of its lattice. */
#ifndef EKL_BENCH_SYSTEMS_H
#define EKL_BENCH_SYSTEMS_H

#include <ekl/ekl.h>
#include <stdbool.h>

/* Periodic water with a shear wave. */
ekl_solver *plain_fluid(int64_t side);

typedef enum {
    FREE_SPHERE,
    FIXED_SPHERE,
    NO_SPHERE,
    SLIT_ACROSS_X,
    SLIT_ACROSS_Y,
    SLIT_ACROSS_Z
} table_one_variant;

/* Table I of Kuron et al.: 64^3 cells of 1 nm, 1 mol/m^3 of salt, and a sphere of 4 nm and 30 e.
 * A slit has charged walls and no sphere. The double layer has had time to form. */
ekl_solver *table_one(table_one_variant variant);

/* Its free sphere in a box of any side, before the first step, and all denser by this ratio. */
ekl_solver *fresh_colloid(int64_t side, double density_ratio, ekl_particles **sphere);

/* The scaling case of Bartuschat and Ruede, with this many spheres along each axis: radius 6 and
 * 36 cells apart, in a duct along y, in a uniform field. Their block has 4 x 4 x 4. */
ekl_solver *sphere_block(ekl_method method, const int64_t spheres[3]);

enum { SPHERE_PITCH = 36 };
#define SPHERE_SPACING 5e-9

/* The same on a lattice whose blocks are whole pitches long. Without the duct the box is periodic,
 * and the spheres lie across the corners, edges and faces of the blocks. */
ekl_solver *spheres_in(ekl_lattice *lattice, ekl_method method, bool is_duct);

/* A measure for those: the mean step from one solution of the layers to the next. */
double time_cycle(void *context);

#endif
