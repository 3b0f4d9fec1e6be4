/* Steady mobilities of link-flux in periodic boxes. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/colloid.h"
#include "support/surfaces.h"

static const double STEADY = 2e-4;

/* ---- The 64 nm table ---- */

/* Nonlinear Poisson-Boltzmann and its linear response in a spherical cell of the box's volume. */
static const double radii[] = {3, 4, 6, 8};
static const struct {
    double salt, charges, mobilities[4];
} table[] = {{1, 3, {0.5345, 0.3700, 0.2125, 0.1389}},
             {0.1, 3, {0.6038, 0.4281, 0.2544, 0.1695}},
             {1, 30, {3.886, 3.010, 1.916, 1.306}},
             {0.1, 30, {4.903, 3.717, 2.335, 1.593}}};

VALIDATION(mobility_table, "A free sphere in a 64 nm box, by radius, charge and salt") {
    for (int column = 0; column < COUNT(radii); column++)
        for (int row = 0; row < COUNT(table); row++) {
            colloid spec = table_one;
            spec.radius = radii[column] * NM;
            spec.charges = table[row].charges;
            spec.salt = table[row].salt;
            if (spec.radius == table_one.radius && spec.charges == table_one.charges &&
                spec.salt == table_one.salt)
                headline(KURON, "Reduced mobility of the colloid of Table I");
            report_close(measure_mobility(spec, STEADY), table[row].mobilities[column],
                         radii[column] < 6 ? 0.02 : 0.01, "R = %g nm, %g e, %g mol/m³",
                         radii[column], spec.charges, spec.salt);
        }
}

VALIDATION(mobility_positions, "The same sphere at 20 random places within a cell") {
    const int places = 20;
    double least = INFINITY, most = 0, mean = 0;
    uint64_t seed = 1;
    for (int i = 0; i < places; i++) {
        colloid spec = table_one;
        EKL_EACH_AXIS (axis)
            spec.shift.at[axis] = random_between(&seed, 0, NM);
        const double mobility = measure_mobility(spec, STEADY);
        least = fmin(least, mobility);
        most = fmax(most, mobility);
        mean += mobility / places;
    }
    report_close(mean, table[2].mobilities[1], 0.02, "mean");
    report_at_most(100 * (most - least) / mean, 1, "largest less smallest, over the mean (%%)");
}

/* ---- The maximum in zeta ---- */

enum { KAPPA_RADIUS = 4, RADIUS = 24, SIDE = 96 };

static ekl_electrolyte *new_salt(double concentration) {
    ekl_electrolyte *salt = NULL;
    OK(ekl_electrolyte_create(WATER_TEMPERATURE, WATER_VISCOSITY, WATER_RELATIVE_PERMITTIVITY,
                              (int[]){1, -1}, (double[]){ION_DIFFUSIVITY, ION_DIFFUSIVITY},
                              (double[]){concentration, concentration}, 2, &salt));
    return salt;
}

/* The box has the charge that gives a lone sphere this zeta, in kT / e. Its effect is taken off as
 * the ratio of the lone sphere's mobility to the cell model's. */
static double mobility_at_zeta(const ekl_electrolyte *salt, double concentration, double zeta) {
    const double radius = RADIUS * NM, volts = zeta * WATER_THERMAL_VOLTAGE;
    double charge = NAN, lone = NAN;
    OK(ekl_theory_sphere_charge(salt, EKL_CHARGE_POISSON_BOLTZMANN, radius, volts, &charge));
    OK(ekl_theory_mobility(salt, radius, volts, &lone));
    const colloid spec = {.side = SIDE,
                          .radius = radius,
                          .charges = charge / EKL_ELEMENTARY_CHARGE,
                          .salt = concentration};
    return measure_mobility(spec, 1e-3) * reduced_mobility(lone) / cell_model_mobility(spec);
}

VALIDATION(mobility_maximum, "The mobility's maximum in zeta, at four Debye lengths") {
    const double concentration = salt_for_debye_length(RADIUS * NM / KAPPA_RADIUS);
    ekl_electrolyte *salt = new_salt(concentration);
    double zeta = NAN, highest = NAN, found[4];
    OK(ekl_theory_mobility_maximum(salt, RADIUS * NM, 10 * WATER_THERMAL_VOLTAGE, &highest, &zeta));
    zeta /= WATER_THERMAL_VOLTAGE;
    for (int i = 0; i < COUNT(found); i++)
        found[i] = mobility_at_zeta(salt, concentration, zeta + i - 1);
    ekl_electrolyte_destroy(salt);

    /* The parabola through the higher of the middle two and its neighbours. */
    const int top = found[2] > found[1] ? 2 : 1;
    const double slope = (found[top + 1] - found[top - 1]) / 2;
    const double shift = slope / (2 * found[top] - found[top - 1] - found[top + 1]);
    report_close(found[1], reduced_mobility(highest), 0.03, "at the theory's ζ = %.2f kT/e", zeta);
    report_close(found[top] + slope * shift / 2, reduced_mobility(highest), 0.03,
                 "its own maximum, at ζ = %.2f kT/e", zeta + top - 1 + shift);
    report_at_most(100 * (fmax(found[0], found[3]) / found[top] - 1), 0,
                   "the higher end of the range, above the highest value (%%)");
}
