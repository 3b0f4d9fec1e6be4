/* Each rank solves the whole problem alone, and compares its block of the split solution. */
#include "mpi/ranks.h"

#include "electrostatics/solve.h"
#include "grid/blocks.h"
#include "grid/halo.h"
#include "model/lattice.h"

/* Blocks of one cell, odd and uneven ones, and ones that stay split for several levels. */
static const int64_t shapes[][3] = {{8, 8, 4}, {9, 13, 11}, {1, 8, 67}, {3, 70, 5}, {36, 32, 38}};
static const char *const face_sets[] = {"pppppp", "wwwwww", "pphwpp", "whpphh", "ppppww"};

typedef struct {
    ekl_lattice *lattice; /* lends its communicator */
    medium whole, part;
} twins;

/* The index, in the whole box, of a cell of the block or of its periodic image. */
static int64_t index_in_whole(const twins *both, int64_t index) {
    const ekl_grid *grid = &both->part.grid;
    int64_t at[3];
    ekl_grid_coordinates(grid, index, at);
    return ekl_grid_index(&both->whole.grid, grid->offset[0] + at[0], grid->offset[1] + at[1],
                          grid->offset[2] + at[2]);
}

static void copy_part(const twins *both, double **part, const double *whole) {
    if (!whole)
        return;
    if (!*part)
        *part = new_field(&both->part.grid);
    EACH_CELL (c, &both->part.grid)
        (*part)[c.index] = whole[index_in_whole(both, c.index)];
}

static void share_out(twins *both) {
    medium *part = &both->part;
    part->problem = both->whole.problem;
    EKL_EACH_AXIS (axis) {
        copy_part(both, &part->conductance[axis], both->whole.conductance[axis]);
        part->problem.conductance[axis] = part->conductance[axis];
    }
    copy_part(both, &part->screening, both->whole.screening);
    part->problem.screening = part->screening;
    copy_part(both, &part->source, both->whole.source);
    copy_part(both, &part->solution, both->whole.solution);
}

/* Across the axis if it has the cells, and freely if not. */
static twins new_twins(const int64_t shape[3], const char *faces, int axis) {
    twins both = {
        new_cut_lattice(CUT_FREELY, 8, 8, 8, 1), new_medium(shape, faces), {.source = NULL}};
    int wanted[3] = {0};
    if (axis < 3 && shape[axis] >= world_size())
        wanted[axis] = world_size();
    OK(ekl_grid_split(shape, both.lattice->grid.comm, wanted, &both.part.grid));
    memcpy(both.part.grid.periodic, both.whole.grid.periodic, sizeof both.part.grid.periodic);
    return both;
}

static void free_twins(twins *both) {
    free_medium(&both->whole);
    free_medium(&both->part);
    ekl_lattice_destroy(both->lattice);
}

/* The block, with every halo cell that is not beyond a wall. */
static void assert_solutions_agree(const twins *both, double tolerance) {
    const ekl_grid *grid = &both->part.grid;
    double largest = 0, error = 0;
    EACH_CELL (c, &both->whole.grid)
        largest = fmax(largest, fabs(both->whole.solution[c.index]));
    ekl_box box;
    EKL_EACH_AXIS (axis) {
        box.low[axis] = ekl_grid_ends_at(grid, 2 * axis) ? 0 : -1;
        box.high[axis] = grid->size[axis] + !ekl_grid_ends_at(grid, 2 * axis + 1);
    }
    EKL_EACH_INDEX (i, grid, box) {
        const double off =
            fabs(both->part.solution[i] - both->whole.solution[index_in_whole(both, i)]);
        error = off > error || isnan(off) ? off : error;
    }
    ck_assert_msg(error <= tolerance * largest, "the solutions differ by %g", error / largest);
}

/* So loose a tolerance leaves errors that only the very same iteration would repeat. */
START_TEST(multigrid_iterates_as_on_one_rank) {
    const int shape = _i / 4, axis = _i % 4;
    twins both = new_twins(shapes[shape], face_sets[(shape + axis) % COUNT(face_sets)], axis);
    if (_i % 3 == 0)
        fill_medium(&both.whole, voxels, DIELECTRIC, 1 / 40.0);
    else
        fill_medium(&both.whole, sphere, _i % 3 == 1 ? ELECTRODE : INSULATOR, 0);
    both.whole.problem.uniform_screening = _i % 7 == 3 ? 0.03 : 0;
    share_out(&both);
    ck_assert_int_eq(solve(&both.part, 1e-3), solve(&both.whole, 1e-3));
    assert_solutions_agree(&both, 1e-13);
    free_twins(&both);
}

