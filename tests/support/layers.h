/* Spheres and walls in salt, for the methods with ions in equilibrium. Lengths are in cells of
 * 5 nm, the spacing of Bartuschat and Ruede. */
#ifndef EKL_TESTS_LAYERS_H
#define EKL_TESTS_LAYERS_H

#include "support/surfaces.h"

#define LAYER_SPACING (5 * NM)

/* Valences, and numbers of ions in proportion. A number of zero ends the list. */
typedef struct {
    const char *name;
    int valences[3];
    double numbers[3];
} salt;

static const salt potassium_chloride = {"1:1", {+1, -1}, {1, 1}};
static const salt calcium_chloride = {"2:1", {+2, -1}, {1, 2}};
static const salt mixed_salts = {"1:1 with 1:2", {+1, -1, -2}, {3, 1, 1}};

typedef struct {
    ekl_method method;
    ekl_applied_field applied_field;
    const salt *salt; /* NULL is 1:1 */
    int side;
    double radius, debye_length;
    double zeta;       /* V */
    bool gives_charge; /* that of a lone surface with this zeta potential, in place of it */
} layer_case;

/* A box of the salt, in a solvent heavy enough for a lattice viscosity of 4 at a time step that
 * link-flux can take too. */
test_system salt_box(layer_case spec, int nx, int ny, int nz);

/* With the zeta potential or the charge. */
void add_layer_sphere(test_system *system, layer_case spec, ekl_vec3 cells);

/* Neutralizes the box, whatever the method. The field is in V/m, along x. */
void start_layers(test_system *system, layer_case spec, double field);

/* One sphere, off the grid's planes of symmetry, in a periodic cube. */
test_system start_lone_sphere(layer_case spec, double field);

double charge_of(const test_system *system); /* of the latest set's one sphere */

/* The largest departure from zeta (R / r) exp(-kappa (r - R)) outside the sphere, over zeta. */
double potential_error(layer_case spec);

/* The charge that the lattice finds, over that of the radial solution. */
double charge_ratio(layer_case spec);

/* The steady speed against the mean flow, over Hueckel's. */
double steady_speed(test_system *system, layer_case spec);
double measure_speed(layer_case spec);

typedef struct {
    double speed;  /* the mean, over Hueckel's */
    double ripple; /* the highest less the lowest of any step, over the mean */
} layer_glide;

/* Over two cells along a line of cell corners, in the solvent and the field of the paper's Tables 3
 * and 5. */
layer_glide measure_layer_glide(layer_case spec, double lag);

/* Between two spheres at a gap of two Debye lengths, over that of linear superposition. */
double repulsion_ratio(layer_case spec, ekl_vec3 direction);

/* A slit across z, `side` wide, between faces or between walls. */
test_system start_layer_slit(layer_case spec, bool between_walls, double field);

/* The largest departure of the velocity from
 * the theory of the open slit, over the velocity in the middle. */
double slit_error(layer_case spec, bool between_walls);

/* A charged membrane with a pore of `radius`, across a box of 2 side x side x side between two
 * reservoirs at this voltage. */
test_system start_pore(layer_case spec, double voltage);

/* In m^3/s, in the steady state. */
double flow_through_pore(layer_case spec);

#endif
