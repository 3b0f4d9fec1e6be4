#include "theory/electrolyte.h"

#include "core/memory.h"
#include "theory/numerics.h"

/* The mobility costs the cube of the number of ions. */
enum { MAX_IONS = 256 };

ekl_status ekl_theory_check_temperature(double temperature) {
    return ekl_check_value("temperature", temperature, "K", EKL_POSITIVE);
}

ekl_status ekl_theory_check_viscosity(double viscosity) {
    return ekl_check_value("viscosity", viscosity, "Pa s", EKL_POSITIVE);
}

ekl_status ekl_theory_check_permittivity(double relative_permittivity) {
    EKL_TRY(ekl_check_value("relative_permittivity", relative_permittivity, "", EKL_POSITIVE));
    if (relative_permittivity >= 1)
        return EKL_OK;
    return EKL_FAIL(
        EKL_ERROR_ARGUMENT,
        "relative_permittivity is %g; give the ratio to the vacuum's, which is 1 or more",
        relative_permittivity);
}

static ekl_status check_ions(const int *valences, const double *diffusivities,
                             const double *concentrations, size_t count) {
    if (count == 0 || count > MAX_IONS)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "the electrolyte has %zu ions; give 1 to %d", count,
                        MAX_IONS);
    EKL_REQUIRE(valences);
    EKL_REQUIRE(diffusivities);
    EKL_REQUIRE(concentrations);
    EKL_TRY(ekl_check_values("diffusivity", diffusivities, count, "m^2/s", EKL_POSITIVE));
    return ekl_check_values("concentration", concentrations, count, "mol/m^3", EKL_NON_NEGATIVE);
}

ekl_status ekl_electrolyte_create(double temperature, double viscosity,
                                  double relative_permittivity, const int *valences,
                                  const double *diffusivities, const double *concentrations,
                                  size_t count, ekl_electrolyte **electrolyte) {
    EKL_REQUIRE(electrolyte);
    EKL_TRY(ekl_theory_check_temperature(temperature));
    EKL_TRY(ekl_theory_check_viscosity(viscosity));
    EKL_TRY(ekl_theory_check_permittivity(relative_permittivity));
    EKL_TRY(check_ions(valences, diffusivities, concentrations, count));
    ekl_electrolyte *made =
        ekl_allocate(1, sizeof *made + count * sizeof *made->ions, "an electrolyte");
    if (!made)
        return EKL_ERROR_MEMORY;
    made->viscosity = viscosity;
    made->permittivity = relative_permittivity * EKL_VACUUM_PERMITTIVITY;
    made->thermal_voltage = EKL_BOLTZMANN_CONSTANT * temperature / EKL_ELEMENTARY_CHARGE;
    made->count = (int)count;
    for (size_t i = 0; i < count; i++)
        made->ions[i] = (ekl_electrolyte_ion){valences[i], diffusivities[i], concentrations[i]};
    *electrolyte = made;
    return EKL_OK;
}

ekl_status ekl_electrolyte_destroy(ekl_electrolyte *electrolyte) {
    ekl_free(electrolyte);
    return EKL_OK;
}

double ekl_electrolyte_moment(const ekl_electrolyte *electrolyte, int power) {
    double sum = 0;
    for (int i = 0; i < electrolyte->count; i++)
        sum += pow(electrolyte->ions[i].valence, power) * electrolyte->ions[i].concentration;
    return sum;
}

double ekl_electrolyte_max_valence(const ekl_electrolyte *electrolyte) {
    double largest = 1;
    for (int i = 0; i < electrolyte->count; i++)
        if (electrolyte->ions[i].concentration > 0)
            largest = fmax(largest, fabs(electrolyte->ions[i].valence));
    return largest;
}

double ekl_electrolyte_kappa(const ekl_electrolyte *electrolyte) {
    return sqrt(ekl_electrolyte_coupling(electrolyte) * ekl_electrolyte_moment(electrolyte, 2));
}

static ekl_status check_screening(const ekl_electrolyte *electrolyte) {
    if (ekl_electrolyte_kappa(electrolyte) > 0)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "the ionic strength is zero, so nothing screens a charge; give "
                    "the ions a concentration (pure water has 1e-4 mol/m^3)");
}

ekl_status ekl_electrolyte_check_bulk(const ekl_electrolyte *electrolyte) {
    EKL_TRY(check_screening(electrolyte));
    const double excess = ekl_electrolyte_moment(electrolyte, 1);
    if (fabs(excess) <= EKL_ELECTROLYTE_NEUTRALITY * ekl_electrolyte_moment(electrolyte, 2))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "the electrolyte is not neutral: valence times concentration sums to %g "
                    "mol/m^3; list every ion, with concentrations that make it zero",
                    excess);
}

ekl_status ekl_theory_debye_length(const ekl_electrolyte *electrolyte, double *length) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(length);
    EKL_TRY(check_screening(electrolyte));
    return ekl_deliver("Debye length", 1 / ekl_electrolyte_kappa(electrolyte), length);
}

/* (e^x - 1 - x) / x^2, without cancellation at small x. */
static double exponential_remainder(double x) {
    if (fabs(x) < 1e-3)
        return (1 + x / 3 * (1 + x / 4 * (1 + x / 5))) / 2;
    return (expm1(x) - x) / (x * x);
}

/* sigma^2 = 2 epsilon RT sum c (e^{-zy} - 1), whose terms linear in y cancel in a neutral bulk. */
double ekl_electrolyte_grahame(const ekl_electrolyte *electrolyte, double zeta) {
    const double y = zeta / electrolyte->thermal_voltage;
    double sum = 0;
    for (int i = 0; i < electrolyte->count; i++) {
        const double z = electrolyte->ions[i].valence, c = electrolyte->ions[i].concentration;
        if (c > 0)
            sum += c * z * z * exponential_remainder(-z * y);
    }
    return electrolyte->permittivity * zeta * sqrt(2 * ekl_electrolyte_coupling(electrolyte) * sum);
}
