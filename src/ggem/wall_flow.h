/* The flow that a force drives on a plane at some height from it, for one Fourier mode along that
 * plane, and what a no-slip wall there takes from a bead's own mobility. */
#ifndef EKL_GGEM_WALL_FLOW_H
#define EKL_GGEM_WALL_FLOW_H

#include "ggem/split.h"

/* Take velocities and forces as (l, t, n): along the wave, across it in the plane, and i times the
 * component that points from the plane to the force. Then the mobility is real:
 *
 *     | along      0          -mixed |
 *     |   0   along + normal     0   |
 *     | mixed      0          normal |
 */
typedef struct {
    double along, normal, mixed;
} ekl_plane_flow;

/* The flow is exp(-k z) times a straight line in z. A sphere's Faxen term and a window's blur
 * leave it so, and only move that line by k * lead. The period may be infinite, and k zero. */
ekl_plane_flow ekl_point_plane_flow(double k, double height, double lead, double period);

/* What the mode (k, q) of a force with this transform adds, at the height with this phase q z. */
static inline void ekl_add_plane_mode(ekl_plane_flow *sum, double k, double q, double transform,
                                      double cosine, double sine) {
    const double square = k * k + q * q, weight = transform / (square * square);
    sum->along += weight * q * q * cosine;
    sum->normal += weight * k * k * cosine;
    sum->mixed -= weight * k * q * sine;
}

enum { EKL_HINDRANCE_POINTS = 48 };

/* A mesh carries only the long waves of a wall's reflection. With its forces and velocities scaled
 * by these factors, along the wall and across it, a bead has the mobility that all waves give. */
typedef struct {
    const ekl_split *split;
    /* For each size of soft bead, at even steps in log(1 + height / radius). A sphere's factors are
     * cheap enough to need no table. */
    double steps[EKL_MAX_SIZES], logs[EKL_MAX_SIZES][EKL_HINDRANCE_POINTS][2];
} ekl_hindrance;

/* The split must outlive it. */
void ekl_hindrance_tabulate(ekl_hindrance *hindrance, const ekl_split *split);

/* Adds the factors' logarithms. A sphere must not overlap the wall. */
void ekl_hindrance_add(const ekl_hindrance *hindrance, ekl_blend own, double height,
                       double logs[2]);

#endif
