/* Materials that are hard on an elliptic solver, for its tests and its benchmark. */
#ifndef EKL_TESTS_ELECTROSTATICS_MEDIA_H
#define EKL_TESTS_ELECTROSTATICS_MEDIA_H

#include "electrostatics/elliptic.h"

#include <stdlib.h>

/* Whether a cell is solid. Coordinates lie within the box. */
typedef bool solid_test(const ekl_grid *grid, const int64_t at[3]);

typedef enum { DIELECTRIC, ELECTRODE, INSULATOR } solid_kind;

typedef struct {
    ekl_grid grid;
    ekl_elliptic_problem problem;
    double *conductance[3], *screening, *source, *solution;
} medium;

typedef struct {
    int64_t at[3], index;
} site;

static inline site cell_at(const ekl_grid *grid, int64_t x, int64_t y, int64_t z) {
    return (site){{x, y, z}, ekl_grid_index(grid, x, y, z)};
}

static inline site next_cell(const ekl_grid *grid, site c) {
    for (int axis = 2; ++c.at[axis] == grid->size[axis] && axis > 0; axis--)
        c.at[axis] = 0;
    return cell_at(grid, c.at[0], c.at[1], c.at[2]);
}

#define EACH_CELL(c, grid)                                                                         \
    for (site c = cell_at(grid, 0, 0, 0); (c).at[0] < (grid)->size[0]; (c) = next_cell(grid, c))

/* Moves `c` through a face, wrapping round. False if that face is a wall. */
static inline bool cross_face(const ekl_grid *grid, int face, site *c) {
    const int axis = face / 2;
    const int64_t moved = c->at[axis] + (face % 2 ? 1 : -1), size = grid->size[axis];
    c->at[axis] = moved < 0 ? size - 1 : moved == size ? 0 : moved;
    *c = cell_at(grid, c->at[0], c->at[1], c->at[2]);
    return grid->periodic[axis] || moved == c->at[axis];
}

/* Between -1 and 1, with no pattern. */
static inline double noise(int64_t x, int64_t y, int64_t z) {
    uint64_t bits = (uint64_t)((x * 4099 + y) * 4099 + z + 1);
    for (int round = 0; round < 3; round++)
        bits = (bits ^ bits >> 29) * 0x9e3779b97f4a7c15U;
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

/* From a point off the box's centre, so that nothing lines up with coarse cells. In box lengths. */
static inline double radius_of(const ekl_grid *grid, const int64_t at[3]) {
    ekl_vec3 offset;
    EKL_EACH_AXIS (axis)
        offset.at[axis] = ((double)at[axis] + 0.5) / (double)grid->size[axis] - 0.47 - 0.02 * axis;
    return ekl_norm(offset);
}

static inline bool no_solid(const ekl_grid *grid, const int64_t at[3]) {
    (void)grid, (void)at;
    return false;
}

static inline bool sphere(const ekl_grid *grid, const int64_t at[3]) {
    return radius_of(grid, at) < 0.25;
}

/* Closed, and one and a half cells thick at any size. */
static inline bool shell(const ekl_grid *grid, const int64_t at[3]) {
    return fabs(radius_of(grid, at) - 0.3) * (double)grid->size[0] < 0.75;
}

/* One cell thick at any size, with a pore. */
static inline bool membrane(const ekl_grid *grid, const int64_t at[3]) {
    return at[0] == grid->size[0] / 2 - 2 && radius_of(grid, at) > 0.1;
}

/* Overlapping spheres, four cells in radius at any size, that fill about half of the box. */
static inline bool grains(const ekl_grid *grid, const int64_t at[3]) {
    (void)grid;
    for (int corner = 0; corner < 8; corner++) {
        const int64_t node[] = {at[0] / 8 + corner / 4, at[1] / 8 + corner / 2 % 2,
                                at[2] / 8 + corner % 2};
        ekl_vec3 offset;
        EKL_EACH_AXIS (axis)
            offset.at[axis] = (double)(8 * node[axis] - at[axis]) +
                              3 * noise(node[0], node[1], 3 * node[2] + axis);
        if (ekl_dot(offset, offset) < 16)
            return true;
    }
    return false;
}

/* Half of the cells, at random: isolated pores and one-cell throats everywhere. */
static inline bool voxels(const ekl_grid *grid, const int64_t at[3]) {
    (void)grid;
    return noise(at[2], at[0], at[1]) > 0;
}

/* Everything outside the cells is NaN, to show up a solver that reads it. */
static inline double *new_field(const ekl_grid *grid) {
    double *field = NULL;
    if (ekl_grid_ensure_field(grid, "a test", &field) != EKL_OK)
        abort();
    for (int64_t i = 0; i < grid->length; i++)
        field[i] = NAN;
    EACH_CELL (c, grid)
        field[c.index] = 0;
    return field;
}

/* `faces` has a letter for each face: p for periodic, h for held, or w for a wall that is not. The
 * source is smooth, plus some noise. */
static inline medium new_medium(const int64_t shape[3], const char *faces) {
    medium m = {.grid = ekl_grid_make(shape)};
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        m.grid.periodic[face / 2] = faces[face] == 'p';
        m.problem.held[face] = faces[face] == 'h';
    }
    m.source = new_field(&m.grid);
    m.solution = new_field(&m.grid);
    EACH_CELL (c, &m.grid)
        m.source[c.index] = cos(6 * radius_of(&m.grid, c.at)) + noise(c.at[0], c.at[1], c.at[2]);
    return m;
}

