/* Lays out the grids and the ions of a double layer, and reads results from them. */
#include "theory/layer.h"

#include "core/memory.h"

enum {
    BULK_DISTANCE = 30,   /* Debye lengths, beyond which a sphere's field is lost in rounding */
    INTERVALS_PER_E = 24, /* on the coarse grid, for each factor e in distance */
    MIN_INTERVALS = 64,
    MAX_LOG_OF_SCALES = 60 /* the depth over the shortest scale; z e zeta / kT of about 110 */
};

/* The fluid between two distances from the surface, per area of the surface. */
static double shell_volume(double curvature, double from, double to) {
    const double inner = 1 + curvature * from, outer = 1 + curvature * to;
    return (to - from) * (inner * inner + inner * outer + outer * outer) / 3;
}

double ekl_layer_fluid_volume(const ekl_layer_grid *layer) {
    return shell_volume(layer->curvature, 0, layer->x[layer->last]);
}

static ekl_status find_only_counter_ion(const ekl_electrolyte *electrolyte, double excess,
                                        int *index) {
    int found = 0;
    for (int i = 0; i < electrolyte->count; i++)
        if (electrolyte->ions[i].valence * excess < 0) {
            *index = i;
            found++;
        }
    if (found == 1)
        return EKL_OK;
    return EKL_FAIL(
        EKL_ERROR_SETUP, "the closed system needs %s to be neutral, and %d are listed; %s",
        excess > 0 ? "anions" : "cations", found,
        found ? "choose one as counter_ion" : "add one, at zero concentration if need be");
}

typedef struct {
    int ion;
    double concentration; /* mol/m^3 */
} top_up;

static ekl_status neutralize(const ekl_layer_problem *problem, top_up *added) {
    const ekl_electrolyte *electrolyte = problem->electrolyte;
    int ion = problem->counter_ion;
    if (ion < EKL_ONLY_COUNTER_ION || ion >= electrolyte->count)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "counter_ion is %d; give an index from 0 to %d", ion,
                        electrolyte->count - 1);
    const double volume = shell_volume(1 / problem->radius, 0, problem->depth);
    const double surface = problem->surface_value / (EKL_FARADAY_CONSTANT * volume);
    const double excess = surface + ekl_electrolyte_moment(electrolyte, 1);
    const double rounding =
        EKL_ELECTROLYTE_NEUTRALITY * fabs(surface) + 1e-15 * ekl_electrolyte_moment(electrolyte, 2);
    if (fabs(excess) <= rounding)
        return EKL_OK;
    if (ion == EKL_ONLY_COUNTER_ION)
        EKL_TRY(find_only_counter_ion(electrolyte, excess, &ion));
    const double valence = electrolyte->ions[ion].valence;
    if (valence * excess >= 0)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "counter_ion %d has valence %g and cannot cancel a charge of %g C/m^3; "
                        "choose an ion of the opposite sign",
                        ion, valence, excess * EKL_FARADAY_CONSTANT);
    *added = (top_up){ion, -excess / valence};
    return EKL_OK;
}

/* The least of the lengths over which the potential may change by kT/e. */
static double shortest_scale(const ekl_layer_problem *problem) {
    const ekl_electrolyte *electrolyte = problem->electrolyte;
    const double charge = problem->kind == EKL_SURFACE_CHARGE
                              ? problem->surface_value
                              : ekl_electrolyte_grahame(electrolyte, problem->surface_value);
    const double slope = fabs(charge) / (electrolyte->permittivity * electrolyte->thermal_voltage);
    return 1 / (ekl_electrolyte_max_valence(electrolyte) * slope +
                ekl_electrolyte_kappa(electrolyte) + 1 / problem->radius + 1 / problem->depth);
}

static void place_ions(ekl_layer_grid *layer, top_up added) {
    const ekl_electrolyte *electrolyte = layer->problem->electrolyte;
    const double scale = ekl_electrolyte_coupling(electrolyte) * layer->unit * layer->unit;
    const double diffusivity =
        electrolyte->permittivity * pow(electrolyte->thermal_voltage, 2) / electrolyte->viscosity;
    for (int i = 0; i < electrolyte->count; i++) {
        const ekl_electrolyte_ion *ion = &electrolyte->ions[i];
        const double density =
            scale * (ion->concentration + (i == added.ion ? added.concentration : 0));
        if (ion->valence != 0 && density > 0)
            layer->ions[layer->ion_count++] =
                (ekl_layer_ion){ion->valence, diffusivity / ion->diffusivity, density, density};
    }
}

/* Near a highly charged surface the ions thin out as a power of the distance, which a geometric
 * grid resolves equally well on every scale. */
