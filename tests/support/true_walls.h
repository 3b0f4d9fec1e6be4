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

/* Electro-osmosis at a small charge, against Debye and Hueckel's, along a wall of low permittivity.
 * The Debye length is a quarter of the radius, or an eighth of the slit's box. `variant` is the
 * method for the capillary, and the run for the slit, whose method is link-flux. */
wall_case capillary_osmosis_error, slit_osmosis_error;

/* The conductance of uncharged walls: along the slit, and past the grain against Rayleigh's. */
wall_case slit_conductance_error, grain_conductance_error;

/* The charge of a wire in a grounded bore of that radius, without ions. */
wall_case coaxial_capacitance_error;

/* That of the bore's double layer at a small potential; `variant` is the method. */
wall_case layer_capacitance_error;

#endif
