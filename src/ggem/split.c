#include "ggem/split.h"

#include <string.h>

/* A Gaussian exp(-x^2) is round-off at x = 6. Soft beads of two radii have a tail exp(-2 xi r),
 * which is round-off at SOFT_TAIL radii. */
static const double GAUSSIAN_TAIL = 6, SOFT_TAIL = 25;
static const double MINOR_SHARE = 0.03; /* of the tolerance: for a table, and for the blending */

static bool is_soft(const ekl_split *split) {
    return split->request.kernel == EKL_KERNEL_SOFT;
}

static double smallest(const ekl_split *split) {
    return split->request.radii[0];
}

static double largest(const ekl_split *split) {
    return split->request.radii[split->request.radius_count - 1];
}

double ekl_split_unit_mobility(const ekl_split *split) {
    return 1 / (6 * EKL_PI * largest(split));
}

/* Soft beads are filtered down to a wider modified Gaussian, which leaves no local part if alpha
 * can be their own xi. */
static double filter(const ekl_split *split, double alpha, double k) {
    if (!is_soft(split))
        return ekl_modified_gaussian(k, alpha);
    const double xi = ekl_soft_xi(smallest(split));
    const double x = k * k / (4 * alpha * alpha), own = k * k / (4 * xi * xi);
    return (1 + x) / (1 + own) * exp(own - x);
}

double ekl_split_filter(const ekl_split *split, double k) {
    return filter(split, split->tuning.alpha, k);
}

/* ---- Pairs in unbounded fluid ---- */

/* A second radius of zero is a point of the fluid, and an alpha of zero means no filter. */
typedef struct {
    const ekl_split *split;
    double larger, smaller, alpha;
} pairing;

static double pair_transform(const void *context, double k) {
    const pairing *pair = context;
    const ekl_kernel kernel = pair->split->request.kernel;
    const double forms = pair->smaller > 0 ? ekl_form_factor(kernel, pair->larger, k) *
                                                 ekl_form_factor(kernel, pair->smaller, k)
                                           : ekl_fluid_form_factor(kernel, pair->larger, k);
    return pair->alpha > 0 ? forms * filter(pair->split, pair->alpha, k) : forms;
}

/* The alpha of the Gaussian that a pair's transform decays like. */
static double sharpness(const pairing *pair) {
    return pair->alpha > 0 ? pair->alpha
                           : ekl_soft_xi(hypot(pair->larger, pair->smaller) / sqrt(2.0));
}

static double reach_of(const ekl_split *split, double alpha) {
    const double gaussian = GAUSSIAN_TAIL / alpha;
    if (!is_soft(split))
        return gaussian + 2 * largest(split);
    return gaussian + (split->size_count > 1 ? SOFT_TAIL * largest(split) : 0);
}

static double pair_reach(const pairing *pair) {
    return pair->alpha > 0 ? reach_of(pair->split, pair->alpha) : SOFT_TAIL * pair->larger;
}

static ekl_radial pair_flow(const void *context, double distance) {
    const pairing *pair = context;
    const ekl_blob blob = {pair_transform, pair, 2 * GAUSSIAN_TAIL * sharpness(pair),
                           pair_reach(pair)};
    if (pair->alpha == 0 && pair->larger == pair->smaller)
        return ekl_soft_flow(sharpness(pair), distance);
    return distance < blob.reach ? ekl_blob_flow(&blob, distance) : ekl_oseen(distance);
}

static ekl_radial local_part(const void *context, double distance) {
    pairing pair = *(const pairing *)context;
    const ekl_radial global = pair_flow(&pair, distance);
    pair.alpha = 0;
    return ekl_radial_add(is_soft(pair.split) ? pair_flow(&pair, distance)
                                              : ekl_rpy(pair.larger, pair.smaller, distance),
                          -1, global);
}

/* ---- Tuning ---- */

