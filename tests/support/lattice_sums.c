#include "support/lattice_sums.h"

typedef void term_adder(const bead_pair *pair, double xi, ekl_vec3 point, void *sum);

/* Over the points origin + (i, j, k) * steps within a radius. */
static void sum_over(const bead_pair *pair, double xi, ekl_vec3 origin, ekl_vec3 steps,
                     double radius, term_adder *add, void *sum) {
    int most[3];
    EKL_EACH_AXIS (axis)
        most[axis] = (int)((radius + fabs(origin.at[axis])) / steps.at[axis]);
    for (int i = -most[0]; i <= most[0]; i++)
        for (int j = -most[1]; j <= most[1]; j++)
            for (int k = -most[2]; k <= most[2]; k++) {
                const ekl_vec3 at = ekl_add(origin, ekl_vec(i * steps.x, j * steps.y, k * steps.z));
                if (ekl_norm(at) < radius)
                    add(pair, xi, at, sum);
            }
}

static void sum_modes(const bead_pair *pair, double xi, term_adder *add, void *sum) {
    const ekl_vec3 sides = pair->sides;
    const ekl_vec3 steps = ekl_scale(2 * EKL_PI, ekl_vec(1 / sides.x, 1 / sides.y, 1 / sides.z));
    sum_over(pair, xi, (ekl_vec3){0}, steps, 12 * xi, add, sum);
}

static void sum_images(const bead_pair *pair, double xi, term_adder *add, void *sum) {
    sum_over(pair, xi, pair->offset, pair->sides, 6.5 / xi + 2 * (pair->first + pair->second), add,
             sum);
}

static double volume_of(const bead_pair *pair) {
    return pair->sides.x * pair->sides.y * pair->sides.z;
}

static void add_tensor(tensor *sum, double identity, double along, ekl_vec3 direction) {
    const double square = ekl_dot(direction, direction);
    EKL_EACH_AXIS (i)
        EKL_EACH_AXIS (j)
            sum->at[i][j] += (i == j) * identity +
                             (square > 0 ? along * direction.at[i] * direction.at[j] / square : 0);
}

static void add_stokes_mode(const bead_pair *pair, ekl_vec3 k, double weight, tensor *sum) {
    if (ekl_dot(k, k) == 0)
        return;
    const double term = weight * cos(ekl_dot(k, pair->offset)) / (ekl_dot(k, k) * volume_of(pair));
    add_tensor(sum, term, -term, k);
}

/* Soft beads need no splitting. */
static void add_soft_mode(const bead_pair *pair, double xi, ekl_vec3 k, void *sum) {
    const double x = 9 * ekl_dot(k, k) / (4 * EKL_PI);
    const double first = x * pair->first * pair->first, second = x * pair->second * pair->second;
    (void)xi;
    add_stokes_mode(pair, k, sqrt((1 + first) * (1 + second)) * exp(-(first + second) / 2), sum);
}

static double mean_square(const bead_pair *pair) {
    return (pair->first * pair->first + pair->second * pair->second) / 2;
}

/* RPY by Beenakker's Ewald sum, J. Chem. Phys. 85, 1581 (1986), whose split is not that of ggem. */
static void add_rpy_mode(const bead_pair *pair, double xi, ekl_vec3 k, void *sum) {
    const double x = ekl_dot(k, k) / (4 * xi * xi);
    add_stokes_mode(
        pair, k, (1 - mean_square(pair) * ekl_dot(k, k) / 3) * (1 + x + 2 * x * x) * exp(-x), sum);
}

