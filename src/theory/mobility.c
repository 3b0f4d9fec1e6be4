/* The mobility of a sphere at any potential, in unbounded electrolyte or in a closed cell. */
#include "theory/response.h"

static ekl_status solve(const ekl_layer_problem *problem, double *mobility, double *zeta) {
    ekl_layer_pair pair;
    EKL_TRY(ekl_layer_pair_solve(problem, &pair));
    const ekl_status status = ekl_layer_pair_mobility(&pair, mobility);
    if (status == EKL_OK)
        *zeta = ekl_layer_pair_potential(&pair, 0);
    ekl_layer_pair_free(&pair);
    return status;
}

ekl_status ekl_theory_mobility(const ekl_electrolyte *electrolyte, double radius, double zeta,
                               double *mobility) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(mobility);
    EKL_TRY(ekl_check_value("radius", radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("zeta", zeta, "V", EKL_FINITE));
    const ekl_layer_problem problem =
        ekl_layer_on_lone_sphere(electrolyte, radius, EKL_SURFACE_ZETA, zeta);
    return solve(&problem, mobility, &zeta);
}

ekl_status ekl_theory_cell_mobility(const ekl_electrolyte *electrolyte, int counter_ion,
                                    double radius, double charge, double volume, double *mobility,
                                    double *zeta) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(mobility);
    EKL_REQUIRE(zeta);
    EKL_TRY(ekl_check_value("radius", radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("charge", charge, "C", EKL_FINITE));
    EKL_TRY(ekl_check_value("volume", volume, "m^3", EKL_POSITIVE));
    const double area = ekl_theory_sphere_area(radius);
    const double depth = cbrt(3 * volume / (4 * M_PI)) - radius;
    if (depth <= 0)
        return EKL_FAIL(EKL_ERROR_SETUP, "volume is %g m^3; give more than the sphere's own %g m^3",
                        volume, area * radius / 3);
    const ekl_layer_problem problem = {.electrolyte = electrolyte,
                                       .radius = radius,
                                       .depth = depth,
                                       .kind = EKL_SURFACE_CHARGE,
                                       .surface_value = charge / area,
                                       .closed = true,
                                       .counter_ion = counter_ion};
    return solve(&problem, mobility, zeta);
}
