/* The populations of a split fluid, against those of a whole one, for all kinds of faces that can
 * meet at an edge. */
#include "mpi/ranks.h"

#include "grid/halo.h"
#include "lb/walls.h"
#include "model/lattice.h"

static const ekl_fluid_face_kind pairs[][2] = {{EKL_FLUID_PERIODIC, EKL_FLUID_PERIODIC},
                                               {EKL_FLUID_NO_SLIP, EKL_FLUID_FREE_SLIP},
                                               {EKL_FLUID_OPEN, EKL_FLUID_NO_SLIP},
                                               {EKL_FLUID_FREE_SLIP, EKL_FLUID_OPEN}};
enum { PAIRS = COUNT(pairs), STEPS = 4 };

typedef struct {
    ekl_grid grid;
    ekl_fluid fluid;
    ekl_wall_links walls;
    int32_t *occupant;
    double top_speed;
} flow;

static ekl_box cells_of(const ekl_grid *grid) {
    return (ekl_box){.high = {grid->size[0], grid->size[1], grid->size[2]}};
}

static void set_faces(flow *f, int choice) {
    for (int face = 0; face < EKL_FACE_COUNT; choice /= face++ % 2 ? PAIRS : 1) {
        ekl_fluid_face *to = &f->fluid.faces[face];
        to->kind = pairs[choice % PAIRS][face % 2];
        to->density = 0.01 * (face - 2);
        if (to->kind == EKL_FLUID_NO_SLIP)
            to->velocity.at[(face / 2 + 1) % 3] = 0.02;
        f->grid.periodic[face / 2] = to->kind == EKL_FLUID_PERIODIC;
    }
}

static void stir_among_walls(flow *f) {
    EKL_EACH_INDEX (i, &f->grid, cells_of(&f->grid)) {
        int64_t at[3];
        ekl_grid_coordinates(&f->grid, i, at);
        const int64_t number = ekl_flat_index(&f->grid, at);
        f->occupant[i] = number % 7 == 3 ? ekl_surface_occupant(EKL_FIRST_WALL) : 0;
        for (int q = 0; q < EKL_Q; q++)
            ekl_set_real(f->fluid.population[q], i, 0.002 * sin((double)(number * EKL_Q + q)));
    }
}

static void run(flow *f, int choice) {
    f->fluid.storage.is_single = choice % 3 == 2;
    OK(ekl_fluid_allocate(&f->fluid, &f->grid));
    ekl_fluid_set_viscosity(&f->fluid, 0.1);
    set_faces(f, choice);
    f->fluid.occupant = f->occupant = ekl_allocate((size_t)f->grid.length, sizeof(int32_t), "");
    stir_among_walls(f);
    ekl_occupant_fill_halos(&f->fluid, f->occupant);
    OK(ekl_wall_links_find(&f->fluid, &f->walls));
    const ekl_fluid_force force = {.uniform = ekl_vec(1e-3, 2e-3, -1e-3)};
    for (int step = 0; step < STEPS + choice % 2; step++)
        f->top_speed = ekl_fluid_step(&f->fluid, &force, &f->walls);
}

static void release(flow *f) {
    ekl_free(f->fluid.storage.values);
    ekl_free(f->occupant);
    ekl_free(f->walls.links);
    ekl_free(f->walls.row_starts);
}

static bool is_stopped(const flow *f, int64_t cell, int q) {
    for (size_t i = 0; i < f->walls.count; i++)
        if (f->walls.links[i].cell == cell && f->walls.links[i].q == q)
            return true;
    return false;
}

/* In what is about to collide, and in what has just been sent past the walls. */
static double difference(const flow *part, const flow *one) {
    double sum = 0;
    EKL_EACH_INDEX (i, &part->grid, cells_of(&part->grid)) {
        const int64_t j = serial_index(&part->grid, &one->grid, i);
        for (int q = 0; q < EKL_Q && !part->occupant[i]; q++) {
            const ekl_reals own = part->fluid.population[q], all = one->fluid.population[q];
            const int64_t own_next = i + ekl_grid_step(&part->grid, ekl_c[q]),
                          next = j + ekl_grid_step(&one->grid, ekl_c[q]);
            sum += fabs(ekl_real_at(own, i) - ekl_real_at(all, j));
            sum += is_stopped(one, j, q)
                       ? 0
                       : fabs(ekl_real_at(own, own_next) - ekl_real_at(all, next));
        }
    }
    return sum;
}

START_TEST(populations_do_not_depend_on_the_cut) {
    static const int64_t shapes[CUTS][3] = {{3, 3, 3}, {3, 8, 2}, {2, 5, 4}};
    const int64_t *n = shapes[_i];
    ekl_lattice *lattice = new_cut_lattice((cut)_i, n[0], n[1], n[2], 1);
    for (int choice = 0; choice < PAIRS * PAIRS * PAIRS; choice++) {
        flow part = {.grid = lattice->grid}, one = {.grid = ekl_grid_make(n)};
        run(&part, choice);
        run(&one, choice);
        ck_assert_msg(difference(&part, &one) < 1e-14, "with faces %d, the fluids differ by %g",
                      choice, difference(&part, &one));
        CLOSE(part.top_speed, one.top_speed, 1e-13);
        release(&part);
        release(&one);
    }
    ekl_lattice_destroy(lattice);
}

/* Five populations go through each face, on a layer that is one row wider for the diagonal ones. */
START_TEST(only_what_crosses_is_sent) {
    ekl_lattice *lattice = new_cut_lattice(CUT_ACROSS_Y, 12, 48, 10, 1);
    flow f = {.grid = lattice->grid};
    run(&f, 0);
    const ekl_traffic before = ekl_comm_traffic(f.grid.comm);
    ekl_fluid_step(&f.fluid, &(ekl_fluid_force){0}, &f.walls);
    const ekl_traffic after = ekl_comm_traffic(f.grid.comm);
    const int64_t is_split = world_size() > 1;
    ck_assert_int_eq(after.messages - before.messages, 2 * is_split);
    ck_assert_int_eq(after.bytes - before.bytes, is_split * 2 * 8 * (5 * 12 * 10 + 2 * (12 + 10)));
    ck_assert_int_eq(after.reductions - before.reductions, is_split);
    release(&f);
    ekl_lattice_destroy(lattice);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, populations_do_not_depend_on_the_cut, 0, CUTS);
    tcase_add_test(tests, only_what_crosses_is_sent);
}
