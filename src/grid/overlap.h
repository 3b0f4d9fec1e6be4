/* The exact overlap of a sphere with the cells that its surface cuts. */
#ifndef EKL_GRID_OVERLAP_H
#define EKL_GRID_OVERLAP_H

#include "grid/sphere.h"

/* The part of a ball beyond three planes x > a, y > b, z > c, with a, b, c >= 0. */
typedef struct {
    double planes[3];
    double volume, face_area[3];
} ekl_corner;

/* Eight cells share a corner, and each corner costs six arctangents, so recent ones are kept. */
typedef struct {
    double radius;
    ekl_corner recent[2][16][16];
} ekl_overlap;

void ekl_overlap_start(ekl_overlap *overlap, double radius);

/* Fills in `covered` and `face_covered` for the cell whose lower corner is at `corner`, counted
 * from the lower corner of the cell in which the centre lies at `centre`. */
void ekl_overlap_cell(ekl_overlap *overlap, ekl_vec3 centre, const int64_t corner[3],
                      ekl_near_cell *cell);

#endif
