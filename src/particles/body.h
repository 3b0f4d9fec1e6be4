/* A resolved sphere, in lattice units. */
#ifndef EKL_PARTICLES_BODY_H
#define EKL_PARTICLES_BODY_H

#include "grid/ghosts.h"

/* A link from a fluid cell into the sphere. */
typedef struct {
    int64_t cell;
    ekl_vec3 arm; /* r x c, the torque of a unit impulse along it */
    double slope; /* of the interpolation to the true surface; zero at half-way */
    double bend;  /* of its part of second order: see bounce.c */
    double sent, returned;
    int q, odd_axes; /* see flicker.h */
} ekl_body_link;

/* A link that is missing, because it would come from another solid: see cover.h. */
typedef struct {
    int32_t occupant, q;
} ekl_cover;

/* A cell whose centre is inside the sphere, and which therefore holds no fluid. */
typedef struct {
    int64_t index;
    ekl_vec3 offset;
} ekl_held_cell;

/* What a body carries from step to step beyond its position and velocities. The fringe is the
 * fluid between the true surface and the staircase of held cells. It moves with the sphere, so
 * taking or leaving a cell gives the sphere no kick. */
typedef struct {
    ekl_vec3 fringe_momentum;
    ekl_vec3 owed_spin; /* angular momentum of cells just taken or left */
    double owed_mass;   /* that such cells took from the fluid */
    ekl_vec3 flicker;   /* the staggered velocity that arrived in the last step */
} ekl_body_memory;

/* Sums over a body's links. */
typedef struct {
    double friction[6][6]; /* impulse and its moment against velocity and spin */
    double count, weight, weighted_directions[6];
    ekl_vec3 missing_directions; /* weighted, over its covers */
} ekl_link_sums;

typedef struct {
    /* The state, which is the same in a ghost as in its owner: see roster.h. */
    size_t number, set; /* among all particles, and of its set */
    ekl_sphere sphere;
    ekl_vec3 velocity, spin;
    double mass;
    double charge;       /* as an amount of unit charges: see electrokinetics/solutes.h */
    double permittivity; /* over the solvent's */
    double zeta;         /* in kT / e, if it is held on the surface; else NaN */
    ekl_vec3 cap_axis;
    double bound; /* theta */
    bool fixed;
    ekl_vec3 external_force, external_torque;
    ekl_vec3 field_force, field_torque; /* of solutes and field */
    ekl_vec3 held_friction;             /* on the solutes in its cells, and so not on the fluid */
    ekl_vec3 gap_force, gap_torque;
    ekl_vec3 force, torque; /* all but the external ones, in the last step */
    ekl_vec3 old_velocity;
    ekl_body_memory memory;
    /* From an equilibrium double layer, and where the body was when that was solved for. */
    ekl_vec3 layer_force, layer_torque, layer_centre;

    bool is_ghost;

    /* Its part of this rank's block. */
    ekl_footprint footprint;
    ekl_held_cell *held, *held_before;
    size_t held_count, held_before_count;
    ekl_body_link *links;
    size_t link_count;
    ekl_cover *covers;
    size_t cover_count;

    /* Over all blocks. */
    double held_volume;
    ekl_link_sums link_sums;
    double ambient_density;
    double impulse[6];       /* and its moment, that the fluid would give it at rest */
    double cover_impulse[6]; /* the part of that on the missing links */

    /* Work space for a sum over all blocks. */
    union {
        double value;
        struct {
            ekl_vec3 linear, angular;
            double scalar[2];
        };
    } sum;
} ekl_body;

typedef struct {
    size_t number, item; /* among all particles, and in the ghosts' list */
} ekl_roll_entry;

typedef struct {
    ekl_body *members; /* by rising number */
    size_t count;
    size_t departed;   /* more members, that have left this block but still hold cells in it */
    size_t total;      /* on all ranks, without ghosts */
    double held_cells; /* likewise */

    ekl_ghosts ghosts;
    size_t *place; /* among the members, of each of its items; this rank's particles come first */
    ekl_roll_entry *roll;
    ekl_body *former; /* work space */
} ekl_bodies;

#define EKL_EACH_BODY(body, bodies)                                                                \
    for (ekl_body *body = (bodies)->members; (body) != (bodies)->members + (bodies)->count;        \
         (body)++)

#define EKL_EACH_OWN_BODY(body, bodies)                                                            \
    EKL_EACH_BODY (body, bodies)                                                                   \
        if (!(body)->is_ghost)

/* Runs the statement that follows with the index of every member, shared among the threads. */
#define EKL_EACH_BODY_IN_THREADS(i, grid, bodies)                                                    \
    EKL_OMP(parallel for schedule(static) num_threads((grid)->cpu.threads) if ((bodies)->count > 1)) \
    for (size_t i = 0; i < (bodies)->count; i++)

/* How far a footprint reaches beyond the surface: past the cut cells (0.87) and their neighbours
 * (1.73), with room for one step. */
#define EKL_BODY_MARGIN 3.0

/* No point of a body may move farther than this in one step. */
#define EKL_BODY_TOP_SPEED 0.3

/* What marks its cells in an occupant field. */
static inline int32_t ekl_label_of(const ekl_body *body) {
    return (int32_t)body->number + 1;
}

static inline bool ekl_holds_zeta(const ekl_body *body) {
    return !isnan(body->zeta);
}

static inline ekl_vec3 ekl_body_velocity_at(const ekl_body *body, ekl_vec3 offset) {
    return ekl_add(body->velocity, ekl_cross(body->spin, offset));
}

/* It may be negative, but never takes more than three quarters of a tiny sphere's own mass. */
static inline double ekl_fringe_mass(const ekl_body *body) {
    return fmax(body->held_volume - ekl_sphere_volume(body->sphere.radius), -0.75 * body->mass);
}

#endif
