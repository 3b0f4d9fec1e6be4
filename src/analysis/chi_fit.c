/* From a velocity curve to chi. The slope alone has two solutions, and the exponent alone is noisy,
 * so the speeds are fitted to the family of curves that has both. */
#include "analysis/settling.h"
#include "theory/numerics.h"

#include <math.h>

enum { STEPS = 1200 };

/* Here the master curves are within 1e-7 of their limit, so it stands for infinity. */
static const double ORDERED_CHI = 3;

typedef struct {
    ekl_speed_data data;
    double low, high;
} problem;

static ekl_curve_point misfit_at(const problem *job, double chi) {
    return (ekl_curve_point){chi,
                             ekl_speed_misfit(job->data, ekl_master_law(chi, job->low, job->high))};
}

static ekl_status evaluate(const void *job, double chi, double *misfit) {
    *misfit = misfit_at(job, chi).y;
    return EKL_OK;
}

static ekl_status find_best(const problem *job, const ekl_curve_point *scan,
                            ekl_curve_point *best) {
    int least = 0;
    for (int i = 1; i <= STEPS; i++)
        least = scan[i].y < scan[least].y ? i : least;
    *best = scan[least];
    if (least == 0) /* the minimum may still lie within the first step */
        for (double chi = scan[1].x / 2; best->x == 0 && chi > 1e-7;) {
            const ekl_curve_point trial = misfit_at(job, chi);
            *best = trial.y < best->y ? trial : *best;
            chi /= 2;
        }
    if (best->x == 0 || least == STEPS)
        return EKL_OK;
    return ekl_curve_refine_extremum((ekl_curve){evaluate, job}, scan[least ? least - 1 : 0],
                                     scan[least + 1], best);
}

/* The first chi with a misfit of at most `level`, coming from one end of the scan. */
static ekl_status find_bound(const problem *job, const ekl_curve_point *end, int direction,
                             ekl_curve_point best, double level, double *bound) {
    const ekl_curve_point *next = end;
    while (next->y > level && (best.x - next->x) * direction > 0)
        next += direction;
    const ekl_curve_point inside = (best.x - next->x) * direction > 0 ? *next : best;
    *bound = inside.x;
    if (next == end)
        return EKL_OK;
    return ekl_curve_cross((ekl_curve){evaluate, job}, level, next[-direction], inside, bound);
}

ekl_status ekl_analysis_chi_from_speeds(const double *fractions, const double *speeds,
                                        const double *errors, size_t count, double *chi,
                                        double interval[2], double *misfit) {
    EKL_REQUIRE(fractions);
    EKL_REQUIRE(speeds);
    EKL_REQUIRE(chi);
    EKL_REQUIRE(interval);
    EKL_REQUIRE(misfit);
    problem job = {{fractions, speeds, errors, count}, INFINITY, 0};
    EKL_TRY(ekl_speed_data_check(job.data, 1));
    for (size_t i = 0; i < count; i++) {
        job.low = fmin(job.low, fractions[i]);
        job.high = fmax(job.high, fractions[i]);
    }
    ekl_curve_point scan[STEPS + 1], best;
    for (int i = 0; i <= STEPS; i++) {
        scan[i] = misfit_at(&job, ORDERED_CHI * i / STEPS);
        EKL_TRY(ekl_deliver("misfit", scan[i].y, &scan[i].y));
    }
    EKL_TRY(find_best(&job, scan, &best));

    const double scatter = count > 1 ? best.y / (double)(count - 1) : NAN;
    const double level = best.y + (errors ? fmax(scatter, 1) : scatter);
    double lower = 0, upper = 0;
    EKL_TRY(find_bound(&job, scan, 1, best, level, &lower));
    EKL_TRY(find_bound(&job, scan + STEPS, -1, best, level, &upper));
    *chi = best.x < ORDERED_CHI ? best.x : INFINITY;
    interval[0] = lower;
    interval[1] = upper < ORDERED_CHI ? upper : INFINITY;
    *misfit = scatter;
    return EKL_OK;
}
