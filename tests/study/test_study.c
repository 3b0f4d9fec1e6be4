#include "support/settling.h"

static const double fractions[] = {0.03, 0.06};

static ekl_study *small_study(void) {
    ekl_study *study;
    OK(ekl_study_create(&study));
    OK(ekl_study_set_size(study, 500, 2));
    OK(ekl_study_set_equilibration(study, 100, 0.1));
    return study;
}

static double first_of(const ekl_study *study, ekl_study_result result, size_t count) {
    double values[2], errors[2];
    OK(ekl_study_get(study, result, values, errors, count));
    ck_assert(errors[0] > 0);
    return values[0];
}

/* A strongly ordered liquid settles almost as a crystal does: 1 - 1.79 phi^(1/3) + phi. */
START_TEST(an_ordered_suspension_settles_like_a_lattice) {
    ekl_study *study = small_study();
    double length, xi;
    OK(ekl_study_run(study, 100 * NM, 0.05, 0.0093, fractions, 1));
    OK(ekl_study_get_ranges(study, &length, &xi));
    CLOSE(length, 100 * NM, 0.005);
    CLOSE(xi, 2.473, 0.005);
    CLOSE(first_of(study, EKL_STUDY_SPEED, 1), 1 - 1.79 * cbrt(0.03) + 0.03, 0.1);
    AT_MOST(first_of(study, EKL_STUDY_COMPRESSIBILITY, 1), 0.1);
    ck_assert(first_trough(study, 0) > 0.2);
    OK(ekl_study_destroy(study));
}
END_TEST

START_TEST(the_seed_decides_the_result) {
    ekl_study *study = small_study();
    double speeds[3];
    for (int i = 0; i < 3; i++) {
        OK(ekl_study_set_seed(study, i == 2));
        OK(ekl_study_run(study, 1e-6, 0, 0, fractions + 1, 1));
        speeds[i] = first_of(study, EKL_STUDY_SPEED, 1);
    }
    ck_assert(speeds[0] == speeds[1] && speeds[0] != speeds[2]);
    OK(ekl_study_destroy(study));
}
END_TEST

typedef struct {
    double last, limit;
} watch;

static int follow(double fraction, void *context) {
    watch *seen = context;
    ck_assert(fraction >= seen->last && fraction <= 1);
    seen->last = fraction;
    return fraction >= seen->limit;
}

START_TEST(progress_rises_to_one_and_can_cancel) {
    ekl_study *study = small_study();
    watch seen = {0, 2};
    OK(ekl_study_set_progress_callback(study, follow, &seen));
    OK(ekl_study_run(study, 1e-6, 0, 0, fractions, 2));
    ck_assert(seen.last == 1);
    double speeds[2], errors[2];
    OK(ekl_study_get(study, EKL_STUDY_SPEED, speeds, errors, 2));
    CLOSE(fit_prefactor(study, NAN, 1).value, (speeds[0] - speeds[1]) / 0.03, 1e-9);
    seen = (watch){0, 0.5}; /* at the end of the first configuration */
    REFUSED(ekl_study_run(study, 1e-6, 0, 0, fractions + 1, 1), EKL_CANCELLED, "fraction of 0.06");
    ck_assert(first_of(study, EKL_STUDY_SPEED, 2) == speeds[0]);
    OK(ekl_study_destroy(study));
}
END_TEST

START_TEST(bad_input_is_refused) {
    ekl_study *study = small_study();
    double value, error;
    REFUSED(ekl_study_get(study, EKL_STUDY_SPEED, &value, &error, 1), EKL_ERROR_SETUP,
            "no results");
    REFUSED(ekl_study_set_method(study, EKL_METHOD_LANGEVIN), EKL_ERROR_UNSUPPORTED, "point-lb");
    BAD_ARGUMENT(ekl_study_set_size(study, 10, 2), "particles is 10");
    BAD_ARGUMENT(ekl_study_set_size(study, 1000, 1), "configurations is 1");
    BAD_ARGUMENT(ekl_study_set_solvent(study, EKL_SOLVENT_VISCOSITY, -1), "viscosity");
    BAD_ARGUMENT(ekl_study_run(study, 1e-7, 0, 0, (double[]){0.8}, 1), "not a percentage");
    BAD_ARGUMENT(ekl_study_run(study, 1e-7, 0, 0, fractions, 0), "empty");
    BAD_ARGUMENT(ekl_study_run(study, NAN, 0, 0, fractions, 1), "radius");
    BAD_ARGUMENT(ekl_study_run(study, 1e-7, 0.05, 0, fractions, 1), "no ions");
    REFUSED(ekl_study_run(study, 1e-7, 0, 0, (double[]){1e-30}, 1), EKL_ERROR_SETUP, "larger");
    OK(ekl_study_set_debye_length(study, 1e-7));
    BAD_ARGUMENT(ekl_study_run(study, 1e-7, 0.05, 1, fractions, 1), "both");
    OK(ekl_study_destroy(study));
    OK(ekl_study_destroy(NULL));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_ordered_suspension_settles_like_a_lattice);
    tcase_add_test(tests, the_seed_decides_the_result);
    tcase_add_test(tests, progress_rises_to_one_and_can_cancel);
    tcase_add_test(tests, bad_input_is_refused);
}
