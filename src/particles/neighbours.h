/* Which spheres overlap, in a time proportional to their number. To find those that are merely
 * close, add half of the range to each radius. Any unit of length will do. Radii must be positive.
 * The order of the results depends on nothing but the spheres and the domain. */
#ifndef EKL_PARTICLES_NEIGHBOURS_H
#define EKL_PARTICLES_NEIGHBOURS_H

#include "particles/cells.h"

/* Along an axis that is not periodic the side does not matter. */
typedef struct {
    ekl_vec3 side;
    bool periodic[3];
} ekl_domain;

/* The whole box, in cells. */
ekl_domain ekl_domain_of(const ekl_grid *grid);

/* The image that lies in the box, or by round-off on its edge. */
ekl_vec3 ekl_wrap(ekl_domain domain, ekl_vec3 point);

/* ---- A row for each sphere: for kernels ---- */

enum { EKL_ROWS_A_PAGE = 256 };

typedef struct {
    size_t source;
    ekl_vec3 shift;
} ekl_image_of;

/* Rows that one thread has written, end to end. */
typedef struct {
    uint32_t *sites;
    uint32_t starts[EKL_ROWS_A_PAGE + 1];
} ekl_row_page;

/* Starts zeroed, and keeps its memory from one build to the next. */
typedef struct {
    /* The spheres as given, and then those of their periodic images that a row may need. So the
     * offset to a neighbour is a plain difference, however long the range. */
    ekl_sphere *sites;
    size_t owned, given, count;
    ekl_image_of *images; /* of the sites from `given` on */
    size_t entries;       /* in all rows */

    ekl_row_page *pages;
    ekl_cells cells;
    double *filed[4]; /* x, y, z and radius, in the order of the cells */
    uint32_t *filed_sites;
} ekl_neighbour_list;

/* Gives each of the first `owned` spheres a row of all other sites that it overlaps. It is fastest
 * for spheres that are wrapped, and in the order in which ekl_cells_file leaves them. */
ekl_status ekl_neighbour_list_build(ekl_neighbour_list *list, ekl_cpu cpu, ekl_domain domain,
                                    const ekl_sphere *spheres, size_t owned, size_t given);

/* After the caller has moved the given sites. */
void ekl_neighbour_list_move_images(const ekl_neighbour_list *list, int threads);

/* A kernel may read a whole vector past the end, and finds valid sites there. */
typedef struct {
    const uint32_t *sites;
    int64_t count;
} ekl_neighbour_row;

static inline ekl_neighbour_row ekl_row_of(const ekl_neighbour_list *list, size_t sphere) {
    const ekl_row_page *page = &list->pages[sphere / EKL_ROWS_A_PAGE];
    const uint32_t *start = &page->starts[sphere % EKL_ROWS_A_PAGE];
    return (ekl_neighbour_row){page->sites + start[0], start[1] - start[0]};
}

/* The given sphere that a site is, or is an image of. */
static inline size_t ekl_source_of(const ekl_neighbour_list *list, size_t site) {
    return site < list->given ? site : list->images[site - list->given].source;
}

double ekl_neighbour_list_each_array(const ekl_neighbour_list *list, ekl_visitor *visit);

/* ---- The same as pairs ---- */

typedef struct {
    size_t first, second;
    ekl_vec3 offset; /* from the first's centre to that of one periodic image of the second */
} ekl_pair;

typedef void ekl_pair_visitor(void *context, ekl_pair pair);

/* Starts zeroed, and keeps its memory from one search to the next. */
typedef struct {
    ekl_pair *pairs;
    size_t count;
    ekl_neighbour_list list;
    ekl_pair_visitor *visit; /* if set, it gets the pairs, and none is listed */
    void *context;
} ekl_neighbours;

/* Lists each pair once for every image that overlaps, a sphere's own images included. */
ekl_status ekl_neighbours_find(ekl_neighbours *neighbours, ekl_domain domain,
                               const ekl_sphere *spheres, size_t count);

/* The same pairs, one by one, where a list of them could outgrow the memory. */
ekl_status ekl_neighbours_visit(ekl_domain domain, const ekl_sphere *spheres, size_t count,
                                ekl_pair_visitor *visit, void *context);

double ekl_neighbours_each_array(const ekl_neighbours *neighbours, ekl_visitor *visit);

static inline void ekl_neighbours_free(const ekl_neighbours *neighbours) {
    ekl_neighbours_each_array(neighbours, ekl_release);
}

#endif
