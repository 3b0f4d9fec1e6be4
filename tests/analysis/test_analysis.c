/* A crystal and a settling curve, whose answers are known. The Python tests go further. */
#include "support/harness.h"

enum { SIDE = 6, SITES = SIDE * SIDE * SIDE };

static const double PITCH = 1e-6, RADIUS = 1e-7;

static ekl_snapshot *new_crystal(double shift) {
    ekl_lattice *lattice;
    ekl_snapshot *snapshot;
    double positions[SITES][3];
    for (int i = 0; i < SITES; i++) {
        const int x = i % SIDE, y = i / SIDE % SIDE, z = i / (SIDE * SIDE);
        memcpy(positions[i], (double[]){x * PITCH, y * PITCH, z * PITCH + shift},
               sizeof *positions);
    }
    OK(ekl_lattice_create(SIDE, SIDE, SIDE, PITCH, &lattice));
    OK(ekl_particles_create(lattice, SITES, (double *)positions, RADIUS, NULL));
    OK(ekl_snapshot_take(lattice, NULL, &snapshot));
    ekl_lattice_destroy(lattice);
    return snapshot;
}

START_TEST(a_cubic_crystal_has_its_shells_of_neighbours) {
    ekl_snapshot *crystal = new_crystal(-1e-25);
    double g[6], mean, deviation;
    const double neighbours[] = {0, 0, 0, 6, 12, 8}, width = 0.3 * PITCH;
    OK(ekl_snapshot_radial_distribution(crystal, 6 * width, g, 6));
    for (int i = 0; i < 6; i++) {
        const double shell = 4 * M_PI / 3 * (pow(i + 1, 3) - pow(i, 3)) * pow(width, 3);
        CLOSE(g[i] * shell * (SITES - 1) / pow(SIDE * PITCH, 3), neighbours[i], 1e-12);
    }
    OK(ekl_snapshot_nearest_gap(crystal, &mean, &deviation));
    CLOSE(mean, PITCH - 2 * RADIUS, 1e-12);
    ck_assert_double_lt(deviation, 1e-12 * PITCH);
    ekl_snapshot_destroy(crystal);
}
END_TEST

START_TEST(a_cubic_crystal_scatters_only_into_its_peaks) {
    ekl_snapshot *crystal = new_crystal(0.3 * PITCH);
    double k[7], factor[7], at_zero, error;
    size_t waves[7];
    OK(ekl_snapshot_structure_factor(crystal, 7 * 2 * M_PI / (SIDE * PITCH), 1000, k, factor, waves,
                                     7));
    ck_assert(waves[0] == 0 && isnan(factor[0]));
    ck_assert_uint_eq(waves[1], 13); /* half of the 26 round the origin */
    for (int i = 1; i < 7; i++)
        ck_assert_double_eq_tol(factor[i] * (double)waves[i], i == SIDE ? 3 * SITES : 0, 1e-9);
    OK(ekl_snapshot_structure_factor_at_zero(crystal, 0, &at_zero, &error));
    ck_assert_double_eq_tol(at_zero, 0, 1e-20);
    ekl_snapshot_destroy(crystal);
}
END_TEST

START_TEST(a_displacement_may_be_longer_than_the_box) {
    ekl_snapshot *before = new_crystal(0), *after = new_crystal(-20 * PITCH);
    double mean[3], square[3];
    OK(ekl_snapshot_displacement(before, after, mean, square));
    CLOSE(mean[2], -20 * PITCH, 1e-12);
    CLOSE(square[2], 400 * PITCH * PITCH, 1e-12);
    ck_assert_double_eq(square[0], 0);
    ekl_snapshot_destroy(before);
    ekl_snapshot_destroy(after);
}
END_TEST

START_TEST(a_curve_leads_back_to_its_zeta_potential) {
    const double fractions[] = {0.002, 0.004, 0.006, 0.008};
    double xi, chi, speeds[4], found, interval[2], misfit, zeta;
    OK(ekl_analysis_repulsion_range(RADIUS, 0.05, 1e-7, 10, 298.15, 78.54, &xi));
    CLOSE(xi, 2.473, 2e-4);
    OK(ekl_analysis_relative_range(xi, 0.002, 0.008, &chi));
    for (int i = 0; i < 4; i++)
        OK(ekl_analysis_master_speed(chi, 0.002, 0.008, fractions[i], &speeds[i]));
    OK(ekl_analysis_chi_from_speeds(fractions, speeds, NULL, 4, &found, interval, &misfit));
    OK(ekl_analysis_zeta_from_range(RADIUS, xi * found / chi, 1e-7, 10, 298.15, 78.54, &zeta));
    CLOSE(zeta, 0.05, 2e-4);

    double values[3], errors[3], omega;
    OK(ekl_analysis_fit_speeds(fractions, speeds, NULL, 4, NAN, NAN, values, errors, &misfit));
    OK(ekl_analysis_master_exponent(chi, &omega));
    CLOSE(values[0], 1, 1e-9);
    CLOSE(values[2], omega, 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_cubic_crystal_has_its_shells_of_neighbours);
    tcase_add_test(tests, a_cubic_crystal_scatters_only_into_its_peaks);
    tcase_add_test(tests, a_displacement_may_be_longer_than_the_box);
    tcase_add_test(tests, a_curve_leads_back_to_its_zeta_potential);
}
