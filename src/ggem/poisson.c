#include "ggem/poisson.h"

static const double GAUSSIAN_TAIL = 6.5; /* where erfc is round-off */

/* ---- Tuning. Errors count against a pair at the beads' mean distance. ---- */

static double mean_distance(const ekl_poisson_request *request) {
    return 1 / cbrt(request->density);
}

static double global_spectrum(const void *context, double alpha, double k) {
    const double length = mean_distance(context);
    return 2 / EKL_PI * length * fmax(1, k * length) * exp(-k * k / (4 * alpha * alpha));
}

/* The error is that of one pair, and of all the dropped ones together if their charges are alike.
 */
static double local_cutoff(const void *context, double alpha, double error) {
    const double length = mean_distance(context), step = 0.02;
    for (int i = (int)(GAUSSIAN_TAIL / step); i > 0; i--) {
        const double x = i * step, r = x / (alpha * length), potential = erfc(x) / r;
        const double field = (erfc(x) + 2 * x * exp(-x * x) / sqrt(EKL_PI)) / (r * r);
        if (fmax(potential, field) * (1 + 2 * EKL_PI * r * r * r / (x * x)) > error)
            return (x + step) / alpha;
    }
    return step / alpha;
}

ekl_status ekl_poisson_choose(ekl_poisson *poisson, ekl_poisson_request request,
                              const int64_t shape[3]) {
    poisson->request = request;
    poisson->tuning =
        ekl_tune(&(ekl_split_problem){global_spectrum, local_cutoff, &request,
                                      ekl_pair_xi(request.largest_radius, request.largest_radius),
                                      shape, request.density, request.tolerance});
    if (poisson->tuning.width)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP,
                    "no window meets a tolerance of %g for charges %.3g cells apart; loosen it, or "
                    "use a larger spacing",
                    request.tolerance, mean_distance(&request));
}

/* ---- The local part ---- */

static ekl_radial unit_gaussian(const void *context, double r) {
    const double peak = 2 / sqrt(EKL_PI), square = r * r;
    ekl_radial sum = {0};
    (void)context;
    if (r > 0.5) {
        sum = (ekl_radial){erf(r) / r, (erf(r) / r - peak * exp(-square)) / square};
    } else { /* where that difference would cancel */
        double term = peak;
        for (int n = 0; n < 14; n++) {
            sum = ekl_radial_add(sum, term, (ekl_radial){1.0 / (2 * n + 1), 2.0 / (2 * n + 3)});
            term *= -square / (n + 1);
        }
    }
    return ekl_radial_add((ekl_radial){0}, 1 / (4 * EKL_PI), sum);
}

static inline ekl_radial gaussian(const ekl_poisson *poisson, double xi, double distance) {
    if (xi * distance >= GAUSSIAN_TAIL) {
        const double inverse = 1 / distance, potential = inverse * (1 / (4 * EKL_PI));
        return (ekl_radial){potential, potential * inverse * inverse};
    }
    const ekl_radial unit = ekl_radial_look_up(&poisson->gaussian, xi * distance);
    return (ekl_radial){xi * unit.identity, xi * xi * xi * unit.dyad};
}

ekl_radial ekl_poisson_local(const ekl_poisson *poisson, double xi, double distance) {
    return ekl_radial_add(gaussian(poisson, xi, distance), -1,
                          gaussian(poisson, poisson->tuning.alpha, distance));
}

/* What makes the mean of the local potential zero, over this many cells. */
static double level_of(const ekl_poisson *poisson, double xi, double volume) {
    const double alpha = poisson->tuning.alpha;
    return (1 / (xi * xi) - 1 / (alpha * alpha)) / (4 * volume);
}

double ekl_poisson_level(const ekl_poisson *poisson, double volume) {
    const ekl_beads *beads = poisson->beads;
    double level = 0;
    for (size_t i = 0; i < beads->owned; i++)
        level += beads->charges[i] * level_of(poisson, ekl_charge_xi(beads->radii[i]), volume);
    return ekl_comm_sum(beads->grid->comm, level);
}

typedef struct {
    const ekl_poisson *poisson;
    double radius;
    double potential;
    ekl_vec3 field;
} local_sum;

static inline void add_neighbour(void *context, size_t partner, ekl_vec3 offset, double distance) {
    local_sum *sum = context;
    const ekl_beads *beads = sum->poisson->beads;
    const ekl_radial local =
        ekl_poisson_local(sum->poisson, ekl_pair_xi(sum->radius, beads->radii[partner]), distance);
    sum->potential += beads->charges[partner] * local.identity;
    ekl_accumulate(&sum->field, -beads->charges[partner] * local.dyad, offset);
}

static local_sum sum_neighbours(const ekl_poisson *poisson, size_t bead) {
    local_sum sum = {.poisson = poisson, .radius = poisson->beads->radii[bead]};
    ekl_visit_neighbours(poisson->beads, bead, poisson->tuning.cutoff, add_neighbour, &sum);
    return sum;
}

/* ---- The global part ---- */

