/* Blocks, halos, ghosts and failures, against what each rank can work out alone. */
#include "mpi/ranks.h"

#include "grid/blocks.h"
#include "grid/ghosts.h"
#include "grid/halo.h"
#include "grid/route.h"
#include "model/lattice.h"

static int64_t wrapped_number(const ekl_grid *grid, int64_t index) {
    int64_t at[3], number = 0;
    ekl_grid_coordinates(grid, index, at);
    EKL_EACH_AXIS (axis) {
        const int64_t side = grid->shape[axis];
        number = number * side + (grid->offset[axis] + at[axis] + side) % side;
    }
    return number;
}

START_TEST(halos_hold_the_neighbours_cells) {
    ekl_lattice *lattice = new_cut_lattice((cut)_i, 7, 11, 9, 1);
    const ekl_grid *grid = &lattice->grid;
    ck_assert_double_eq(ekl_comm_sum(grid->comm, (double)ekl_block_cells(grid)), 7 * 11 * 9);
    double *field = NULL;
    OK(ekl_grid_ensure_field(grid, "a field", &field));
    const int64_t *n = grid->size;
    EKL_EACH_INDEX (i, grid, ((ekl_box){{0, 0, 0}, {n[0], n[1], n[2]}}))
        field[i] = (double)wrapped_number(grid, i);
    ekl_halo_exchange(grid, field);
    EKL_EACH_INDEX (i, grid, ((ekl_box){{-1, -1, -1}, {n[0] + 1, n[1] + 1, n[2] + 1}}))
        ck_assert_double_eq(field[i], (double)wrapped_number(grid, i));
    ekl_free(field);
    ekl_lattice_destroy(lattice);
}

enum { SPHERES = 60 };

/* From far smaller than a block to larger than the box, and in and out of it. */
static ekl_sphere sphere_number(int i) {
    return (ekl_sphere){ekl_vec(40 * sin(i), 40 * sin(2.1 * i), 40 * sin(3.7 * i)),
                        0.1 * pow(1.09, i)};
}

static bool reaches_block(const ekl_grid *grid, ekl_sphere sphere) {
    EKL_EACH_AXIS (axis) {
        const double half = (double)grid->size[axis] / 2;
        const double apart = sphere.centre.at[axis] - (double)grid->offset[axis] - half;
        if (fabs(remainder(apart, (double)grid->shape[axis])) > half + sphere.radius)
            return false;
    }
    return true;
}

START_TEST(a_block_gets_one_copy_of_each_sphere_that_reaches_it) {
    ekl_lattice *lattice = new_cut_lattice((cut)_i, 20, 17, 23, 1);
    const ekl_grid *grid = &lattice->grid;
    struct {
        double number, holders;
    } items[SPHERES] = {0};
    ekl_ghosts ghosts = {0};
    size_t owned = 0;
    for (int i = 0; i < SPHERES; i++)
        if (ekl_owner_of(grid, sphere_number(i).centre) == world_rank())
            items[owned++].number = i;
    OK(ekl_ghosts_start(&ghosts, owned));
    for (size_t i = 0; i < owned; i++)
        ghosts.spheres[i] = sphere_number((int)items[i].number);
    OK(ekl_ghosts_plan(&ghosts, grid, 0));
    ck_assert_uint_le(ghosts.count, SPHERES);
    ekl_ghosts_spread(&ghosts, items, sizeof *items, sizeof *items);

    double copies[SPHERES] = {0};
    for (size_t i = 0; i < ghosts.count; i++) {
        copies[(int)items[i].number]++;
        items[i].holders = 1;
    }
    for (int i = 0; i < SPHERES; i++)
        ck_assert_double_eq(copies[i], reaches_block(grid, sphere_number(i)));
    ekl_comm_reduce(grid->comm, copies, SPHERES, NULL, 0);
    ekl_ghosts_total(&ghosts, &items->holders, sizeof *items, 1);
    for (size_t i = 0; i < ghosts.count; i++)
        ck_assert_double_eq(items[i].holders, copies[(int)items[i].number]);
    ekl_ghosts_free(&ghosts);
    ekl_lattice_destroy(lattice);
}

static int addressee(const void *record, const void *context) {
    (void)context;
    return *(const int *)record % world_size();
}

START_TEST(records_reach_any_rank) {
    ekl_lattice *lattice = new_cut_lattice((cut)_i, 8, 8, 8, 1);
    lattice->grid.periodic[1] = false;
    const int ranks = world_size();
    ekl_records records = {ekl_allocate((size_t)ranks, sizeof(int), "records"), (size_t)ranks,
                           sizeof(int), false};
    for (int i = 0; i < ranks; i++)
        ((int *)records.items)[i] = world_rank() * ranks + i;
    OK(ekl_route(&lattice->grid, &records, addressee, NULL));
    int senders = 0;
    for (size_t i = 0; i < records.count; i++) {
        ck_assert_int_eq(addressee((int *)records.items + i, NULL), world_rank());
        senders += 1 << ((int *)records.items)[i] / ranks;
    }
    ck_assert_int_eq(senders, (1 << ranks) - 1);
    ekl_free(records.items);
    ekl_lattice_destroy(lattice);
}

/* The last rank gives up in the round of that number, while the others wait for it. */
static ekl_status exchange_until(const ekl_grid *grid, double *field, int fatal_round) {
    EKL_COLLECTIVE(grid->comm, exchange_until(grid, field, fatal_round));
    for (int round = 0; round < 4; round++) {
        if (round == fatal_round && world_rank() == world_size() - 1)
            return EKL_FAIL(EKL_ERROR_MEMORY, "out of room");
        if (round == 2)
            field[0] = ekl_comm_sum(grid->comm, 1);
        else
            ekl_halo_exchange(grid, field);
    }
    return EKL_OK;
}

START_TEST(a_failure_on_one_rank_reaches_all) {
    ekl_lattice *lattice =
        new_cut_lattice(CUT_FREELY, 64, 64, 64, 1); /* too large to be buffered */
    double *field = NULL;
    OK(ekl_grid_ensure_field(&lattice->grid, "a field", &field));
    REFUSED(exchange_until(&lattice->grid, field, _i), EKL_ERROR_MEMORY, "out of room");
    OK(exchange_until(&lattice->grid, field, -1));
    ck_assert_double_eq(field[0], world_size());
    ekl_free(field);
    ekl_lattice_destroy(lattice);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, halos_hold_the_neighbours_cells, 0, CUTS);
    tcase_add_loop_test(tests, a_block_gets_one_copy_of_each_sphere_that_reaches_it, 0, CUTS);
    tcase_add_loop_test(tests, records_reach_any_rank, 0, CUTS);
    tcase_add_loop_test(tests, a_failure_on_one_rank_reaches_all, 0, 4);
}
