/* The tours of what needs no solver of the host's. */
#include "support/tour.h"

void tour_snapshots(tour *t) {
    ekl_snapshot *taken = NULL, *given = NULL;
    double *values = t->values;
    const double sides[] = {SIDE * NM, SIDE * NM, SIDE * NM};
    CALL(t, ekl_particles_create_random(t->lattice, 20, (double[]){0.5 * NM}, 1, 0, 1, NULL));
    CALL(t, ekl_snapshot_take(t->lattice, NULL, &taken));
    CALL(t, ekl_snapshot_radial_distribution(taken, 3 * NM, values, 3));
    CALL(t,
         ekl_snapshot_structure_factor(taken, 3 / NM, 10, values + 3, values, (size_t[2]){0}, 2));
    CALL(t, ekl_snapshot_structure_factor_at_zero(taken, 2 / NM, values, values + 1));
    CALL(t, ekl_snapshot_nearest_gap(taken, values, values + 1));
    CALL(t, ekl_snapshot_nearest_gap_histogram(taken, (double[]){0, NM, INFINITY}, values, 2));
    CALL(t, ekl_snapshot_displacement(taken, taken, values, values + 3));
    LOCAL_CALL(t, ekl_snapshot_create(sides, (int[]){1, 1, 0}, 1, (double[3]){0}, NULL, &given));
    LOCAL_CALL(t, ekl_analysis_mean_square_displacement(2, 2, (double[12]){NM}, 1, (size_t[]){1},
                                                        values, 1));
    ekl_snapshot_destroy(taken);
    ekl_snapshot_destroy(given);
}

void tour_theory(tour *t) {
    ekl_electrolyte *salt = NULL;
    double *values = t->values;
    size_t count;
    CALL(t, ekl_electrolyte_create(WATER_TEMPERATURE, WATER_VISCOSITY, WATER_RELATIVE_PERMITTIVITY,
                                   (int[]){1, -1}, (double[]){2e-9, 2e-9}, (double[]){1, 1}, 2,
                                   &salt));
    CALL(t, ekl_theory_sphere_charge(salt, EKL_CHARGE_POISSON_BOLTZMANN, 10 * NM, 0.02, values));
    CALL(t, ekl_theory_sphere_zeta(salt, EKL_CHARGE_POISSON_BOLTZMANN, 10 * NM, 1e-18, values));
    CALL(t, ekl_theory_closed_slit(salt, 0, 20 * NM, -1e-3, 1e5, NULL, NULL, NULL, 0, values));
    CALL(t, ekl_theory_open_slit(salt, EKL_SURFACE_ZETA, 20 * NM, 0.02, 1e5, NULL, NULL, NULL, 0,
                                 values));
    CALL(t, ekl_theory_mobility(salt, 10 * NM, 0.02, values));
    CALL(t, ekl_theory_cell_mobility(salt, 1, 10 * NM, 1e-18, 1e-22, values, values + 1));
    CALL(t, ekl_theory_zeta_from_mobility(salt, 10 * NM, 1e-8, 0.03, values, 2, &count));
    CALL(t, ekl_theory_mobility_maximum(salt, 10 * NM, 0.03, values, values + 1));
    CALL(t, ekl_theory_pair_mobility(NM, NM, WATER_VISCOSITY, (double[]){3 * NM}, 1, values,
                                     values + 3));
    ekl_electrolyte_destroy(salt);
}

void tour_study(tour *t) {
    ekl_study *study = NULL;
    CALL(t, ekl_study_create(&study));
    CALL(t, ekl_study_set_size(study, 500, 2));
    CALL(t, ekl_study_set_threads(study, 1));
    CALL(t, ekl_study_run(study, 1e-6, 0, 0, (double[]){0.2}, 1));
    CALL(t, ekl_study_get(study, EKL_STUDY_SPEED, t->values, t->values + 1, 1));
    ekl_study_destroy(study);
}