static double green(const void *context, double k) {
    const ekl_tuning *tuning = context;
    return exp(-k * k / (4 * tuning->alpha * tuning->alpha)) / (k * k);
}

ekl_status ekl_poisson_prepare(ekl_poisson *poisson, const ekl_mesh *mesh) {
    const ekl_tuning *tuning = &poisson->tuning;
    const double sharpness = 1 + pow(tuning->alpha * mean_distance(&poisson->request), 2);
    poisson->mesh = mesh;
    poisson->window = ekl_window_kaiser(tuning->width, tuning->shape);
    EKL_TRY(ekl_radial_tabulate(&poisson->gaussian, unit_gaussian, NULL, GAUSSIAN_TAIL, 3,
                                fmax(1e-3 * poisson->request.tolerance / sharpness, 1e-15)));
    return ekl_mesh_tabulate(mesh, (ekl_gain){green, tuning, &poisson->window, 2}, &poisson->gains);
}

ekl_status ekl_poisson_place(ekl_poisson *poisson, const ekl_beads *beads) {
    poisson->beads = beads;
    return ekl_spreading_place(&poisson->spreading, beads->grid, &poisson->window, beads->positions,
                               beads->count);
}

typedef struct {
    ekl_complex *spectrum;
    const double *gains;
} amplifier;

static void amplify_row(const void *context, ekl_mode_row row) {
    const amplifier *job = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->spectrum[i] = ekl_scaled(job->gains[i], job->spectrum[i]);
}

static void solve_globally(const ekl_poisson *poisson, const double *gains) {
    const ekl_mesh *mesh = poisson->mesh;
    ekl_spread(&poisson->spreading, mesh->grid, poisson->beads->charges, 1, mesh->fields);
    ekl_mesh_forward(mesh, 1);
    ekl_mesh_sweep(mesh, amplify_row, &(amplifier){mesh->spectra[0], gains});
}

ekl_status ekl_poisson_global_potential(const ekl_poisson *poisson) {
    double *gains = NULL;
    const ekl_gain gain = {green, &poisson->tuning, &poisson->window, 1};
    const ekl_status status =
        ekl_comm_agree(poisson->mesh->grid->comm, ekl_mesh_tabulate(poisson->mesh, gain, &gains));
    if (status == EKL_OK)
        solve_globally(poisson, gains);
    ekl_free(gains);
    return status;
}

static void read_at_beads(const ekl_poisson *poisson, int components, double *values) {
    const ekl_mesh *mesh = poisson->mesh;
    ekl_mesh_backward(mesh, components);
    ekl_interpolate(&poisson->spreading, mesh->grid, mesh->fields, components, values);
    ekl_ghosts_collect(poisson->beads->ghosts, values, components * sizeof *values,
                       (size_t)components);
}

/* ---- Both together ---- */

/* Differentiating in Fourier space leaves no force of a bead on itself, and none on the whole. */
void ekl_poisson_fields(const ekl_poisson *poisson, ekl_vec3 *fields) {
    const ekl_beads *beads = poisson->beads;
    solve_globally(poisson, poisson->gains);
    ekl_mesh_field_of(poisson->mesh, poisson->mesh->spectra[0], NULL);
    read_at_beads(poisson, 3, (double *)fields);
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++)
        ekl_accumulate(&fields[i], 1, sum_neighbours(poisson, i).field);
}

/* The level of a pair is the sum of a part for each of its beads. */
static double half_level(const ekl_poisson *poisson, size_t bead, double volume) {
    const double radius = poisson->beads->radii[bead];
    return level_of(poisson, ekl_pair_xi(radius, radius), volume) / 2;
}

void ekl_poisson_level_beads(const ekl_poisson *poisson, double volume, double *potentials) {
    const ekl_beads *beads = poisson->beads;
    double totals[2] = {0}; /* of the charges, and of the charges times their half levels */
    for (size_t i = 0; i < beads->owned; i++) {
        totals[0] += beads->charges[i];
        totals[1] += beads->charges[i] * half_level(poisson, i, volume);
    }
    ekl_comm_reduce(beads->grid->comm, totals, 2, NULL, 0);
    const double own = gaussian(poisson, poisson->tuning.alpha, 0).identity;
    for (size_t i = 0; i < beads->owned; i++)
        potentials[i] +=
            totals[0] * half_level(poisson, i, volume) + totals[1] - own * beads->charges[i];
}

void ekl_poisson_potentials(const ekl_poisson *poisson, double *potentials) {
    const ekl_beads *beads = poisson->beads;
    solve_globally(poisson, poisson->gains);
    read_at_beads(poisson, 1, potentials);
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++)
        potentials[i] += sum_neighbours(poisson, i).potential;
    ekl_poisson_level_beads(poisson, (double)ekl_grid_cells(beads->grid), potentials);
}

double ekl_poisson_each_array(const ekl_poisson *poisson, ekl_visitor *visit) {
    return visit(poisson->gains) + visit(poisson->gaussian.values) +
           ekl_spreading_each_array(&poisson->spreading, visit);
}
