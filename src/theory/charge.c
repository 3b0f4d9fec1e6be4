/* Between the charge of a plane or a sphere and its zeta potential. */
#include "theory/layer.h"
#include "theory/numerics.h"

typedef struct {
    const ekl_electrolyte *electrolyte;
    double radius; /* INFINITY for a plane */
} body;

/* Surface charge over zeta potential in the linear limit, F/m^2. */
static double linear_capacitance(const body *surface) {
    return surface->electrolyte->permittivity *
           (ekl_electrolyte_kappa(surface->electrolyte) + 1 / surface->radius);
}

/* Grahame's equation, times Ohshima's correction for the curvature of a sphere in z:z salt. */
static ekl_status closed_form(const void *context, double zeta, double *surface_charge) {
    const body *surface = context;
    const ekl_electrolyte *electrolyte = surface->electrolyte;
    const double bend = 1 / (ekl_electrolyte_kappa(electrolyte) * surface->radius);
    const double y = ekl_electrolyte_max_valence(electrolyte) * zeta / electrolyte->thermal_voltage;
    const double s = pow(sinh(y / 4), 2), log_ratio = s > 0 ? log1p(s) / s : 1;
    const double correction = bend > 0 ? sqrt(1 + bend * (2 + bend * log_ratio) / (1 + s)) : 1;
    return ekl_deliver("charge", ekl_electrolyte_grahame(electrolyte, zeta) * correction,
                       surface_charge);
}

/* Steps out by kT/ze, over which the charge is nearly linear, until the root is passed. */
static ekl_status invert_closed_form(const body *surface, double surface_charge, double *zeta) {
    const double step = copysign(surface->electrolyte->thermal_voltage, surface_charge) /
                        ekl_electrolyte_max_valence(surface->electrolyte);
    ekl_curve_point near = {0, 0}, far = near;
    while (fabs(far.y) < fabs(surface_charge)) {
        near = far;
        far.x += fmax(1, far.x / step / 16) * step;
        EKL_TRY(closed_form(surface, far.x, &far.y));
    }
    return ekl_curve_cross((ekl_curve){closed_form, surface}, surface_charge, near, far, zeta);
}

ekl_status ekl_theory_plane_charge(const ekl_electrolyte *electrolyte, double zeta,
                                   double *surface_charge) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(surface_charge);
    EKL_TRY(ekl_check_value("zeta", zeta, "V", EKL_FINITE));
    EKL_TRY(ekl_electrolyte_check_bulk(electrolyte));
    return closed_form(&(body){electrolyte, INFINITY}, zeta, surface_charge);
}

ekl_status ekl_theory_plane_zeta(const ekl_electrolyte *electrolyte, double surface_charge,
                                 double *zeta) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(zeta);
    EKL_TRY(ekl_check_value("surface_charge", surface_charge, "C/m^2", EKL_FINITE));
    EKL_TRY(ekl_electrolyte_check_bulk(electrolyte));
    return invert_closed_form(&(body){electrolyte, INFINITY}, surface_charge, zeta);
}

static ekl_status check_symmetric(const ekl_electrolyte *electrolyte) {
    const double largest = ekl_electrolyte_max_valence(electrolyte);
    for (int i = 0; i < electrolyte->count; i++) {
        const double valence = fabs(electrolyte->ions[i].valence);
        if (electrolyte->ions[i].concentration > 0 && valence != 0 && valence != largest)
            return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                            "Ohshima's relation is for z:z salts, and this one has valences %g and "
                            "%g; use the Poisson-Boltzmann model",
                            largest, valence);
    }
    return EKL_OK;
}

static ekl_status check_sphere(const ekl_electrolyte *electrolyte, ekl_charge_model model,
                               double radius) {
    EKL_REQUIRE(electrolyte);
    EKL_TRY(ekl_check_enum("ekl_charge_model", (int)model, EKL_CHARGE_OHSHIMA + 1));
    EKL_TRY(ekl_check_value("radius", radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_electrolyte_check_bulk(electrolyte));
    return model == EKL_CHARGE_OHSHIMA ? check_symmetric(electrolyte) : EKL_OK;
}

/* From a surface charge to the zeta potential, or the other way round. */
static ekl_status solve_numerically(const body *sphere, ekl_surface_kind kind, double given,
                                    double *other) {
    const ekl_layer_problem problem =
        ekl_layer_on_lone_sphere(sphere->electrolyte, sphere->radius, kind, given);
    ekl_layer_pair pair;
    EKL_TRY(ekl_layer_pair_solve(&problem, &pair));
    *other = kind == EKL_SURFACE_ZETA ? ekl_layer_pair_surface_charge(&pair)
                                      : ekl_layer_pair_potential(&pair, 0);
    ekl_layer_pair_free(&pair);
    return EKL_OK;
}

ekl_status ekl_theory_sphere_charge(const ekl_electrolyte *electrolyte, ekl_charge_model model,
                                    double radius, double zeta, double *charge) {
    EKL_REQUIRE(charge);
    EKL_TRY(check_sphere(electrolyte, model, radius));
    EKL_TRY(ekl_check_value("zeta", zeta, "V", EKL_FINITE));
    const body sphere = {electrolyte, radius};
    double surface_charge = linear_capacitance(&sphere) * zeta;
    if (model == EKL_CHARGE_POISSON_BOLTZMANN)
        EKL_TRY(solve_numerically(&sphere, EKL_SURFACE_ZETA, zeta, &surface_charge));
    if (model == EKL_CHARGE_OHSHIMA)
        EKL_TRY(closed_form(&sphere, zeta, &surface_charge));
    return ekl_deliver("charge", surface_charge * ekl_theory_sphere_area(radius), charge);
}

ekl_status ekl_theory_sphere_zeta(const ekl_electrolyte *electrolyte, ekl_charge_model model,
                                  double radius, double charge, double *zeta) {
    EKL_REQUIRE(zeta);
    EKL_TRY(check_sphere(electrolyte, model, radius));
    EKL_TRY(ekl_check_value("charge", charge, "C", EKL_FINITE));
    const body sphere = {electrolyte, radius};
    double surface_charge = 0;
    EKL_TRY(
        ekl_deliver("surface charge", charge / ekl_theory_sphere_area(radius), &surface_charge));
    if (model == EKL_CHARGE_POISSON_BOLTZMANN)
        return solve_numerically(&sphere, EKL_SURFACE_CHARGE, surface_charge, zeta);
    if (model == EKL_CHARGE_OHSHIMA)
        return invert_closed_form(&sphere, surface_charge, zeta);
    return ekl_deliver("zeta potential", surface_charge / linear_capacitance(&sphere), zeta);
}
