#include "electrostatics/solve.h"

static const int64_t shapes[][3] = {{8, 6, 10}, {7, 13, 5}, {1, 1, 1},  {1, 9, 2},  {3, 1, 17},
                                    {12, 2, 1}, {2, 2, 2},  {67, 1, 1}, {2, 3, 41}, {2, 3, 64}};

static const int64_t box[] = {20, 17, 23};

/* The five kinds of axis, on each of three. */
enum { FACE_MIXES = 125 };

static medium medium_with_faces(const int64_t shape[3], int mix) {
    static const char kinds[][3] = {"pp", "ww", "wh", "hw", "hh"};
    char faces[EKL_FACE_COUNT];
    for (int face = 0; face < EKL_FACE_COUNT; face += 2, mix /= 5)
        memcpy(faces + face, kinds[mix % 5], 2);
    return new_medium(shape, faces);
}

/* The root mean square of a - b; b may be NULL. */
static double distance(const ekl_grid *grid, const double *a, const double *b) {
    double sum = 0;
    EACH_CELL (c, grid)
        sum += pow(a[c.index] - (b ? b[c.index] : 0), 2);
    return sqrt(sum / (double)ekl_grid_cells(grid));
}

static double *take_solution(medium *m) {
    double *solution = m->solution;
    m->solution = new_field(&m->grid);
    return solution;
}

/* Sets the source of a rough solution with zero mean, and returns that solution. */
static double *manufacture(medium *m) {
    double *exact = new_field(&m->grid), sum = 0;
    EACH_CELL (c, &m->grid)
        sum += exact[c.index] = m->source[c.index];
    EACH_CELL (c, &m->grid)
        exact[c.index] -= sum / (double)ekl_grid_cells(&m->grid);
    EACH_CELL (c, &m->grid)
        m->source[c.index] = apply_operator(m, exact, c);
    return exact;
}

static double relative_residual(const medium *m) {
    double *image = new_field(&m->grid);
    EACH_CELL (c, &m->grid)
        image[c.index] = apply_operator(m, m->solution, c);
    const double residual = distance(&m->grid, image, m->source);
    ekl_free(image);
    return residual / distance(&m->grid, m->source, NULL);
}

static void check_manufactured(medium *m, double accuracy) {
    double *exact = manufacture(m);
    solve(m, 1e-13);
    ck_assert_double_lt(distance(&m->grid, m->solution, exact), accuracy);
    ekl_free(exact);
    free_medium(m);
}

/* Planning is slow, so a shape gets every third mix, and another third in both_paths_agree. */
START_TEST(transforms_are_exact_with_any_faces) {
    for (int mix = (_i + 1) % 3; mix < FACE_MIXES; mix += 3) {
        medium m = medium_with_faces(shapes[_i], mix);
        m.problem.uniform_screening = mix % 2 ? 0.3 : 0;
        check_manufactured(&m, 1e-12);
    }
}
END_TEST

START_TEST(multigrid_converges_with_any_faces) {
    for (int mix = _i % 3; mix < FACE_MIXES; mix += 3) {
        medium m = medium_with_faces(shapes[_i], mix);
        m.problem.uniform_screening = mix % 2 ? 0.3 : 0;
        fill_medium(&m, voxels, DIELECTRIC, 1 / 40.0);
        check_manufactured(&m, 1e-9);
    }
}
END_TEST

/* The source has a mean, which the singular problems among these must leave out. */
START_TEST(both_paths_agree) {
    for (int mix = _i % 3; mix < FACE_MIXES; mix += 3) {
        medium m = medium_with_faces(shapes[_i], mix);
        ck_assert_int_eq(solve(&m, 0), 0);
        double *direct = take_solution(&m);
        m.problem.screening = m.screening = new_field(&m.grid);
        solve(&m, 1e-11);
        ck_assert_double_le(distance(&m.grid, m.solution, direct),
                            1e-9 * distance(&m.grid, direct, NULL));
        ekl_free(direct);
        free_medium(&m);
    }
}
END_TEST

