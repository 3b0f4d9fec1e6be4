/* Boxes of cells that go from one array to another, on any ranks, with one message each. */
#ifndef EKL_GRID_PARCELS_H
#define EKL_GRID_PARCELS_H

#include "grid/halo.h"

typedef struct {
    int rank;    /* at the other end; nothing is sent to or received from a negative one */
    ekl_box box; /* counted from the corner of this rank's array */
} ekl_parcel;

typedef struct {
    ekl_parcel *at;
    size_t count;
} ekl_parcels;

/* An array of floats or doubles. */
typedef struct {
    void *corner; /* cell (0, 0, 0) */
    size_t item_size;
    int64_t stride[3];
} ekl_view;

static inline ekl_view ekl_view_of(const ekl_grid *grid, const void *field, size_t item_size) {
    return (ekl_view){(char *)field + (size_t)grid->origin * item_size,
                      item_size,
                      {grid->stride[0], grid->stride[1], 1}};
}

/* Parcels between two ranks are matched in their order. A rank has at most one for itself. */
typedef struct {
    ekl_parcels sent, received;
    ekl_view from, to;
} ekl_delivery;

/* With the ranks that the parcels name; the grid only lends its communicator and threads. In
 * between the two, a rank may work on any cells, but may not communicate. */
void ekl_delivery_start(const ekl_grid *grid, const ekl_delivery *delivery);
void ekl_delivery_finish(const ekl_grid *grid, const ekl_delivery *delivery);

static inline void ekl_deliver(const ekl_grid *grid, ekl_delivery delivery) {
    ekl_delivery_start(grid, &delivery);
    ekl_delivery_finish(grid, &delivery);
}

#endif