static void place_nodes(ekl_layer_grid *layer) {
    for (int j = 0; j < layer->last; j++) {
        const double from = layer->x[j], to = expm1((j + 1) * layer->stretch);
        layer->x[j + 1] = to;
        layer->volume[j] += shell_volume(layer->curvature, from, (from + to) / 2);
        layer->volume[j + 1] = shell_volume(layer->curvature, (from + to) / 2, to);
    }
}

static ekl_status solve(const ekl_layer_problem *problem, top_up added, int refinement,
                        ekl_layer_grid *layer) {
    const double depth = isinf(problem->depth)
                             ? BULK_DISTANCE / ekl_electrolyte_kappa(problem->electrolyte)
                             : problem->depth;
    const double unit = shortest_scale(problem), span = log1p(depth / unit);
    if (!(span <= MAX_LOG_OF_SCALES))
        return EKL_FAIL(
            EKL_ERROR_ARGUMENT,
            "a %s of %g %s makes a double layer with lengths from %g m to %g m, too wide "
            "a range; check that the inputs are in SI units",
            problem->kind == EKL_SURFACE_ZETA ? "zeta potential" : "surface charge",
            problem->surface_value, problem->kind == EKL_SURFACE_ZETA ? "V" : "C/m^2", unit, depth);
    const int last = refinement * (int)fmax(MIN_INTERVALS, INTERVALS_PER_E * span);
    *layer = (ekl_layer_grid){.problem = problem,
                              .unit = unit,
                              .curvature = unit / problem->radius,
                              .stretch = span / last,
                              .last = last};
    EKL_ALLOCATE(layer->x, last + 1, "a double layer");
    EKL_ALLOCATE(layer->y, last + 1, "a double layer");
    EKL_ALLOCATE(layer->volume, last + 1, "a double layer");
    EKL_ALLOCATE(layer->ions, problem->electrolyte->count, "a double layer");
    place_nodes(layer);
    place_ions(layer, added);
    return ekl_layer_equilibrate(layer);
}

ekl_status ekl_layer_pair_solve(const ekl_layer_problem *problem, ekl_layer_pair *pair) {
    top_up added = {0};
    EKL_TRY(problem->closed ? neutralize(problem, &added)
                            : ekl_electrolyte_check_bulk(problem->electrolyte));
    *pair = (ekl_layer_pair){0};
    ekl_status status = solve(problem, added, 1, &pair->coarse);
    if (status == EKL_OK)
        status = solve(problem, added, 2, &pair->fine);
    if (status != EKL_OK)
        ekl_layer_pair_free(pair);
    return status;
}

static void free_layer(ekl_layer_grid *layer) {
    ekl_free(layer->x);
    ekl_free(layer->y);
    ekl_free(layer->volume);
    ekl_free(layer->ions);
}

void ekl_layer_pair_free(ekl_layer_pair *pair) {
    free_layer(&pair->coarse);
    free_layer(&pair->fine);
}

/* The cubic through the four nearest nodes, which are evenly spaced in log(1 + x). */
static double potential(const ekl_layer_grid *layer, double distance) {
    const double place = log1p(distance / layer->unit) / layer->stretch;
    const int first = (int)fmin(fmax(place - 1, 0), layer->last - 3);
    double y = 0;
    for (int j = first; j < first + 4; j++) {
        double weight = 1;
        for (int k = first; k < first + 4; k++)
            weight *= k == j ? 1 : (place - k) / (j - k);
        y += weight * layer->y[j];
    }
    return y * layer->problem->electrolyte->thermal_voltage;
}

double ekl_layer_pair_potential(const ekl_layer_pair *pair, double distance) {
    return ekl_layer_extrapolate(potential(&pair->coarse, distance),
                                 potential(&pair->fine, distance));
}

static double mean_potential(const ekl_layer_grid *layer) {
    double sum = 0;
    for (int j = 0; j <= layer->last; j++)
        sum += layer->volume[j] * layer->y[j];
    return sum / ekl_layer_fluid_volume(layer) * layer->problem->electrolyte->thermal_voltage;
}

double ekl_layer_pair_mean_potential(const ekl_layer_pair *pair) {
    return ekl_layer_extrapolate(mean_potential(&pair->coarse), mean_potential(&pair->fine));
}

/* The opposite of the charge in the fluid. */
static double surface_charge(const ekl_layer_grid *layer) {
    const ekl_electrolyte *electrolyte = layer->problem->electrolyte;
    double sum = 0;
    for (int j = 0; j <= layer->last; j++)
        sum -= layer->volume[j] * ekl_layer_charge_density(layer, layer->y[j]);
    return sum * electrolyte->permittivity * electrolyte->thermal_voltage / layer->unit;
}

double ekl_layer_pair_surface_charge(const ekl_layer_pair *pair) {
    return ekl_layer_extrapolate(surface_charge(&pair->coarse), surface_charge(&pair->fine));
}
