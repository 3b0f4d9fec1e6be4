#include "grid/overlap.h"

void ekl_overlap_start(ekl_overlap *overlap, double radius) {
    overlap->radius = radius;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 16; j++)
            for (int k = 0; k < 16; k++)
                overlap->recent[i][j][k].planes[0] = -1;
}

/* The divergence theorem gives 3 V = R S - sum of a A_a over the three flat faces, and
 * Gauss-Bonnet gives the curved area S from its three angles and arcs. */
static ekl_corner measure_corner(double radius, const double p[3]) {
    const double r2 = radius * radius;
    double tip[3]; /* where the edge along each axis leaves the ball */
    EKL_EACH_AXIS (a) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        tip[a] = sqrt(fmax(r2 - p[b] * p[b] - p[c] * p[c], 0));
    }
    ekl_corner corner = {.planes = {p[0], p[1], p[2]}};
    double solid_angle = -EKL_PI;
    EKL_EACH_AXIS (a) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        const double arc = atan2(tip[b] * tip[c] - p[b] * p[c], p[b] * tip[b] + p[c] * tip[c]);
        corner.face_area[a] =
            ((r2 - p[a] * p[a]) * arc - p[b] * (tip[c] - p[c]) - p[c] * (tip[b] - p[b])) / 2;
        solid_angle += atan2(radius * tip[a], p[b] * p[c]) - p[a] / radius * arc;
        corner.volume -= p[a] * corner.face_area[a] / 3;
    }
    corner.volume += r2 * radius * solid_angle / 3;
    return corner;
}

/* A plane that bounds a cell, mirrored onto the positive side of the centre. */
typedef struct {
    double distance;
    double weight; /* in the inclusion-exclusion sum */
    int slot;      /* among the recent corners */
    int side;      /* 0 or 1 for a face of the cell; -1 for the plane through the centre */
} plane;

/* A cell that straddles the centre is two pieces, which both start at distance zero. */
static int bounding_planes(double centre, int64_t corner, plane planes[3]) {
    const double low = (double)corner - centre, high = (double)(corner + 1) - centre;
    const bool straddles = low < 0 && high > 0;
    planes[0] = (plane){fabs(low), low < 0 ? -1 : 1, (int)(corner & 15), 0};
    planes[1] = (plane){fabs(high), high > 0 ? -1 : 1, (int)((corner + 1) & 15), 1};
    planes[2] = (plane){0, 2, 8, -1};
    return straddles ? 3 : 2;
}

static void add_corner(ekl_overlap *overlap, const plane *const planes[3], double *volume,
                       double faces[6]) {
    const double p[3] = {planes[0]->distance, planes[1]->distance, planes[2]->distance};
    if (p[0] * p[0] + p[1] * p[1] + p[2] * p[2] >= overlap->radius * overlap->radius)
        return;
    ekl_corner *corner = &overlap->recent[planes[0]->slot & 1][planes[1]->slot][planes[2]->slot];
    if (corner->planes[0] != p[0] || corner->planes[1] != p[1] || corner->planes[2] != p[2])
        *corner = measure_corner(overlap->radius, p);
    const double weight = planes[0]->weight * planes[1]->weight * planes[2]->weight;
    *volume += weight * corner->volume;
    EKL_EACH_AXIS (axis)
        if (planes[axis]->side >= 0) /* a face's own weight is +1 or -1, and cancels */
            faces[2 * axis + planes[axis]->side] +=
                weight * planes[axis]->weight * corner->face_area[axis];
}

static double unit_interval(double value) {
    return value < 0 ? 0 : value > 1 ? 1 : value;
}

void ekl_overlap_cell(ekl_overlap *overlap, ekl_vec3 centre, const int64_t corner[3],
                      ekl_near_cell *cell) {
    plane planes[3][3];
    int count[3];
    EKL_EACH_AXIS (axis)
        count[axis] = bounding_planes(centre.at[axis], corner[axis], planes[axis]);
    double volume = 0, faces[6] = {0};
    for (int i = 0; i < count[0]; i++)
        for (int j = 0; j < count[1]; j++)
            for (int k = 0; k < count[2]; k++)
                add_corner(overlap, (const plane *[]){&planes[0][i], &planes[1][j], &planes[2][k]},
                           &volume, faces);
    cell->covered = unit_interval(volume);
    for (int face = 0; face < 6; face++)
        cell->face_covered[face] = (float)unit_interval(faces[face]);
}