/* Spheres that overlap: their own mobility, times 6 pi, in place of that of spheres apart. */
static void add_overlap(const bead_pair *pair, ekl_vec3 offset, tensor *sum) {
    const double a = pair->first, b = pair->second, r = ekl_norm(offset), s = mean_square(pair);
    double identity = 1 / fmax(a, b), along = 0;
    if (r > fabs(a - b)) {
        const double d = (a - b) * (a - b), scale = 32 * a * b * pow(r, 3);
        identity = (a + b) / (2 * a * b) - pow(d + 3 * r * r, 2) / scale;
        along = 3 * pow(d - r * r, 2) / scale;
    }
    if (r > 0) {
        identity -= 0.75 / r + 0.5 * s / pow(r, 3);
        along -= 0.75 / r - 1.5 * s / pow(r, 3);
    }
    add_tensor(sum, identity / (6 * EKL_PI), along / (6 * EKL_PI), offset);
}

static void add_rpy_image(const bead_pair *pair, double xi, ekl_vec3 offset, void *sum) {
    const double r = ekl_norm(offset), x = xi * r * xi * r, s = mean_square(pair) * xi * xi;
    const double bell = xi * exp(-x) / (6 * EKL_PI * sqrt(EKL_PI));
    if (r < pair->first + pair->second)
        add_overlap(pair, offset, sum);
    if (r == 0) {
        add_tensor(sum, bell * (40 * s / 3 - 6), 0, offset);
        return;
    }
    const double tail = erfc(xi * r) / (6 * EKL_PI * r);
    add_tensor(
        sum,
        tail * (0.75 + 0.5 * s / x) + bell * (3 * x - 4.5 + s * (4 * x * x - 20 * x + 14 + 1 / x)),
        tail * (0.75 - 1.5 * s / x) + bell * (1.5 - 3 * x - s * (4 * x * x - 16 * x + 2 + 3 / x)),
        offset);
}

static double ewald_xi(const bead_pair *pair) {
    return sqrt(EKL_PI) / cbrt(volume_of(pair));
}

tensor summed_mobility(ekl_kernel kernel, bead_pair pair) {
    tensor sum = {0};
    if (kernel == EKL_KERNEL_SOFT) {
        sum_modes(&pair, sqrt(EKL_PI / mean_square(&pair)) / 3, add_soft_mode, &sum);
    } else {
        sum_modes(&pair, 1.1 * ewald_xi(&pair), add_rpy_mode, &sum);
        sum_images(&pair, 1.1 * ewald_xi(&pair), add_rpy_image, &sum);
    }
    return sum;
}

static void add_coulomb_mode(const bead_pair *pair, double xi, ekl_vec3 k, void *context) {
    interaction *sum = context;
    const double square = ekl_dot(k, k), phase = ekl_dot(k, pair->offset);
    if (square == 0) { /* which takes away the mean of the real-space terms */
        sum->energy += (2 * mean_square(pair) / 9 - 1 / (xi * xi)) / (4 * volume_of(pair));
        return;
    }
    const double weight = exp(-square / (4 * xi * xi)) / (square * volume_of(pair));
    sum->energy += weight * cos(phase);
    ekl_accumulate(&sum->force, weight * sin(phase), k);
}

static void add_gaussian(double sign, double xi, ekl_vec3 offset, interaction *sum) {
    const double r = ekl_norm(offset), slope = 2 * xi / sqrt(EKL_PI) * exp(-xi * xi * r * r);
    sum->energy += sign * erfc(xi * r) / (4 * EKL_PI * r);
    ekl_accumulate(&sum->force, sign * (erfc(xi * r) / r + slope) / (4 * EKL_PI * r * r), offset);
}

static void add_coulomb_image(const bead_pair *pair, double xi, ekl_vec3 offset, void *context) {
    interaction *sum = context;
    if (ekl_norm(offset) == 0) {
        sum->energy -= 2 * xi / sqrt(EKL_PI) / (4 * EKL_PI);
        return;
    }
    add_gaussian(1, xi, offset, sum);
    add_gaussian(-1, 3 / sqrt(2 * mean_square(pair)), offset, sum);
}

interaction summed_coulomb(bead_pair pair) {
    interaction sum = {0};
    sum_modes(&pair, ewald_xi(&pair), add_coulomb_mode, &sum);
    sum_images(&pair, ewald_xi(&pair), add_coulomb_image, &sum);
    return sum;
}
