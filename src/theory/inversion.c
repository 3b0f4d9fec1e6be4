/* From a mobility back to the zeta potential. The curve is sampled and its extrema are located, so
 * that it is monotonic from each point to the next and no pair of close roots is missed. */
#include "core/memory.h"
#include "theory/electrolyte.h"
#include "theory/numerics.h"

#include <stdbool.h>
#include <string.h>

enum { MIN_INTERVALS = 8, MAX_INTERVALS = 1000 };

typedef struct {
    const ekl_electrolyte *electrolyte;
    double radius;
    int last;
    ekl_curve_point *points; /* (zeta, mobility), from zero to the limit */
    double *roots;
} survey;

static ekl_status mobility_at(const void *context, double zeta, double *mobility) {
    const survey *sphere = context;
    return ekl_theory_mobility(sphere->electrolyte, sphere->radius, zeta, mobility);
}

/* Wiggles within the error of the mobility, as on its plateau at high zeta, do not count. */
static bool is_extremum(const ekl_curve_point *point) {
    const double rise = point->y - point[-1].y, fall = point->y - point[1].y;
    return rise * fall > 0 && fabs(rise + fall) > 1e-6 * fabs(point->y);
}

/* The curve bends on the scale of kT/ze. One more point just short of the limit shows an extremum
 * in the last interval. */
static ekl_status sample(survey *sphere, double limit) {
    const double scale =
        sphere->electrolyte->thermal_voltage / ekl_electrolyte_max_valence(sphere->electrolyte);
    const int intervals = (int)fmin(MAX_INTERVALS, MIN_INTERVALS + fabs(limit) / scale);
    sphere->last = intervals + 1;
    EKL_ALLOCATE(sphere->points, sphere->last + 1, "a mobility curve");
    EKL_ALLOCATE(sphere->roots, sphere->last, "a mobility curve");
    ekl_curve_point *points = sphere->points;
    for (int k = sphere->last; k > 0; k--) { /* a limit that is out of range fails first */
        points[k].x = k > intervals ? limit : limit * fmin(k, intervals - 0.01) / intervals;
        EKL_TRY(mobility_at(sphere, points[k].x, &points[k].y));
    }
    for (int k = 1; k < sphere->last; k++)
        if (is_extremum(&points[k]))
            EKL_TRY(ekl_curve_refine_extremum((ekl_curve){mobility_at, sphere}, points[k - 1],
                                              points[k + 1], &points[k]));
    return EKL_OK;
}

static void free_survey(survey *sphere) {
    ekl_free(sphere->points);
    ekl_free(sphere->roots);
}

static ekl_curve_point fastest(const survey *sphere) {
    ekl_curve_point best = sphere->points[0];
    for (int k = 1; k <= sphere->last; k++)
        if (fabs(sphere->points[k].y) > fabs(best.y))
            best = sphere->points[k];
    return best;
}

ekl_status ekl_theory_mobility_maximum(const ekl_electrolyte *electrolyte, double radius,
                                       double zeta_limit, double *mobility, double *zeta) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(zeta);
    EKL_REQUIRE(mobility);
    EKL_TRY(ekl_check_value("zeta_limit", zeta_limit, "V", EKL_FINITE));
    survey sphere = {.electrolyte = electrolyte, .radius = radius};
    const ekl_status status = sample(&sphere, zeta_limit);
    if (status == EKL_OK) {
        const ekl_curve_point best = fastest(&sphere);
        *zeta = best.x;
        *mobility = best.y;
    }
    free_survey(&sphere);
    return status;
}

static ekl_status refuse_as_too_fast(const survey *sphere, double mobility) {
    const ekl_curve_point best = fastest(sphere), end = sphere->points[sphere->last];
    return EKL_FAIL(
        EKL_ERROR_SETUP,
        "no zeta potential from 0 to %g V gives a mobility of %g m^2/(V s): the maximum "
        "is %g m^2/(V s), at %.4g V; check the mobility's unit, the radius and the "
        "electrolyte%s",
        end.x, mobility, best.y, best.x, best.x == end.x ? ", or raise max_zeta" : "");
}

static ekl_status find_roots(survey *sphere, double mobility, double max_zeta, size_t *count) {
    EKL_TRY(sample(sphere, copysign(max_zeta, mobility)));
    if (mobility == 0) {
        sphere->roots[(*count)++] = 0;
        return EKL_OK;
    }
    for (int k = 0; k < sphere->last; k++) {
        const ekl_curve_point a = sphere->points[k], b = sphere->points[k + 1];
        if (a.y != mobility && (b.y == mobility || (a.y < mobility) != (b.y < mobility)))
            EKL_TRY(ekl_curve_cross((ekl_curve){mobility_at, sphere}, mobility, a, b,
                                    &sphere->roots[(*count)++]));
    }
    return *count ? EKL_OK : refuse_as_too_fast(sphere, mobility);
}

ekl_status ekl_theory_zeta_from_mobility(const ekl_electrolyte *electrolyte, double radius,
                                         double mobility, double max_zeta, double *zetas,
                                         size_t capacity, size_t *count) {
    EKL_REQUIRE(electrolyte);
    EKL_REQUIRE(zetas);
    EKL_REQUIRE(count);
    EKL_TRY(ekl_check_value("mobility", mobility, "m^2/(V s)", EKL_FINITE));
    EKL_TRY(ekl_check_value("max_zeta", max_zeta, "V", EKL_POSITIVE));
    survey sphere = {.electrolyte = electrolyte, .radius = radius};
    size_t found = 0;
    ekl_status status = find_roots(&sphere, mobility, max_zeta, &found);
    if (status == EKL_OK && found > capacity)
        status = EKL_FAIL(EKL_ERROR_ARGUMENT,
                          "%zu zeta potentials give this mobility, and capacity is %zu; make room "
                          "for all of them, or lower max_zeta",
                          found, capacity);
    if (status == EKL_OK) {
        memcpy(zetas, sphere.roots, found * sizeof *zetas);
        *count = found;
    }
    free_survey(&sphere);
    return status;
}