/* The mean, which is to be left out, outweighs the rest of the source by up to a million. */
START_TEST(forced_multigrid_goes_on_to_round_off) {
    medium m = new_medium((int64_t[]){48, 40, 36}, _i % 2 ? "wwppww" : "pppppp");
    const double variation = pow(1e-2, _i);
    EACH_CELL (c, &m.grid)
        m.source[c.index] = 0.1 + variation * m.source[c.index];
    solve(&m, 0);
    double *direct = take_solution(&m);
    m.problem.forces_multigrid = true;
    ck_assert_int_gt(solve(&m, 0.1), 0);
    ck_assert_double_le(distance(&m.grid, m.solution, direct),
                        1e-13 / variation * distance(&m.grid, direct, NULL));
    ck_assert_int_eq(solve(&m, 0.1), 0);
    ekl_free(direct);
    free_medium(&m);
}
END_TEST

START_TEST(faint_and_strong_screening_lose_no_accuracy) {
    const double screenings[] = {1e-9, 1e-4, 1e8};
    for (int i = 0; i < 2 * COUNT(screenings); i++) {
        medium m = new_medium(box, "ppwwpp");
        m.problem.uniform_screening = screenings[i / 2];
        if (i % 2)
            fill_medium(&m, sphere, DIELECTRIC, 40);
        ekl_free(manufacture(&m));
        solve(&m, 1e-12);
        ck_assert_double_lt(relative_residual(&m), 1.01e-12);
        free_medium(&m);
    }
}
END_TEST

/* u = sin(pi x) between held faces, with eps = 2 + cos(pi x) on the unit interval. */
static double error_in_graded_slab(int64_t n) {
    medium m = new_medium((int64_t[]){n, 3, 2}, "hhpppp");
    fill_medium(&m, no_solid, DIELECTRIC, 1);
    double *exact = new_field(&m.grid);
    const double k = EKL_PI / (double)n;
    EACH_CELL (c, &m.grid) {
        const double phase = k * ((double)c.at[0] + 0.5);
        exact[c.index] = sin(phase);
        m.conductance[0][c.index] = 2 + cos(phase + k / 2);
        m.screening[c.index] = c.at[0] == 0 ? 2 * (3 - 1) : 0; /* the face's own eps is 3 */
        m.source[c.index] = k * k * (2 * sin(phase) + sin(2 * phase));
    }
    solve(&m, 1e-10);
    const double error = distance(&m.grid, m.solution, exact);
    ekl_free(exact);
    free_medium(&m);
    return error;
}

START_TEST(the_error_is_of_second_order) {
    CLOSE(error_in_graded_slab(32) / error_in_graded_slab(64), 4, 0.01);
}
END_TEST

static const struct {
    solid_test *solid;
    double permittivity;
    solid_kind kind;
    int limit;
} media[] = {{sphere, 40, DIELECTRIC, 10},      {sphere, 1e3, DIELECTRIC, 10},
             {membrane, 0.025, DIELECTRIC, 12}, {shell, 0.025, DIELECTRIC, 12},
             {shell, 1e-3, DIELECTRIC, 20},     {grains, 0.025, DIELECTRIC, 12},
             {voxels, 0.025, DIELECTRIC, 16},   {shell, 0, ELECTRODE, 10},
             {voxels, 0, ELECTRODE, 10},        {sphere, 0, INSULATOR, 10}};

START_TEST(hard_media_take_few_iterations_at_any_size) {
    for (int64_t n = 21; n <= 42; n *= 2) {
        medium m = new_medium((int64_t[]){n, n, n}, "hwpppp");
        fill_medium(&m, media[_i].solid, media[_i].kind, media[_i].permittivity);
        ck_assert_int_le(solve(&m, 1e-8), media[_i].limit);
        ck_assert_double_le(relative_residual(&m), 1.001e-8);
        free_medium(&m);
    }
}
END_TEST

