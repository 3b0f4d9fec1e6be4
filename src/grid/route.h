/* Sending records to any rank, in hops between neighbouring blocks. */
#ifndef EKL_GRID_ROUTE_H
#define EKL_GRID_ROUTE_H

#include "grid/grid.h"

typedef struct {
    void *items; /* from ekl_allocate, or NULL; it may be replaced */
    size_t count, size;
    bool have_changed; /* set if any has left or come */
} ekl_records;

typedef int ekl_destination(const void *record, const void *context);

/* With all ranks. Records that stay keep their order, and arrivals follow them. If none has to go
 * anywhere, it costs one reduction. After a failure, every record is still on some rank. */
ekl_status ekl_route(const ekl_grid *grid, ekl_records *records, ekl_destination *rank_for,
                     const void *context);

#endif
