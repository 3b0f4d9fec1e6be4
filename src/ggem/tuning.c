#include "ggem/tuning.h"

#include "core/vec3.h"
#include "particles/window.h"

#include <stdbool.h>

enum {
    POINTS = 64,
    SHAPES = 12,
    ALIASES = 3,
    HALVINGS = 16,
    LEAST_WIDTH = 3,
    THIN_AXIS = 12,
    LONG_AXIS = 32
};

static const double STEP = EKL_PI / POINTS;
static const double MESH_SHARE = 0.6; /* of the tolerance; the cutoff has the rest */

/* The aliases of each candidate window over its transform, at the wave numbers along an axis. */
typedef struct {
    int width;
    const double *crowding;
    double leak[SHAPES][POINTS];
} windows;

static double shape_of(int width, int candidate) {
    return width * (1.9 + 0.1 * candidate);
}

static void find_leaks(windows *family) {
    for (int candidate = 0; candidate < SHAPES; candidate++)
        for (int i = 0; i < POINTS; i++) {
            const int width = family->width;
            const double shape = shape_of(width, candidate), k = (i + 0.5) * STEP;
            double sum = 0;
            for (int alias = -ALIASES; alias <= ALIASES; alias++)
                if (alias)
                    sum += fabs(ekl_kaiser_transform(width, shape, k + 2 * EKL_PI * alias));
            family->leak[candidate][i] = sum / ekl_kaiser_transform(width, shape, k);
        }
}

/* The modes in each shell up to k = 2 pi, over those of unbounded space. They come in lumps if the
 * box is small or thin; a longer axis than LONG_AXIS is as good as any. */
static void find_crowding(const int64_t shape[3], double crowding[2 * POINTS]) {
    int n[3];
    EKL_EACH_AXIS (axis)
        n[axis] = shape[axis] < LONG_AXIS ? (int)shape[axis] : LONG_AXIS;
    for (int mode = 1; mode < n[0] * n[1] * n[2]; mode++) {
        const int x = mode / n[2] / n[1], y = mode / n[2] % n[1], z = mode % n[2];
        const double turns =
            ekl_norm(ekl_vec((double)x / n[0], (double)y / n[1], (double)z / n[2]));
        const int shell = (int)(2 * POINTS * turns + 1e-9), mirrors = 1 << (!!x + !!y + !!z);
        if (shell < 2 * POINTS)
            crowding[shell] += mirrors / (2 * STEP * turns * turns * n[0] * n[1] * n[2]);
    }
}

/* What lies beyond k = pi, and the aliases of two windows along three axes, for the best shape. */
static double mesh_error(const ekl_split_problem *problem, const windows *family, double alpha,
                         double *shape) {
    double lost = 0, projected = 0, aliased[SHAPES] = {0};
    for (int i = POINTS; i < 2 * POINTS; i++)
        lost += STEP * family->crowding[i] * problem->spectrum(problem->context, alpha, i * STEP);
    for (int i = POINTS - 1; i >= 0; i--) { /* a shell lies evenly along an axis */
        projected += problem->spectrum(problem->context, alpha, (i + 0.5) * STEP) / (i + 1);
        for (int candidate = 0; candidate < SHAPES; candidate++)
            aliased[candidate] += 6 * STEP * projected * family->leak[candidate][i];
    }
    int best = 0;
    for (int candidate = 1; candidate < SHAPES; candidate++)
        best = aliased[candidate] < aliased[best] ? candidate : best;
    *shape = shape_of(family->width, best);
    return lost + aliased[best];
}

/* The estimates average over directions, and a thin box has its few modes along the worst. */
static double mesh_allowance(const ekl_split_problem *problem) {
    const int64_t *n = problem->shape;
    const bool is_thin = n[0] < THIN_AXIS || n[1] < THIN_AXIS || n[2] < THIN_AXIS;
    return MESH_SHARE * problem->tolerance / (is_thin ? 2 : 1);
}

/* The largest alpha that a width can carry, or zero. The smallest tried still spans a few STEPs. */
static ekl_tuning sharpest(const ekl_split_problem *problem, const double *crowding, int width) {
    windows family = {.width = width, .crowding = crowding};
    find_leaks(&family);
    ekl_tuning found = {.width = width};
    double high = fmin(problem->top_alpha, 1.5), low = fmin(high, STEP), alpha = high, shape;
    for (int i = 0; i <= HALVINGS && low <= high; i++) {
        if (mesh_error(problem, &family, alpha, &shape) <= mesh_allowance(problem)) {
            found = (ekl_tuning){.alpha = alpha, .width = width, .shape = shape};
            low = alpha;
        } else {
            high = alpha;
        }
        alpha = (low + high) / 2;
    }
    return found;
}

double ekl_neighbour_count(double density, double cutoff) {
    return density * 4 * EKL_PI / 3 * cutoff * cutoff * cutoff;
}

/* For a bead, in vectors of four cells spread and interpolated. A neighbour costs about three. */
static double cost_of(const ekl_split_problem *problem, ekl_tuning tuning) {
    const int vectors = tuning.width * tuning.width * ((tuning.width + 3) / 4);
    return vectors + 3 * ekl_neighbour_count(problem->density, tuning.cutoff);
}

ekl_tuning ekl_tune(const ekl_split_problem *problem) {
    const double least_alpha = fmin(problem->top_alpha, 0.2); /* keeps a dilute cutoff short */
    double crowding[2 * POINTS] = {0};
    find_crowding(problem->shape, crowding);
    ekl_tuning best = {0};
    for (int width = LEAST_WIDTH; width <= EKL_WINDOW_MAX_WIDTH; width++) {
        if (best.width && cost_of(problem, (ekl_tuning){.width = width}) > cost_of(problem, best))
            break;
        ekl_tuning tuning = sharpest(problem, crowding, width);
        if (tuning.alpha < least_alpha)
            continue;
        tuning.cutoff =
            problem->cutoff(problem->context, tuning.alpha, (1 - MESH_SHARE) * problem->tolerance);
        if (!best.width || cost_of(problem, tuning) < cost_of(problem, best))
            best = tuning;
    }
    return best;
}
