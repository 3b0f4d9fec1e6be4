/* Electro-osmosis in a slit. Stokes's and Poisson's equations have the same source, so the
 * velocity is epsilon E / eta times the potential less the wall's. */
#include "theory/layer.h"
#include "theory/numerics.h"

typedef struct {
    const double *positions;
    double *potentials, *velocities;
    size_t length;
    double *mean_velocity;
} profile;

static ekl_status check_profile(const profile *out, double width) {
    if (!out->mean_velocity ||
        (out->length > 0 && !(out->positions && out->potentials && out->velocities)))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "positions, potentials, velocities or mean_velocity is "
                                            "NULL; pass valid pointers");
    const double rounding = 1e-12 * width;
    for (size_t k = 0; k < out->length; k++)
        if (!(out->positions[k] >= -rounding && out->positions[k] <= width + rounding))
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "positions[%zu] is %g m; give a distance from one wall, from 0 to %g m",
                            k, out->positions[k], width);
    return EKL_OK;
}

static ekl_status write_profile(const ekl_layer_pair *pair, double width, double field,
                                const profile *out) {
    const ekl_electrolyte *electrolyte = pair->fine.problem->electrolyte;
    const double per_volt = electrolyte->permittivity * field / electrolyte->viscosity;
    const double wall = ekl_layer_pair_potential(pair, 0);
    EKL_TRY(ekl_deliver("velocity", per_volt * (ekl_layer_pair_mean_potential(pair) - wall),
                        out->mean_velocity));
    for (size_t k = 0; k < out->length; k++) {
        const double distance = fmax(0, fmin(out->positions[k], width - out->positions[k]));
        const double potential = ekl_layer_pair_potential(pair, distance);
        out->potentials[k] = potential;
        out->velocities[k] = per_volt * (potential - wall);
    }
    return EKL_OK;
}

static ekl_status solve(ekl_layer_problem walls, double width, double field, const profile *out) {
    EKL_TRY(ekl_check_value("width", width, "m", EKL_POSITIVE));
    EKL_TRY(walls.kind == EKL_SURFACE_ZETA
                ? ekl_check_value("zeta", walls.surface_value, "V", EKL_FINITE)
                : ekl_check_value("surface_charge", walls.surface_value, "C/m^2", EKL_FINITE));
    EKL_TRY(ekl_check_value("field", field, "V/m", EKL_FINITE));
    EKL_TRY(check_profile(out, width));
    walls.radius = INFINITY;
    walls.depth = width / 2;
    ekl_layer_pair pair;
    EKL_TRY(ekl_layer_pair_solve(&walls, &pair));
    const ekl_status status = write_profile(&pair, width, field, out);
    ekl_layer_pair_free(&pair);
    return status;
}

ekl_status ekl_theory_closed_slit(const ekl_electrolyte *electrolyte, int counter_ion, double width,
                                  double surface_charge, double field, const double *positions,
                                  double *potentials, double *velocities, size_t length,
                                  double *mean_velocity) {
    EKL_REQUIRE(electrolyte);
    const ekl_layer_problem walls = {.electrolyte = electrolyte,
                                     .kind = EKL_SURFACE_CHARGE,
                                     .surface_value = surface_charge,
                                     .closed = true,
                                     .counter_ion = counter_ion};
    return solve(walls, width, field,
                 &(profile){positions, potentials, velocities, length, mean_velocity});
}

ekl_status ekl_theory_open_slit(const ekl_electrolyte *electrolyte, ekl_surface_kind kind,
                                double width, double surface_value, double field,
                                const double *positions, double *potentials, double *velocities,
                                size_t length, double *mean_velocity) {
    EKL_REQUIRE(electrolyte);
    EKL_TRY(ekl_check_enum("ekl_surface_kind", (int)kind, EKL_SURFACE_ZETA + 1));
    const ekl_layer_problem walls = {
        .electrolyte = electrolyte, .kind = kind, .surface_value = surface_value};
    return solve(walls, width, field,
                 &(profile){positions, potentials, velocities, length, mean_velocity});
}
