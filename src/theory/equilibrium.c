/* Newton's method for the Poisson-Boltzmann equation in finite volumes. The equation makes a
 * convex free energy stationary, so a damped iteration converges from a cold start. */
#include "theory/layer.h"

#include "core/memory.h"
#include "theory/numerics.h"

#include <string.h>

enum { MAX_STEPS = 500 };

typedef struct {
    ekl_layer_grid *layer;
    int nodes;
    double *conductance; /* from each node to the next */
    double *stiffness;   /* of the ions at a node, and of all that lies nearer the surface */
    double *step;
    /* Only for fixed amounts; the first two have a row of nodes for each ion. */
    double *charges, *responses, *matrix;
} newton;

double ekl_layer_charge_density(const ekl_layer_grid *layer, double y) {
    double sum = layer->background;
    for (int i = 0; i < layer->ion_count; i++) {
        const ekl_layer_ion *ion = &layer->ions[i];
        sum += ion->valence * ion->density * expm1(-ion->valence * y);
    }
    return sum;
}

/* -y' at a surface of given charge. */
static double surface_field(const ekl_layer_grid *layer) {
    const ekl_electrolyte *electrolyte = layer->problem->electrolyte;
    return layer->problem->surface_value * layer->unit /
           (electrolyte->permittivity * electrolyte->thermal_voltage);
}

static double *row_of(const newton *work, double *rows, int ion) {
    return rows + (size_t)ion * work->nodes;
}

/* Scales each ion's Boltzmann distribution to its amount, and keeps its charge at each node. The
 * background follows from neutrality: summed directly, it would drown in the salt's rounding. */
static void conserve_amounts(newton *work) {
    ekl_layer_grid *layer = work->layer;
    const double volume = ekl_layer_fluid_volume(layer);
    layer->background = -surface_field(layer) / volume;
    for (int i = 0; i < layer->ion_count; i++) {
        ekl_layer_ion *ion = &layer->ions[i];
        double *charges = row_of(work, work->charges, i), weighted = 0, excess = 0;
        for (int j = 0; j < work->nodes; j++) {
            charges[j] = layer->volume[j] * exp(-ion->valence * layer->y[j]);
            weighted += charges[j];
            excess += layer->volume[j] * expm1(-ion->valence * layer->y[j]);
        }
        ion->density = ion->mean_density * volume / weighted;
        layer->background -= ion->valence * ion->density * excess / volume;
        for (int j = 0; j < work->nodes; j++)
            charges[j] *= ion->valence * ion->density;
    }
}

/* Puts the error of Gauss's law at each node into `step`. */
static void find_residual(newton *work) {
    const ekl_layer_grid *layer = work->layer;
    double inflow = layer->problem->kind == EKL_SURFACE_CHARGE ? surface_field(layer) : 0;
    for (int j = 0; j < work->nodes; j++) {
        const double outflow =
            j < layer->last ? work->conductance[j] * (layer->y[j] - layer->y[j + 1]) : 0;
        work->step[j] =
            inflow - outflow + layer->volume[j] * ekl_layer_charge_density(layer, layer->y[j]);
        inflow = outflow;
    }
}

/* Tridiagonal elimination as springs in series, which subtracts nothing and so loses no digits.
 * A node that is held has infinite stiffness. */
static void factorize(newton *work) {
    const ekl_layer_grid *layer = work->layer;
    double behind = layer->problem->kind == EKL_SURFACE_ZETA ? INFINITY : 0;
    for (int j = 0; j < work->nodes; j++) {
        double screening = 0;
        for (int i = 0; i < layer->ion_count; i++) {
            const double z = layer->ions[i].valence;
            screening += z * z * layer->ions[i].density * exp(-z * layer->y[j]);
        }
        work->stiffness[j] = behind + layer->volume[j] * screening;
        if (j < layer->last)
            behind = 1 / (1 / work->stiffness[j] + 1 / work->conductance[j]);
    }
    if (layer->problem->closed)
        work->stiffness[layer->last] = INFINITY;
}

static void substitute(const newton *work, double *values) {
    const double *conductance = work->conductance, *stiffness = work->stiffness;
    const int last = work->layer->last;
    for (int j = 0; j < last; j++)
        values[j + 1] += values[j] * conductance[j] / (conductance[j] + stiffness[j]);
    values[last] /= stiffness[last];
    for (int j = last - 1; j >= 0; j--)
        values[j] = (values[j] + conductance[j] * values[j + 1]) / (conductance[j] + stiffness[j]);
}