static double global_spectrum(const void *context, double alpha, double k) {
    const ekl_split *split = context;
    const double radius = smallest(split);
    const double forms = is_soft(split) ? ekl_fluid_form_factor(EKL_KERNEL_SOFT, radius, k)
                                        : 1 / (1 + k * k * radius * radius / 3); /* above sinc^2 */
    return forms * filter(split, alpha, k) / (3 * EKL_PI * EKL_PI * ekl_split_unit_mobility(split));
}

/* The error is that of one pair, and of all the dropped ones together if their forces are equal. */
static double pair_cutoff(pairing pair, double error) {
    const int steps = 200;
    const double step = pair_reach(&pair) / steps;
    double tail = 0;
    for (int i = steps - 1; i >= 0; i--) {
        const double r = i * step;
        const ekl_radial local = local_part(&pair, r);
        const double along = local.identity + local.dyad * r * r;
        tail += 4 * EKL_PI * r * r * step * (2 * local.identity + along) / 3;
        if (fmax(fabs(local.identity), fabs(along)) + pair.split->request.density * fabs(tail) >
            error * ekl_split_unit_mobility(pair.split))
            return r + step;
    }
    return 0;
}

static double local_cutoff(const void *context, double alpha, double error) {
    const ekl_split *split = context;
    const double large = largest(split), small = smallest(split);
    const double cutoff = pair_cutoff((pairing){split, large, large, alpha}, error);
    if (large == small)
        return cutoff;
    return fmax(cutoff, fmax(pair_cutoff((pairing){split, large, small, alpha}, error),
                             pair_cutoff((pairing){split, small, small, alpha}, error)));
}

/* ---- Sizes ---- */

/* What the form factor is smoothest in. */
static double size_variable(const ekl_split *split, double radius) {
    return is_soft(split) ? log(radius) : radius * radius;
}

static double radius_between(const ekl_split *split, double fraction) {
    const double low = size_variable(split, smallest(split));
    const double value = low + fraction * (size_variable(split, largest(split)) - low);
    return is_soft(split) ? exp(value) : sqrt(value);
}

void ekl_split_blend(const ekl_split *split, double radius, double *shares) {
    double nodes[EKL_MAX_SIZES];
    for (int m = 0; m < split->size_count; m++)
        nodes[m] = size_variable(split, split->sizes[m]);
    const double own = size_variable(split, radius);
    for (int m = 0; m < split->size_count; m++) {
        shares[m] = 1;
        for (int n = 0; n < split->size_count; n++)
            if (n != m)
                shares[m] *= (own - nodes[n]) / (nodes[m] - nodes[n]);
    }
}

/* RPY has a closed form, so only its global part is blended. */
static double blending_error(const ekl_split *split, double radius) {
    const int steps = 200;
    const ekl_kernel kernel = split->request.kernel;
    const double alpha = is_soft(split) ? ekl_soft_xi(smallest(split)) : split->tuning.alpha;
    const double step = 2 * GAUSSIAN_TAIL * alpha / steps;
    double shares[EKL_MAX_SIZES], error = 0;
    ekl_split_blend(split, radius, shares);
    for (int i = 0; i < steps; i++) {
        const double k = (i + 0.5) * step;
        double miss = ekl_form_factor(kernel, radius, k);
        for (int m = 0; m < split->size_count; m++)
            miss -= shares[m] * ekl_form_factor(kernel, split->sizes[m], k);
        const double partner = is_soft(split) ? ekl_form_factor(kernel, smallest(split), k) : 1;
        error += 2 * step * fabs(miss) * partner * filter(split, alpha, k);
    }
    return error / (3 * EKL_PI * EKL_PI * ekl_split_unit_mobility(split));
}

/* Puts the sizes at Chebyshev's nodes, whose error peaks between them and at the ends. */
static bool try_blending(ekl_split *split, int count) {
    split->size_count = count;
    for (int m = 0; m < count; m++)
        split->sizes[m] = radius_between(split, (1 - cos(EKL_PI * (m + 0.5) / count)) / 2);
    for (int m = 0; m <= count; m++)
        if (!(blending_error(split, radius_between(split, (1 - cos(EKL_PI * m / count)) / 2)) <=
              4 * MINOR_SHARE * split->request.tolerance))
            return false;
    return true;
}

