#include "grid/sphere.h"
#include "support/systems.h"

static const ekl_sphere spheres[] = {{{{8, 8, 8}}, 4},
                                     {{{8.5, 8.5, 8.5}}, 2.5},
                                     {{{0.13, 15.29, -30.59}}, 3.7},
                                     {{{-1e-16, 17, 0}}, 1},
                                     {{{3.5, 3.5, 3.5}}, 0.3},
                                     {{{2.9, 3, 3.2}}, 0.45},
                                     {{{1.3, 2.7, 9.1}}, 8.49},
                                     {{{5, 5.5, 5}}, 1.4142135623730951},
                                     {{{7.7, 1e6, 0.2}}, 19.3}};

static ekl_footprint footprint_of(ekl_sphere sphere) {
    const ekl_grid grid = ekl_grid_make((int64_t[]){17, 17, 19});
    ekl_footprint footprint = {0};
    OK(ekl_footprint_reserve(&footprint, sphere.radius + 1));
    ekl_footprint_map(&grid, sphere, 1, &footprint);
    EKL_EACH_CELL (cell, &footprint) {
        ck_assert(cell->index == ekl_grid_index(&grid, cell->at[0], cell->at[1], cell->at[2]));
        EKL_EACH_AXIS (axis) {
            const double off =
                cell->at[axis] + 0.5 - sphere.centre.at[axis] - cell->offset.at[axis];
            if (fabs(remainder(off, (double)grid.shape[axis])) > 1e-9)
                ck_abort_msg("an offset is %g cells off", off);
        }
    }
    return footprint;
}

START_TEST(the_covered_shares_add_up_to_the_volume) {
    ekl_footprint footprint = footprint_of(spheres[_i]);
    double volume = 0, widest = 0;
    EKL_EACH_CELL (cell, &footprint) {
        volume += cell->covered;
        widest = fmax(widest, fabs(cell->covered - 0.5));
    }
    CLOSE(volume, 4 * EKL_PI / 3 * pow(spheres[_i].radius, 3), 1e-12);
    AT_MOST(widest, 0.5);
    ekl_free(footprint.cells);
}
END_TEST

enum { POINTS = 100 };

static double node(double centre, int i) {
    return centre + (i + 0.5) / POINTS - 0.5;
}

/* The length of the line along the last axis that lies in both the cell and the sphere. */
static double chord(double radius, double a, double b, double centre) {
    const double half = sqrt(fmax(radius * radius - a * a - b * b, 0));
    return fmax(fmin(half, centre + 0.5) - fmax(-half, centre - 0.5), 0);
}

/* Of the cell's section at `height` along an axis, by the midpoint rule. */
static double section(double radius, ekl_vec3 offset, int axis, double height) {
    double area = 0;
    for (int i = 0; i < POINTS; i++)
        area +=
            chord(radius, height, node(offset.at[(axis + 1) % 3], i), offset.at[(axis + 2) % 3]);
    return area / POINTS;
}

START_TEST(each_share_is_that_of_a_quadrature) {
    const double radius = spheres[_i].radius;
    ekl_footprint footprint = footprint_of(spheres[_i]);
    EKL_EACH_CELL (cell, &footprint) {
        double volume = 0;
        for (int i = 0; i < POINTS; i++)
            volume += section(radius, cell->offset, 0, node(cell->offset.x, i)) / POINTS;
        AT_MOST(fabs(cell->covered - volume), 5e-4);
        for (int face = 0; face < EKL_FACE_COUNT; face++) {
            const double height = cell->offset.at[face / 2] + face % 2 - 0.5;
            AT_MOST(
                fabs(cell->face_covered[face] - section(radius, cell->offset, face / 2, height)),
                2e-3);
        }
    }
    ekl_free(footprint.cells);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_covered_shares_add_up_to_the_volume, 0, COUNT(spheres));
    tcase_add_loop_test(tests, each_share_is_that_of_a_quadrature, 0, 6);
}
