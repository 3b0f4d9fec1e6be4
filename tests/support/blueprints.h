/* Random systems for every method, and ways to describe one that must not matter. */
#ifndef EKL_TESTS_BLUEPRINTS_H
#define EKL_TESTS_BLUEPRINTS_H

#include "support/flavours.h"
#include "support/readings.h"

enum { MOST_SOLUTES = 4, MOST_SPHERES = 5, NO_AXIS = -1 };

typedef struct {
    int valence;
    double diffusivity, concentration;
} solute_plan;

typedef struct {
    ekl_vec3 position, force, spin;
    double radius, charge;
} sphere_plan;

/* Lengths are in cells, and all else is in SI units for cells of 1 nm. */
typedef struct {
    flavour flavour;
    int shape[3];
    int closed_axis;       /* has no-slip faces */
    double face_charge;    /* C/m^2 on the low one of them, and its opposite on the high one */
    bool has_electrodes;   /* in place of those charges */
    ekl_vec3 grain_centre; /* of a spherical wall */
    double grain_radius;   /* zero without one */
    int solute_count, sphere_count;
    solute_plan solutes[MOST_SOLUTES]; /* the first two are a 1:1 salt */
    sphere_plan spheres[MOST_SPHERES];
    ekl_vec3 field;
    bool has_noise;  /* without it, the spheres of langevin are towed */
    bool options[2]; /* each changes a default of the method */
} blueprint;

/* All zero is the plain one. */
typedef struct {
    double log_scale; /* of all lengths, with everything else such that the physics is similar */
    int permutation;  /* of the axes, from 0 to 5 */
    int shift[3];     /* cells along the plain axes; a closed one stays */
    bool reverses_species, splits_species; /* the latter makes two halves of the first */
} viewpoint;

/* A state for random_between, whose draws would otherwise be linear in the seed. */
uint64_t stirred_seed(uint64_t seed);

/* The flavour is the seed modulo FLAVOURS. */
blueprint draw_blueprint(int seed);

/* A run that is quick, and long enough for resolved spheres to change cells. */
int steps_for(const blueprint *plan);

#define ROUND_OFF 1e-6 /* with what solving for a potential to 1e-8 makes of it */

/* That; but where ggem iterates for the flow round a wall, the order of the cells matters. */
double tolerance_for(const blueprint *plan);

/* With its solver. The lattice, if given, is an empty one of the right shape and spacing. */
test_system build(const blueprint *plan, viewpoint view, ekl_lattice *lattice);

/* The fields, concentrations and particles, as the plain viewpoint has them. */
readings observe(const test_system *system, const blueprint *plan, viewpoint view);

/* The test gets the seed as _i, which Check prints after its name if it fails. There are `usual`
 * seeds, or EKL_SEEDS, from zero or EKL_FIRST_SEED on. */
void add_seeded_test(TCase *tests, const TTest *test, int usual);

#endif