static ekl_status choose_sizes(ekl_split *split) {
    const ekl_split_request *request = &split->request;
    for (int count = 1; count < request->radius_count; count++)
        if (try_blending(split, count))
            return EKL_OK;
    if (request->radius_count > EKL_MAX_SIZES)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "the largest bead is %.3g times the smallest, which is too wide a range "
                        "for a tolerance of %g; loosen that, or round the radii to %d values",
                        largest(split) / smallest(split), request->tolerance, EKL_MAX_SIZES);
    split->size_count = request->radius_count;
    memcpy(split->sizes, request->radii, sizeof split->sizes);
    return EKL_OK;
}

ekl_status ekl_split_choose(ekl_split *split, const ekl_split_request *request,
                            const int64_t shape[3]) {
    split->request = *request;
    split->size_count = request->radius_count;
    const double top_alpha = is_soft(split) ? ekl_soft_xi(smallest(split)) : INFINITY;
    split->tuning = ekl_tune(&(ekl_split_problem){global_spectrum, local_cutoff, split, top_alpha,
                                                  shape, request->density, request->tolerance});
    if (!split->tuning.width)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "no window meets a tolerance of %g for beads of %.3g cells; loosen it, or "
                        "use a larger spacing",
                        request->tolerance, largest(split));
    return choose_sizes(split);
}

/* ---- Tables ---- */

/* With the steps and the reach that the flow of `like` needs. */
static ekl_status tabulate_as(ekl_radial_table *table, ekl_radial_function *function, pairing pair,
                              pairing like) {
    const ekl_split *split = pair.split;
    const double peak = pair_flow(&like, 0).identity / ekl_split_unit_mobility(split);
    const double reach = like.alpha > 0 ? split->tuning.cutoff : pair_reach(&like);
    return ekl_radial_tabulate(table, function, &pair, fmin(reach, split->tuning.cutoff),
                               3 * sharpness(&like),
                               MINOR_SHARE * split->request.tolerance / fmax(peak, 1));
}

static ekl_status tabulate(ekl_radial_table *table, pairing pair) {
    return tabulate_as(table, pair_flow, pair, pair);
}

ekl_status ekl_split_tabulate(ekl_split *split) {
    const double alpha = split->tuning.alpha, *sizes = split->sizes;
    for (int m = 0; m < split->size_count; m++) {
        EKL_TRY(tabulate(&split->global_flow[m], (pairing){split, sizes[m], 0, alpha}));
        for (int n = 0; n <= m; n++) {
            EKL_TRY(tabulate(&split->global[m][n], (pairing){split, sizes[m], sizes[n], alpha}));
            if (is_soft(split))
                EKL_TRY(tabulate(&split->whole[m][n], (pairing){split, sizes[m], sizes[n], 0}));
        }
    }
    split->local.reach = 0;
    if (!is_soft(split) || split->size_count > 1)
        return EKL_OK;
    return tabulate_as(&split->local, local_part, (pairing){split, *sizes, *sizes, alpha},
                       (pairing){split, *sizes, *sizes, 0});
}

double ekl_split_each_array(const ekl_split *split, ekl_visitor *visit) {
    double sum = visit(split->local.values);
    for (int m = 0; m < EKL_MAX_SIZES; m++) {
        sum += visit(split->global_flow[m].values);
        for (int n = 0; n <= m; n++)
            sum += visit(split->global[m][n].values) + visit(split->whole[m][n].values);
    }
    return sum;
}

ekl_radial ekl_split_local_flow(const ekl_split *split, ekl_blend bead, double distance) {
    ekl_radial sum = is_soft(split) ? ekl_soft_flow(ekl_soft_xi(bead.radius), distance)
                                    : ekl_rpy(bead.radius, 0, distance);
    for (int m = 0; m < split->size_count; m++)
        sum = ekl_radial_add(sum, -bead.shares[m],
                             ekl_radial_look_up(&split->global_flow[m], distance));
    return sum;
}