START_TEST(an_electrode_shields_its_inside) {
    medium m = new_medium((int64_t[]){24, 24, 24}, "pppppp");
    fill_medium(&m, shell, ELECTRODE, 0);
    EACH_CELL (c, &m.grid)
        m.source[c.index] = radius_of(&m.grid, c.at) > 0.4;
    solve(&m, 1e-12);
    ck_assert_double_gt(m.solution[m.grid.origin], 1);
    EACH_CELL (c, &m.grid)
        if (radius_of(&m.grid, c.at) < 0.3)
            ck_assert_double_eq_tol(m.solution[c.index], 0, 1e-9);
    free_medium(&m);
}
END_TEST

START_TEST(an_insulator_does_not_fix_the_level) {
    medium m = new_medium(box, "pppppp");
    fill_medium(&m, sphere, INSULATOR, 0);
    solve(&m, 1e-12);
    double sum = 0, source_sum = 0, liquid = 0;
    EACH_CELL (c, &m.grid)
        if (!sphere(&m.grid, c.at))
            sum += m.solution[c.index], source_sum += m.source[c.index], liquid++;
    ck_assert_double_eq_tol(sum / liquid, 0, 1e-12);
    EACH_CELL (c, &m.grid)
        if (!sphere(&m.grid, c.at))
            m.source[c.index] -= source_sum / liquid;
    ck_assert_double_lt(relative_residual(&m), 2e-12);
    free_medium(&m);
}
END_TEST

START_TEST(insulated_pores_converge_if_they_are_neutral) {
    medium m = new_medium(box, _i ? "pppppp" : "hhwwpp");
    fill_medium(&m, voxels, INSULATOR, 0);
    ekl_free(manufacture(&m));
    solve(&m, 1e-10);
    ck_assert_double_lt(relative_residual(&m), 1.001e-10);
    free_medium(&m);
}
END_TEST

START_TEST(a_good_guess_is_used) {
    medium m = new_medium(box, "pppppp");
    fill_medium(&m, sphere, DIELECTRIC, 40);
    const int cold = solve(&m, 1e-8);
    double *first = take_solution(&m);
    EACH_CELL (c, &m.grid)
        m.solution[c.index] = first[c.index];
    ck_assert_int_eq(solve(&m, 1e-8), 0);
    ck_assert_double_eq(distance(&m.grid, m.solution, first), 0);
    ck_assert_double_eq(m.solution[m.grid.origin - 1], m.solution[m.grid.origin + box[2] - 1]);
    m.source[m.grid.origin] += 1e-4;
    ck_assert_int_le(solve(&m, 1e-8), cold / 2);
    ekl_free(first);
    free_medium(&m);
}
END_TEST

START_TEST(the_size_of_the_source_does_not_matter) {
    const double factors[] = {1e100, 1e-200, 0}; /* each solve starts from the one before */
    medium m = new_medium(box, "pppppp");
    fill_medium(&m, sphere, DIELECTRIC, 40);
    const int iterations = solve(&m, 1e-8);
    for (int i = 0; i < COUNT(factors); i++) {
        EACH_CELL (c, &m.grid)
            m.source[c.index] *= factors[i];
        ck_assert_int_eq(solve(&m, 1e-8), factors[i] > 0 ? iterations : 0);
    }
    ck_assert_double_eq(distance(&m.grid, m.solution, NULL), 0);
    free_medium(&m);
}
END_TEST

/* A solver that has seen other values, a failure and other threads equals a new one, bit for bit.
 */
START_TEST(results_do_not_depend_on_history_or_threads) {
    medium m = new_medium((int64_t[]){45, 38, 41}, _i < 2 ? "pppppp" : "ppwwhw");
    ekl_elliptic *solver = NULL;
    if (_i % 2)
        fill_medium(&m, shell, ELECTRODE, 0);
    m.grid.cpu.threads = 1;
    OK(ekl_elliptic_create(&m.grid, &m.problem, &solver));
    OK(ekl_elliptic_solve(solver, m.source, 1e-3, m.solution));
    m.source[m.grid.origin] = INFINITY;
    REFUSED(ekl_elliptic_solve(solver, m.source, 1e-3, m.solution), EKL_ERROR_CONVERGENCE,
            "source of the potential is not finite");
    m.source[m.grid.origin] = 0;
    if (_i % 2)
        fill_medium(&m, sphere, DIELECTRIC, 40);
    ekl_free(take_solution(&m));
    solve(&m, 1e-6);
    double *fresh = take_solution(&m);
    m.grid.cpu.threads = 3;
    ekl_elliptic_refresh(solver);
    OK(ekl_elliptic_solve(solver, m.source, 1e-6, m.solution));
    ck_assert_double_eq(distance(&m.grid, m.solution, fresh), 0);
    ekl_elliptic_destroy(solver);
    ekl_free(fresh);
    free_medium(&m);
}
END_TEST

