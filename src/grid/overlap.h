/* The exact overlap of a sphere with the cells that its surface cuts. */
#ifndef EKL_GRID_OVERLAP_H
#define EKL_GRID_OVERLAP_H

#include "grid/sphere.h"

/* Where the line common to two planes, at these distances from the centre, leaves the ball. */
typedef struct {
    double planes[2];
    double tip;     /* how far along the line */
    double arcs[2]; /* the point's angle on the circle of each plane */
    double angle;   /* between the two circles */
} ekl_edge;

enum { EKL_KEPT_EDGES = 32 };

/* Many cells share a line, and it costs three arctangents, so recent ones are kept. Cells come in
 * the order of x, so two planes across x are enough. */
typedef struct {
    double radius;
    ekl_edge along_x[EKL_KEPT_EDGES][EKL_KEPT_EDGES];
    ekl_edge along_y[2][EKL_KEPT_EDGES], along_z[2][EKL_KEPT_EDGES];
} ekl_overlap;

void ekl_overlap_start(ekl_overlap *overlap, double radius);

/* Fills in `covered` and `face_covered` for the cell whose lower corner is at `corner`, counted
 * from the lower corner of the cell in which the centre lies at `centre`. */
void ekl_overlap_cell(ekl_overlap *overlap, ekl_vec3 centre, const int64_t corner[3],
                      ekl_near_cell *cell);

#endif
