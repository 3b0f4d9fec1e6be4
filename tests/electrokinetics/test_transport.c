#include "support/colloid.h"
#include "support/waves.h"

START_TEST(a_neutral_solute_diffuses) {
    CLOSE(measure_diffusivity(40, _i), ION_DIFFUSIVITY, 0.005);
}
END_TEST

START_TEST(ions_drift_by_einsteins_relation) {
    CLOSE(measure_drift(64, +1, _i), 1, 0.005);
    CLOSE(measure_drift(64, -3, _i), 1, 0.005);
}
END_TEST

START_TEST(charge_relaxes_by_the_debye_length) {
    CLOSE(debye_length_in_water(1), 9.62e-9, 1e-3);
    CLOSE(measure_debye_length(64, 1), debye_length_in_water(1), 0.005);
    CLOSE(measure_debye_length(61, 5), debye_length_in_water(5), 0.005);
}
END_TEST

START_TEST(ions_settle_to_boltzmann_and_the_fluid_to_rest) {
    const equilibrium found = measure_equilibrium(
        (colloid){.side = 16, .radius = 4 * NM, .charges = 30, .salt = 1, .whole_cells = _i});
    AT_MOST(found.departure, 1e-7);
    AT_MOST(found.speed, 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_neutral_solute_diffuses, 1, 3);
    tcase_add_loop_test(tests, ions_drift_by_einsteins_relation, 0, 2);
    tcase_add_test(tests, charge_relaxes_by_the_debye_length);
    tcase_add_loop_test(tests, ions_settle_to_boltzmann_and_the_fluid_to_rest, 0, 2);
}
