/* The measures of a split lattice are those of a whole one. */
#include "analysis/snapshot.h"
#include "ranks.h"

#include <stdlib.h>

enum { SMALL = 300, LARGE = 6, BINS = 12 };

static const double SPACING = 1e-7;

/* Most lie in one corner, across the periodic seams, and the rest are far from any other. */
static void scatter(double *positions, int count, int crowded, unsigned short seed) {
    const double sides[] = {16, 20, 24};
    unsigned short state[] = {seed, 2, 3};
    for (int i = 0; i < 3 * count; i++) {
        const double share = erand48(state), side = sides[i % 3];
        const double cells = i < 3 * crowded ? 4 * share - 2 : (side - 4) * share;
        positions[i] = SPACING * (i % 3 == 1 ? 2 + fabs(cells) : cells);
    }
}

static ekl_lattice *new_suspension(cut how, bool is_slit, ekl_particles **small) {
    ekl_lattice *lattice = new_cut_lattice(how, 16, 20, 24, SPACING);
    for (ekl_face face = 2; is_slit && face < 4; face++)
        OK(ekl_face_set_flow(lattice, face, EKL_FLOW_NO_SLIP));
    double positions[3 * SMALL];
    scatter(positions, LARGE, 0, 1);
    OK(ekl_particles_create(lattice, LARGE, positions, 1.5 * SPACING, NULL));
    scatter(positions, SMALL, SMALL - 30, 2);
    OK(ekl_particles_create(lattice, SMALL, positions, 0.1 * SPACING, small));
    return lattice;
}

typedef struct {
    double radial[BINS], factor[BINS], at_zero[2], gap[2], shares[3], moved[3], squares[3];
} measures;

static measures measure(cut how, bool is_slit) {
    ekl_particles *small;
    ekl_lattice *lattice = new_suspension(how, is_slit, &small);
    ekl_snapshot *all, *before, *after;
    double positions[3 * SMALL], wavenumbers[BINS];
    size_t waves[BINS];
    OK(ekl_snapshot_take(lattice, NULL, &all));
    OK(ekl_snapshot_take(lattice, small, &before));
    scatter(positions, SMALL, 0, 3);
    OK(ekl_particles_set(small, EKL_PARTICLE_POSITION, positions, 3 * SMALL));
    OK(ekl_snapshot_take(lattice, small, &after));
    ekl_lattice_destroy(lattice);
    if (how != NOT_CUT)
        ck_assert_double_eq(ekl_comm_sum(all->grid.comm, (double)all->count), SMALL + LARGE);

    measures m;
    OK(ekl_snapshot_radial_distribution(all, 8 * SPACING, m.radial, BINS));
    OK(ekl_snapshot_structure_factor(all, 6 / SPACING, 40, wavenumbers, m.factor, waves, BINS));
    OK(ekl_snapshot_structure_factor_at_zero(all, 0, &m.at_zero[0], &m.at_zero[1]));
    OK(ekl_snapshot_nearest_gap(all, &m.gap[0], &m.gap[1]));
    OK(ekl_snapshot_nearest_gap_histogram(all, (double[]){-1, 0, SPACING, 1}, m.shares, 3));
    OK(ekl_snapshot_displacement(before, after, m.moved, m.squares));
    REFUSED(ekl_snapshot_displacement(before, all, m.moved, m.squares), EKL_ERROR_ARGUMENT, "same");
    ekl_snapshot_destroy(all);
    ekl_snapshot_destroy(before);
    ekl_snapshot_destroy(after);
    return m;
}

#define AGREE(field)                                                                               \
    assert_arrays_agree(#field, split.field, whole.field, COUNT(whole.field), 1e-11)

START_TEST(measures_do_not_depend_on_the_cut) {
    const measures split = measure(_i / 2, _i % 2), whole = measure(NOT_CUT, _i % 2);
    AGREE(radial);
    AGREE(factor);
    AGREE(at_zero);
    AGREE(gap);
    AGREE(shares);
    AGREE(moved);
    AGREE(squares);
}
END_TEST

START_TEST(ranks_may_be_empty) {
    ekl_lattice *lattice = new_cut_lattice(_i, 32, 32, 32, 1);
    ekl_snapshot *pair;
    double gap, deviation, g;
    OK(ekl_particles_create(lattice, 2, (double[]){1, 1, 1, 1, 28, 21}, 0.5, NULL));
    OK(ekl_snapshot_take(lattice, NULL, &pair));
    OK(ekl_snapshot_nearest_gap(pair, &gap, &deviation));
    CLOSE(gap, 12, 1e-12);
    OK(ekl_snapshot_radial_distribution(pair, 16, &g, 1));
    CLOSE(g, 6 / M_PI, 1e-12);
    ekl_snapshot_destroy(pair);
    ekl_lattice_destroy(lattice);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, ranks_may_be_empty, 0, CUTS);
    tcase_add_loop_test(tests, measures_do_not_depend_on_the_cut, 0, 2 * CUTS);
}