static double dot(const double *a, const double *b, int length) {
    double sum = 0;
    for (int j = 0; j < length; j++)
        sum += a[j] * b[j];
    return sum;
}

/* Each fixed amount adds a term of rank one to the Jacobian (Woodbury's identity). The unknown
 * weights are the relative changes of the ions' densities at zero potential. */
static void correct_for_amounts(newton *work) {
    const int ions = work->layer->ion_count, nodes = work->nodes;
    memcpy(work->responses, work->charges, sizeof(double) * ions * nodes);
    for (int i = 0; i < ions; i++)
        substitute(work, row_of(work, work->responses, i));
    for (int i = 0; i < ions; i++) {
        const double *charges = row_of(work, work->charges, i);
        const double amount =
            work->layer->ions[i].mean_density * ekl_layer_fluid_volume(work->layer);
        double *equation = work->matrix + (size_t)i * (ions + 1);
        for (int k = 0; k < ions; k++)
            equation[k] = (i == k) - dot(charges, row_of(work, work->responses, k), nodes) / amount;
        equation[ions] = dot(charges, work->step, nodes) / amount;
    }
    ekl_dense_reduce(work->matrix, ions, ions + 1);
    for (int i = 0; i < ions; i++) {
        const double weight = work->matrix[i * (ions + 1) + ions];
        for (int j = 0; j < nodes; j++)
            work->step[j] += weight * row_of(work, work->responses, i)[j];
    }
}

/* Returns the largest change of an ion's energy, in kT, that the full step would make. Cutting it
 * to its logarithm keeps the exponentials from overshooting. */
static double take_step(newton *work) {
    ekl_layer_grid *layer = work->layer;
    double valence = 1, change = 0;
    for (int i = 0; i < layer->ion_count; i++)
        valence = fmax(valence, fabs(layer->ions[i].valence));
    for (int j = 0; j < work->nodes; j++)
        if (!(valence * fabs(work->step[j]) <= change)) /* NaN counts as large */
            change = valence * fabs(work->step[j]);
    const double damping = change > 0.1 ? log1p(change) / change : 1;
    for (int j = 0; j < work->nodes; j++)
        layer->y[j] += damping * work->step[j];
    return change;
}

static ekl_status iterate(newton *work) {
    const bool closed = work->layer->problem->closed;
    double change = INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
        if (closed)
            conserve_amounts(work);
        if (change < 1e-7) /* what is left is its square */
            return EKL_OK;
        find_residual(work);
        factorize(work);
        substitute(work, work->step);
        if (closed)
            correct_for_amounts(work);
        change = take_step(work);
    }
    return EKL_FAIL(EKL_ERROR_CONVERGENCE,
                    "the Poisson-Boltzmann equation did not converge; check "
                    "that sizes, charges and concentrations are in SI units");
}

static double *take(double **memory, size_t count) {
    *memory += count;
    return *memory - count;
}

ekl_status ekl_layer_equilibrate(ekl_layer_grid *layer) {
    const size_t nodes = (size_t)layer->last + 1, ions = (size_t)layer->ion_count;
    double *memory = NULL;
    EKL_ALLOCATE(memory, (3 + 2 * ions) * nodes + ions * (ions + 1), "a double layer");
    double *rest = memory;
    newton work = {.layer = layer, .nodes = (int)nodes};
    work.conductance = take(&rest, nodes);
    work.stiffness = take(&rest, nodes);
    work.step = take(&rest, nodes);
    work.charges = take(&rest, ions * nodes);
    work.responses = take(&rest, ions * nodes);
    work.matrix = take(&rest, ions * (ions + 1));

    const double *x = layer->x, curvature = layer->curvature;
    for (int j = 0; j < layer->last; j++) /* exact for a Coulomb field */
        work.conductance[j] =
            (1 + curvature * x[j]) * (1 + curvature * x[j + 1]) / (x[j + 1] - x[j]);
    if (layer->problem->kind == EKL_SURFACE_ZETA)
        layer->y[0] = layer->problem->surface_value / layer->problem->electrolyte->thermal_voltage;
    const ekl_status status = iterate(&work);
    ekl_free(memory);
    return status;
}
