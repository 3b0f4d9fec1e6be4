/* Putting the bodies on the grid. */
#ifndef EKL_PARTICLES_MAPPING_H
#define EKL_PARTICLES_MAPPING_H

#include "lb/fluid.h"
#include "particles/body.h"

/* A body that is more than half a cell deep in something else. */
typedef struct {
    const ekl_body *body; /* NULL if there is none */
    int surface;          /* the face or wall that it is in, or -1 for another body */
    double depth;         /* at least this */
} ekl_clash;

/* Maps every footprint, and gives each cell in them to the body whose surface is nearest. */
ekl_status ekl_bodies_map(const ekl_fluid *fluid, const ekl_bodies *bodies, double *scratch,
                          ekl_clash *clash);

#endif
