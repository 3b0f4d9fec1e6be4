/* The lattice Boltzmann fluid: D3Q19, two relaxation times and Guo's forcing, in lattice units.
 *
 * The equilibrium is the incompressible one of He and Luo, so momentum and velocity are the same
 * thing, and a population is stored as its difference from the fluid at rest. Streaming is in
 * place (the AA pattern): it only changes where each population is found. */
#ifndef EKL_LB_FLUID_H
#define EKL_LB_FLUID_H

#include "core/reals.h"
#include "grid/stencil.h"
#include "grid/sweep.h"

#define EKL_SOUND_SPEED 0.5773502691896258

typedef enum {
    EKL_FLUID_PERIODIC,
    EKL_FLUID_NO_SLIP, /* left to lb/walls.h */
    EKL_FLUID_FREE_SLIP,
    EKL_FLUID_OPEN
} ekl_fluid_face_kind;

typedef struct {
    ekl_fluid_face_kind kind;
    ekl_vec3 velocity; /* of a no-slip face */
    double density;    /* at an open face: three times the pressure */
} ekl_fluid_face;

typedef struct {
    const ekl_grid *grid;
    ekl_reals storage;
    bool swapped;
    /* Item i of population[q] is about to collide in cell i. What left cell i along q in the last
     * step is item i + c_q, be that a solid or the halo. */
    ekl_reals population[EKL_Q];
    double even_rate, odd_rate;
    bool is_bgk; /* one rate for both, and Kupershtokh's forcing */
    ekl_fluid_face faces[EKL_FACE_COUNT];
    /* A field, zero in the fluid and not in a solid; NULL if there are no solids. Nothing that a
     * solid cell sends is used. It collides at zero velocity, unless a run of walls can be skipped.
     */
    const int32_t *occupant;
} ekl_fluid;

enum { EKL_LINE_CELLS = 8 }; /* of a cache line */

/* A force that few cells feel takes no fields: it is made for one row at a time, in the cache.
 * `lend` gives the calling thread's three arrays with the row's force, and returns which of their
 * lines have any; or NULL if none has. `take_back` finds the velocity in those lines. */
typedef struct {
    const bool *(*lend)(const void *context, ekl_row row, double *local[3]);
    void (*take_back)(const void *context, ekl_row row, double *const local[3]);
    const void *context;
} ekl_row_force;

/* What drives one step. */
typedef struct {
    ekl_vec3 uniform;
    /* Fields, or all NULL. They come in as a force, and go out as the velocity unless kept. */
    double *local[3];
    bool keep_local;
    const ekl_row_force *by_rows; /* in place of those, or NULL */
} ekl_fluid_force;

typedef struct {
    double density; /* above that at rest */
    ekl_vec3 momentum;
} ekl_moments;

static inline double ekl_weight(int q) {
    return q == 0 ? 1.0 / 3 : q < EKL_FIRST_DIAGONAL ? 1.0 / 18 : 1.0 / 36;
}

static inline double ekl_equilibrium(int q, ekl_moments m) {
    const double cu = ekl_dot(ekl_link_vector(q), m.momentum);
    return ekl_weight(q) *
           (m.density + 3 * cu + 4.5 * cu * cu - 1.5 * ekl_dot(m.momentum, m.momentum));
}

static inline double ekl_population(const ekl_fluid *fluid, int q, int64_t cell) {
    return ekl_real_at(fluid->population[q], cell);
}

static inline bool ekl_is_fluid(const ekl_fluid *fluid, int64_t cell) {
    return !fluid->occupant || fluid->occupant[cell] == 0;
}

/* Makes a zeroed ekl_fluid a fluid at rest, in the precision of its storage. The grid is borrowed.
 */
ekl_status ekl_fluid_allocate(ekl_fluid *fluid, const ekl_grid *grid);

/* With all ranks: moves the populations to storage of the other precision. A failure changes
 * nothing. */
ekl_status ekl_fluid_switch_precision(ekl_fluid *fluid);

/* Swaps the places of opposite populations, which streams them once they have collided. */
void ekl_fluid_swap(ekl_fluid *fluid);

/* The product of the two relaxation times, each less a half. Steady flows depend on nothing else.
 */
double ekl_fluid_magic(bool is_bgk, double viscosity);

void ekl_fluid_set_viscosity(ekl_fluid *fluid, double viscosity);

typedef struct ekl_wall_links ekl_wall_links; /* see lb/walls.h */

/* With all ranks: collides, streams, and serves the faces and walls; the bodies are still to come.
 * Returns the top speed, or NaN if any is not finite. */
double ekl_fluid_step(ekl_fluid *fluid, const ekl_fluid_force *force, const ekl_wall_links *walls);

ekl_moments ekl_fluid_moments(const ekl_fluid *fluid, int64_t cell);

/* What the next collision will send from a fluid cell along q. */
double ekl_fluid_foresee(const ekl_fluid *fluid, const ekl_fluid_force *driving, int64_t cell,
                         int q);

void ekl_fluid_set_equilibrium(const ekl_fluid *fluid, int64_t cell, ekl_moments moments);

/* To every cell. */
void ekl_fluid_add_momentum(const ekl_fluid *fluid, ekl_vec3 momentum);

/* Expresses the same flow in other units, and sets the viscosity. */
void ekl_fluid_rescale(ekl_fluid *fluid, double velocity_factor, double pressure_factor,
                       double viscosity);

#endif
