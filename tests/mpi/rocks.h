/* Walls that lie across every cut, and across the periodic faces. */
#ifndef EKL_TESTS_ROCKS_H
#define EKL_TESTS_ROCKS_H

#include "mpi/ranks.h"

/* Eight ranks across y have blocks of one cell and of two. */
enum { NX = 10, NY = 11, NZ = 9, CELLS = NX * NY * NZ };
static const double H = 1e-9;

static inline ekl_lattice *new_box(cut how) {
    return new_cut_lattice(how, NX, NY, NZ, H);
}

static inline int add_ball(ekl_lattice *lattice, double x, double y, double z, double radius) {
    ekl_shape *ball;
    int wall;
    OK(ekl_shape_create_sphere((double[]){x * H, y * H, z * H}, radius * H, &ball));
    OK(ekl_lattice_add_wall(lattice, ball, &wall));
    OK(ekl_shape_destroy(ball));
    return wall;
}

/* Rounded lumps, and a block with sharp edges. */
static inline void draw_rock(uint8_t solid[CELLS]) {
    for (int i = 0; i < CELLS; i++) {
        const int x = i / (NY * NZ), y = i / NZ % NY, z = i % NZ;
        solid[i] = cos(0.63 * x) + cos(0.57 * y + 0.3) + cos(0.7 * z + 0.2) > 1.5 ||
                   (x >= 3 && x < 7 && y >= 1 && y < 5 && z >= 6);
    }
}

static inline int add_rock(ekl_lattice *lattice) {
    uint8_t solid[CELLS];
    int wall;
    draw_rock(solid);
    OK(ekl_lattice_add_voxel_wall(lattice, solid, CELLS, &wall));
    return wall;
}

/* In C/m^2. */
static inline void draw_pattern(double pattern[CELLS]) {
    for (int i = 0; i < CELLS; i++)
        pattern[i] = -2e-3 * (1.2 + sin(i));
}

#endif
