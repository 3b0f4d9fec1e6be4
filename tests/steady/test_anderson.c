#include "steady/anderson.h"
#include "support/systems.h"

enum { COUNT_OF_LIST = 600, MODES = 4 };

/* The iteration x -> x + rate (target - x), which alone is slow in one mode and diverges in
 * another.
 */
static const double rates[MODES] = {1e-3, 0.5, 1, 2.5};

static double target_of(size_t i) {
    return sin((double)i);
}

START_TEST(a_linear_map_with_few_modes_is_solved_in_few_iterations) {
    const ekl_grid grid = ekl_grid_make((int64_t[]){1, 1, 1});
    ekl_anderson mixer = {.grid = &grid, .depth = MODES + _i};
    ekl_unknowns list = {.scale = sqrt(COUNT_OF_LIST / 2.0)};
    OK(ekl_unknowns_of_list(&mixer, COUNT_OF_LIST, &list));
    double x[COUNT_OF_LIST] = {0}, distance = NAN;
    for (int iteration = 0; iteration < 3 * MODES; iteration++) {
        for (size_t i = 0; i < COUNT_OF_LIST; i++)
            x[i] += list.values[i] = rates[i % MODES] * (target_of(i) - x[i]);
        distance = ekl_anderson_mix(&mixer, &list, 1).distance;
        for (size_t i = 0; i < COUNT_OF_LIST; i++)
            x[i] += list.values[i];
    }
    AT_MOST(distance, 1e-6);
    for (size_t i = 0; i < COUNT_OF_LIST; i++)
        ck_assert_double_eq_tol(x[i], target_of(i), 1e-6);
    ekl_unknowns_free(&list);
}
END_TEST

START_TEST(the_distance_is_that_to_the_fixed_point_and_not_the_change) {
    const ekl_grid grid = ekl_grid_make((int64_t[]){2, 3, 5});
    ekl_anderson mixer = {.grid = &grid, .depth = 2};
    ekl_unknowns field = {.scale = 1};
    OK(ekl_unknowns_of_field(&mixer, &field));
    double *value = field.values + ekl_grid_index(&grid, 1, 2, 4);
    *value = 0.01; /* from x = 0, a hundredth of the way to 1 */
    CLOSE(ekl_anderson_mix(&mixer, &field, 1).distance, 0.01, 1e-6);
    ck_assert_double_eq(*value, 0);
    *value = 0.0099;
    const ekl_mixing mixing = ekl_anderson_mix(&mixer, &field, 1);
    CLOSE(mixing.change, 0.0099, 1e-6);
    CLOSE(mixing.distance, 0.99, 1e-4);
    CLOSE(0.0199 + *value, 1, 1e-4);
    ekl_unknowns_free(&field);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_linear_map_with_few_modes_is_solved_in_few_iterations, 0, 2);
    tcase_add_test(tests, the_distance_is_that_to_the_fixed_point_and_not_the_change);
}
