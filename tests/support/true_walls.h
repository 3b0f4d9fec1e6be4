/* Walls made of shapes, placed at random against the grid. Each case returns a relative error
 * against theory. Sizes are in cells, and `state` is that of random_between. */
#ifndef EKL_TESTS_TRUE_WALLS_H
#define EKL_TESTS_TRUE_WALLS_H

#include "support/surfaces.h"

/* A round bore along x, `length` cells long, whose wall is still to be added. */
typedef struct {
    test_system system;
    ekl_vec3 centre;
    double radius; /* m */
} round_bore;

round_bore bore_of(int radius, int length, uint64_t *state);
int add_bore_wall(round_bore *bore);

/* One period of a stack of slits, whose walls rise by a cell in `run` cells along y. They are level
 * if that is zero. */
typedef struct {
    test_system system;
    ekl_vec3 normal, tangent;
    double width, period; /* m */
} sloping_slit;

sloping_slit slit_of(int cells, int run, uint64_t *state);

/* `variant` means what the case says. */
typedef double wall_case(int size, int variant, uint64_t *state);

/* The root mean square of the errors of some placements. */
double typical_error(wall_case *simulate, int size, int variant, int placements);

/* The flow rate through a tube of that radius; between open faces if `variant` is set. */
wall_case tube_flow_error;

/* That through a slit in a box of that height; `variant` is the run. */
wall_case slit_flow_error;

/* The drag of a spherical wall in a cube of that side; `variant` is the row of zick_homsy. */
wall_case grain_drag_error;

#endif
