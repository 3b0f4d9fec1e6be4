/* A cell's overlap is an inclusion-exclusion sum over its corners, of the part of the ball that
 * lies beyond three planes x > a, y > b, z > c, mirrored so that a, b, c >= 0. */
#include "grid/overlap.h"

void ekl_overlap_start(ekl_overlap *overlap, double radius) {
    overlap->radius = radius;
    for (int k = 0; k < EKL_KEPT_EDGES; k++) {
        for (int j = 0; j < EKL_KEPT_EDGES; j++)
            overlap->along_x[j][k].planes[0] = -1;
        for (int i = 0; i < 2; i++)
            overlap->along_y[i][k].planes[0] = overlap->along_z[i][k].planes[0] = -1;
    }
}

typedef struct {
    double distance;
    double weight; /* in the sum */
    int slot;      /* among the kept edges */
    int side;      /* 0 or 1 for a face of the cell; -1 for the plane through the centre */
} plane;

/* A cell that straddles the centre is two pieces, which both start at distance zero. */
static int bounding_planes(double centre, int64_t corner, plane planes[3]) {
    const double low = (double)corner - centre, high = (double)(corner + 1) - centre;
    const int slot = (int)(corner & (EKL_KEPT_EDGES - 1));
    planes[0] = (plane){fabs(low), low < 0 ? -1 : 1, slot, 0};
    planes[1] = (plane){fabs(high), high > 0 ? -1 : 1, (slot + 1) % EKL_KEPT_EDGES, 1};
    planes[2] = (plane){0, 2, EKL_KEPT_EDGES / 2, -1};
    return low < 0 && high > 0 ? 3 : 2;
}

static inline const ekl_edge *edge_of(double radius, double p, double q, ekl_edge *kept) {
    if (kept->planes[0] != p || kept->planes[1] != q) {
        const double tip = sqrt(fmax(radius * radius - p * p - q * q, 0));
        *kept = (ekl_edge){{p, q}, tip, {atan2(tip, q), atan2(tip, p)}, atan2(radius * tip, p * q)};
    }
    return kept;
}

/* The divergence theorem gives 3 V = R S - sum of a A_a over the three flat faces, and
 * Gauss-Bonnet gives the curved area S from its three angles and arcs. */
static inline void add_corner(ekl_overlap *overlap, const plane *const planes[3], double *volume,
                              double faces[6]) {
    const double r = overlap->radius;
    const double p[3] = {planes[0]->distance, planes[1]->distance, planes[2]->distance};
    if (p[0] * p[0] + p[1] * p[1] + p[2] * p[2] >= r * r)
        return;
    const int i = planes[0]->slot % 2, j = planes[1]->slot, k = planes[2]->slot;
    const ekl_edge *const edges[3] = {edge_of(r, p[1], p[2], &overlap->along_x[j][k]),
                                      edge_of(r, p[2], p[0], &overlap->along_y[i][k]),
                                      edge_of(r, p[0], p[1], &overlap->along_z[i][j])};
    const double weight = planes[0]->weight * planes[1]->weight * planes[2]->weight;
    double thrice_volume = -EKL_PI * r * r * r;
    _Pragma("GCC unroll 3") EKL_EACH_AXIS (a) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        const double arc = edges[c]->arcs[0] + edges[b]->arcs[1] - EKL_PI / 2;
        const double area = ((r * r - p[a] * p[a]) * arc - p[b] * (edges[c]->tip - p[c]) -
                             p[c] * (edges[b]->tip - p[b])) /
                            2;
        thrice_volume += r * r * (r * edges[a]->angle - p[a] * arc) - p[a] * area;
        if (planes[a]->side >= 0) /* a face's own weight is +1 or -1, and cancels */
            faces[2 * a + planes[a]->side] += weight * planes[a]->weight * area;
    }
    *volume += weight / 3 * thrice_volume;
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