/* `permittivity` is that of a dielectric solid; the liquid's is one. */
static inline void fill_medium(medium *m, solid_test *is_solid, solid_kind kind,
                               double permittivity) {
    if (!m->screening) {
        m->problem.screening = m->screening = new_field(&m->grid);
        EKL_EACH_AXIS (axis)
            m->problem.conductance[axis] = m->conductance[axis] = new_field(&m->grid);
    }
    double *solid = new_field(&m->grid);
    const double inner = kind == DIELECTRIC ? permittivity : 0;
    const double by_solid_cells[] = {1, 2 * inner / (1 + inner), inner};
    EACH_CELL (c, &m->grid)
        solid[c.index] = is_solid(&m->grid, c.at);
    EACH_CELL (c, &m->grid) {
        m->screening[c.index] = kind == DIELECTRIC ? 0 : solid[c.index];
        for (int face = 0; face < EKL_FACE_COUNT; face++) {
            site other = c;
            const bool open = cross_face(&m->grid, face, &other);
            if (face % 2)
                m->conductance[face / 2][c.index] =
                    open ? by_solid_cells[(int)(solid[c.index] + solid[other.index])] : NAN;
            if (open && kind == ELECTRODE && solid[other.index] > solid[c.index])
                m->screening[c.index] += 2;
        }
    }
    ekl_free(solid);
}

/* The equation of elliptic.h, written plainly. */
static inline double apply_operator(const medium *m, const double *u, site c) {
    double sum =
        (m->problem.uniform_screening + (m->screening ? m->screening[c.index] : 0)) * u[c.index];
    for (int face = 0; face < EKL_FACE_COUNT; face++) {
        const double *g = m->conductance[face / 2];
        site other = c;
        if (cross_face(&m->grid, face, &other))
            sum += (g ? g[face % 2 ? c.index : other.index] : 1) * (u[c.index] - u[other.index]);
        else if (m->problem.held[face])
            sum += 2 * u[c.index];
    }
    return sum;
}

static inline void free_medium(medium *m) {
    EKL_EACH_AXIS (axis)
        ekl_free(m->conductance[axis]);
    ekl_free(m->screening);
    ekl_free(m->source);
    ekl_free(m->solution);
}

#endif