START_TEST(every_instruction_set_gives_the_solution) {
    for (int set = EKL_INSTRUCTIONS_BASELINE; set <= (int)ekl_cpu_detect().instructions; set++) {
        medium m = new_medium(box, "pphwpp");
        m.grid.cpu.instructions = (ekl_instruction_set)set;
        if (_i)
            fill_medium(&m, sphere, DIELECTRIC, 40);
        check_manufactured(&m, 1e-9);
    }
}
END_TEST

START_TEST(tiny_boxes_do_not_run_out_of_directions) {
    for (int i = 1; i <= 200; i++) {
        medium m = new_medium((int64_t[]){1, 1, 1 + i % 2}, "hwpppp");
        fill_medium(&m, no_solid, DIELECTRIC, 1);
        m.problem.uniform_screening = 0.37 * i;
        solve(&m, 1e-14);
        ck_assert_double_lt(relative_residual(&m), 2e-14);
        free_medium(&m);
    }
}
END_TEST

static void check_refusal(medium *m, double tolerance, const char *words) {
    ekl_elliptic *solver = NULL;
    OK(ekl_elliptic_create(&m->grid, &m->problem, &solver));
    REFUSED(ekl_elliptic_solve(solver, m->source, tolerance, m->solution), EKL_ERROR_CONVERGENCE,
            words);
    ekl_elliptic_destroy(solver);
    ekl_free(take_solution(m));
}

START_TEST(failures_are_reported) {
    medium m = new_medium((int64_t[]){12, 12, 12}, "hhpppp");
    fill_medium(&m, sphere, DIELECTRIC, 40);
    check_refusal(&m, 1e-20, "tolerance is 1e-20");
    m.solution[m.grid.origin] = NAN;
    check_refusal(&m, 1e-8, "not finite");
    m.conductance[1][m.grid.origin] = NAN;
    check_refusal(&m, 1e-8, "not finite");
    m.conductance[1][m.grid.origin] = -2;
    check_refusal(&m, 1e-8, "coefficient of -2");
    fill_medium(&m, shell, INSULATOR, 0);
    check_refusal(&m, 1e-8, "insulated");
    free_medium(&m);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, forced_multigrid_goes_on_to_round_off, 0, 4);
    tcase_add_loop_test(tests, transforms_are_exact_with_any_faces, 0, COUNT(shapes));
    tcase_add_loop_test(tests, multigrid_converges_with_any_faces, 0, COUNT(shapes));
    tcase_add_loop_test(tests, both_paths_agree, 0, COUNT(shapes));
    tcase_add_test(tests, faint_and_strong_screening_lose_no_accuracy);
    tcase_add_test(tests, the_error_is_of_second_order);
    tcase_add_loop_test(tests, hard_media_take_few_iterations_at_any_size, 0, COUNT(media));
    tcase_add_test(tests, an_electrode_shields_its_inside);
    tcase_add_test(tests, an_insulator_does_not_fix_the_level);
    tcase_add_loop_test(tests, insulated_pores_converge_if_they_are_neutral, 0, 2);
    tcase_add_test(tests, a_good_guess_is_used);
    tcase_add_test(tests, the_size_of_the_source_does_not_matter);
    tcase_add_loop_test(tests, results_do_not_depend_on_history_or_threads, 0, 4);
    tcase_add_loop_test(tests, every_instruction_set_gives_the_solution, 0, 2);
    tcase_add_test(tests, tiny_boxes_do_not_run_out_of_directions);
    tcase_add_test(tests, failures_are_reported);
}