START_TEST(uniform_problems_are_solved_to_round_off_on_either_path) {
    const int shape = _i % (COUNT(shapes) - 1);
    twins both = new_twins(shapes[shape], face_sets[_i % COUNT(face_sets)], _i / 3 % 4);
    both.whole.problem.uniform_screening = _i % 3 == 2 ? 0.03 : 0;
    for (int forced = 0; forced < 2; forced++) {
        share_out(&both);
        EACH_CELL (c, &both.part.grid)
            both.part.solution[c.index] = 0;
        both.part.problem.forces_multigrid = forced;
        ck_assert(solve(&both.part, 0.1) > 0 || !forced);
        if (!forced)
            ck_assert_int_eq(solve(&both.whole, 0.1), 0);
        assert_solutions_agree(&both, 1e-12);
    }
    free_twins(&both);
}

/* A sine across a box with held ends is an eigenvector of the stencil. */
START_TEST(transforms_give_way_when_the_planes_run_out) {
    twins both = new_twins((int64_t[]){8, 6, 3}, "pppphh", 3);
    const double eigenvalue = 4 * pow(sin(EKL_PI / 6), 2) + 4 * pow(sin(EKL_PI / 8), 2);
    EACH_CELL (c, &both.whole.grid)
        both.whole.source[c.index] =
            sin(EKL_PI * ((double)c.at[2] + 0.5) / 3) * cos(EKL_PI * (double)c.at[0] / 4);
    share_out(&both);
    ck_assert_int_eq(solve(&both.part, 0.1) > 0, world_size() > 3);
    EACH_CELL (c, &both.whole.grid)
        both.whole.solution[c.index] = both.whole.source[c.index] / eigenvalue;
    ekl_halo_exchange(&both.whole.grid, both.whole.solution);
    assert_solutions_agree(&both, 1e-13);
    free_twins(&both);
}

START_TEST(changed_coefficients_reach_every_level) {
    twins both = new_twins((int64_t[]){19, 34, 21}, "pppppp", _i);
    medium *media[] = {&both.whole, &both.part};
    ekl_elliptic *solvers[2];
    fill_medium(&both.whole, sphere, ELECTRODE, 0);
    share_out(&both);
    for (int i = 0; i < 2; i++)
        OK(ekl_elliptic_create(&media[i]->grid, &media[i]->problem, &solvers[i]));
    fill_medium(&both.whole, grains, DIELECTRIC, 1 / 40.0);
    share_out(&both);
    for (int i = 0; i < 2; i++) {
        ekl_elliptic_refresh(solvers[i]);
        OK(ekl_elliptic_solve(solvers[i], media[i]->source, 1e-7, media[i]->solution));
        ekl_elliptic_destroy(solvers[i]);
    }
    assert_solutions_agree(&both, 1e-11);
    free_twins(&both);
}

START_TEST(bad_input_on_one_rank_is_refused_on_all) {
    twins both = new_twins((int64_t[]){9, 8, 8}, "pppppp", 3);
    medium *part = &both.part;
    if (_i > 0)
        fill_medium(&both.whole, sphere, DIELECTRIC, 2);
    share_out(&both);
    if (world_rank() == world_size() - 1)
        (_i == 2 ? part->screening : part->source)[part->grid.origin] = _i == 2 ? -1 : NAN;
    ekl_elliptic *solver = NULL;
    OK(ekl_elliptic_create(&part->grid, &part->problem, &solver));
    REFUSED(ekl_elliptic_solve(solver, part->source, 1e-8, part->solution), EKL_ERROR_CONVERGENCE,
            _i == 2 ? "coefficient of -1" : "not finite");
    ekl_elliptic_destroy(solver);
    free_twins(&both);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, multigrid_iterates_as_on_one_rank, 0, 4 * COUNT(shapes));
    tcase_add_loop_test(tests, uniform_problems_are_solved_to_round_off_on_either_path, 0,
                        2 * COUNT(face_sets));
    tcase_add_test(tests, transforms_give_way_when_the_planes_run_out);
    tcase_add_loop_test(tests, changed_coefficients_reach_every_level, 2, 4);
    tcase_add_loop_test(tests, bad_input_on_one_rank_is_refused_on_all, 0, 3);
}
