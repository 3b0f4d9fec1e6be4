/* The faces of the box and the walls inside it, in SI units. Both are surfaces: numbers 0 to 5 are
 * the faces, and the walls follow in the order they were added. No shape is kept, only where it
 * cuts the links: the arrays here are the whole state. */
#ifndef EKL_MODEL_BOUNDARIES_H
#define EKL_MODEL_BOUNDARIES_H

#include "grid/grid.h"
#include "model/chemistry.h"

#include <ekl/boundaries.h>

enum { EKL_ALL_SURFACES = -1 };

typedef enum { EKL_GIVEN_NOTHING, EKL_GIVEN_CHARGE, EKL_GIVEN_POTENTIAL } ekl_given;

/* steady + amplitude * sin(2 pi frequency t + phase) */
typedef struct {
    double steady, amplitude, frequency, phase;
} ekl_voltage;

/* All zero is a periodic face. What does not apply to a surface is zero. */
typedef struct {
    ekl_face_flow flow; /* no-slip for a wall */
    ekl_face_ions ions;
    ekl_vec3 velocity;
    double pressure;

    ekl_given given;
    double charge_density;
    double *pattern; /* a field on ekl_pattern_grid; NULL while the density is uniform */
    ekl_voltage potential;
    ekl_chemistry chemistry;

    /* Walls only. */
    double relative_permittivity; /* NaN: the solvent's */
    bool from_voxels;
    bool crosses[3]; /* which cells it holds depends on whether this axis is periodic */
} ekl_surface;

/* One face of a wall-free cell, with a wall or a non-periodic face of the box behind it. */
typedef struct {
    int64_t cell;    /* its index in a field */
    int32_t face;    /* of the cell, numbered as those of the box */
    int32_t surface; /* what lies behind */
    double area;     /* the true area that it stands for, in spacing^2 */
    double depth;    /* from the cell's centre to the true surface, along the link; often a half */
    ekl_vec3 normal; /* of a shape there, into the fluid; zero for faces and voxels */
    double fringe;   /* the fluid beyond the cell face, in cells; negative if the wall comes in */
    double given;    /* C/m^2 of true area */
    double gained;   /* the same, through fluxes; a solver adds to it, except on an electrode */
    double bound;    /* theta; zero without regulation */
} ekl_facet;

/* A diagonal link from a wall-free cell into a wall that was made of a shape. */
typedef struct {
    int64_t cell;
    int32_t q;
    double depth; /* the share of the link that lies in the fluid */
} ekl_cut;

/* No depth is nearer than this to zero or one. */
#define EKL_LEAST_DEPTH (1.0 / 1024)

typedef struct {
    ekl_surface faces[EKL_FACE_COUNT];
    ekl_surface *walls;
    int wall_count;

    /* A field: zero in a cell that is free of walls, else minus the number of the wall that holds
     * its centre. Periodic halos are filled, and the others zero. NULL while there is no wall. */
    int32_t *wall_labels;

    /* Those of the block's cells, ordered by cell, then by face. They come with the fields
     * (ekl_lattice_ensure_fields), and the list is replaced only with EKL_CHANGE_STRUCTURE. */
    ekl_facet *facets;
    size_t facet_count;
    ekl_cut *cuts; /* the same, ordered by cell and link */
    size_t cut_count;

    /* A field with its halos: the volume that true surfaces leave to a wall-free cell, in cells. It
     * counts the fluid in the wall's cells beside it, so it may exceed one. It is one away from
     * walls and inside them, and NULL while all walls lie on cell faces. */
    double *room;
} ekl_boundaries;

#define EKL_EACH_FACET(facet, boundaries)                                                          \
    for (ekl_facet *facet = (boundaries)->facets;                                                  \
         (facet) && (facet) < (boundaries)->facets + (boundaries)->facet_count; (facet)++)

void ekl_boundaries_free(ekl_boundaries *boundaries);

/* With all ranks: of wall_labels and the walls' patterns, after they or the periodic axes have
 * changed. */
void ekl_fill_wall_halos(ekl_lattice *lattice);

static inline int ekl_surface_count(const ekl_boundaries *boundaries) {
    return EKL_FIRST_WALL + boundaries->wall_count;
}

static inline const ekl_surface *ekl_surface_at(const ekl_boundaries *boundaries, int number) {
    return number < EKL_FIRST_WALL ? &boundaries->faces[number]
                                   : &boundaries->walls[number - EKL_FIRST_WALL];
}

/* Whether a wall that was made of a shape holds the cell. There must be walls. */
static inline bool ekl_is_in_shape(const ekl_boundaries *boundaries, int64_t cell) {
    const int32_t label = boundaries->wall_labels[cell];
    return label && !ekl_surface_at(boundaries, -label)->from_voxels;
}

/* Whether its potential is fixed, which that of a grounded reservoir is too. */
static inline bool ekl_is_electrode(const ekl_surface *surface) {
    return surface->given == EKL_GIVEN_POTENTIAL ||
           (surface->given == EKL_GIVEN_NOTHING && surface->ions == EKL_IONS_RESERVOIR);
}

/* In V, of an electrode. */
static inline double ekl_surface_potential(const ekl_surface *surface, double time) {
    const ekl_voltage *v = &surface->potential;
    return v->steady + v->amplitude * sin(2 * EKL_PI * v->frequency * time + v->phase);
}

/* Into the fluid, in mol/m^2/s. */
static inline double ekl_surface_flux(const ekl_surface *surface, size_t species) {
    return ekl_exchange_of(&surface->chemistry, species).flux;
}

/* In mol/m^3. */
double ekl_reservoir_concentration(const ekl_lattice *lattice, int face, size_t species);

/* In C/m^2 of true area; zero on an electrode. */
static inline double ekl_facet_charge_density(const ekl_boundaries *boundaries,
                                              const ekl_facet *facet) {
    const ekl_surface *surface = ekl_surface_at(boundaries, facet->surface);
    return facet->given + facet->gained +
           ekl_site_charge_density(&surface->chemistry.regulation, facet->bound);
}

/* Each changes only with EKL_CHANGE_STRUCTURE. See also ekl_any_flux and ekl_any_regulation. */
bool ekl_any_electrode(const ekl_lattice *lattice);
bool ekl_any_reservoir(const ekl_lattice *lattice);

/* Refuses the contradictions that no single call could. It does not ask for a neutral box. */
ekl_status ekl_check_boundaries(const ekl_lattice *lattice);

#endif
