#include "electrostatics/elliptic.h"
#include "support/harness.h"

#include <stdlib.h>

START_TEST(transforms_invert_the_operator) {
    const int64_t shapes[][3] = {{8, 6, 10}, {7, 13, 5}, {1, 1, 1},
                                 {1, 9, 2},  {3, 1, 17}, {12, 2, 1}};
    for (int faces = 0; faces < 125; faces++) {
        ekl_grid grid = ekl_grid_make(shapes[_i]);
        ekl_elliptic_problem problem = {.uniform_screening = 0.01};
        for (int axis = 0, rest = faces; axis < 3; axis++, rest /= 5) {
            grid.periodic[axis] = rest % 5 == 4;
            problem.held[2 * axis] = rest % 5 & 1;
            problem.held[2 * axis + 1] = rest % 5 & 2;
        }
        double *f = NULL, *u = NULL;
        OK(ekl_grid_ensure_field(&grid, "f", &f));
        OK(ekl_grid_ensure_field(&grid, "u", &u));
        for (int64_t i = 0; i < grid.length; i++)
            f[i] = sin((double)(i * i));
        ekl_elliptic *solver = NULL;
        OK(ekl_elliptic_create(&grid, &problem, &solver));
        OK(ekl_elliptic_solve(solver, f, 0, u));
        double worst = 0;
        for (int64_t j = 0; j < (int64_t)ekl_grid_cells(&grid); j++) {
            const int64_t *n = grid.size, at[] = {j / n[2] / n[1], j / n[2] % n[1], j % n[2]};
            const int64_t i = ekl_grid_index(&grid, at[0], at[1], at[2]);
            double residual = f[i] - problem.uniform_screening * u[i];
            for (int face = 0; face < EKL_FACE_COUNT; face++) {
                const int axis = face / 2, step = face % 2 ? 1 : -1;
                if (grid.periodic[axis] || (at[axis] + step >= 0 && at[axis] + step < n[axis]))
                    residual -= u[i] - u[i + step * grid.stride[axis]];
                else
                    residual -= 2 * problem.held[face] * u[i];
            }
            worst += fabs(residual);
        }
        ck_assert_double_lt(worst, 1e-10);
        ekl_elliptic_destroy(solver);
        ekl_free(f);
        ekl_free(u);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, transforms_invert_the_operator, 0, 6);
}
