/* Stepping until the potential energy has stopped drifting (Jung et al., Sec. 2.1). */
#include "solver/solver.h"

#include <ekl/points.h>
#include <string.h>

enum { INTERVALS = 100, SAMPLES = INTERVALS + 1, DEFAULT_WINDOW = 5000, DEFAULT_WINDOWS = 200 };

typedef struct {
    double slope, scatter; /* a sample; the standard deviation about the line */
} trend;

static trend trend_of(const double *values, int count) {
    const double middle = (count - 1) / 2.0;
    double mean = 0, moment = 0, spread = 0, square = 0;
    for (int i = 0; i < count; i++)
        mean += (values[i] - values[0]) / count;
    for (int i = 0; i < count; i++) {
        moment += (i - middle) * (values[i] - values[0]);
        spread += (i - middle) * (i - middle);
    }
    for (int i = 0; i < count; i++)
        square += pow(values[i] - values[0] - mean - moment / spread * (i - middle), 2);
    return (trend){moment / spread, sqrt(square / (count - 2))};
}

/* Over the fluctuation of the later half. That of the whole window would take the sharp drop after
 * a random start for noise. */
static double relative_drift(const double energies[SAMPLES]) {
    const double drift = fabs(trend_of(energies, SAMPLES).slope) * INTERVALS;
    return drift > 0 ? drift / trend_of(energies + SAMPLES / 2, SAMPLES - SAMPLES / 2).scatter : 0;
}

static ekl_status equilibrate(ekl_solver *solver, int64_t window, int64_t max_steps) {
    double energies[SAMPLES], drift = INFINITY, fraction = 0, due = 0;
    EKL_TRY(ekl_solver_get_potential_energy(solver, energies));
    const int64_t interval = (window + INTERVALS - 1) / INTERVALS;
    int count = 1;
    for (int64_t done = 1; done <= max_steps; done++) {
        EKL_TRY(ekl_solver_advance(solver));
        if (done % interval == 0) {
            if (count == SAMPLES)
                memmove(energies, energies + 1, (size_t)--count * sizeof *energies);
            EKL_TRY(ekl_solver_get_potential_energy(solver, energies + count++));
            drift = count == SAMPLES ? relative_drift(energies) : INFINITY;
            if (drift <= 1)
                return ekl_solver_report(solver, 1, &due);
            fraction = fmax(fraction, (count - 1) / (2.0 * INTERVALS) + 0.49 / drift);
        }
        EKL_TRY(ekl_solver_report(solver, fraction, &due));
    }
    return EKL_FAIL(
        EKL_ERROR_CONVERGENCE,
        "no equilibrium after %lld steps: over the last %lld the energy drifted by %.3g "
        "times its fluctuation; allow more steps, or check whether the particles aggregate",
        (long long)max_steps, (long long)(interval * INTERVALS), drift);
}

static ekl_status check_and_run(ekl_solver *solver, int64_t window, int64_t max_steps) {
    EKL_COLLECTIVE(ekl_solver_comm(solver), check_and_run(solver, window, max_steps));
    EKL_TRY(ekl_solver_require(solver, EKL_HAS_EQUILIBRATION, "thermal equilibrium"));
    const int64_t longest = INT64_MAX / (2 * DEFAULT_WINDOWS);
    window = window == 0 ? DEFAULT_WINDOW : window;
    if (window < INTERVALS || window > longest)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "window is %lld; give %d to %.0e steps",
                        (long long)window, INTERVALS, (double)longest);
    if (max_steps != 0 && max_steps < window)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "max_steps is %lld; give at least the window of %lld",
                        (long long)max_steps, (long long)window);
    const int64_t steps[] = {window, max_steps ? max_steps : DEFAULT_WINDOWS * window};
    EKL_CHECK_SAME(solver, "the window or max_steps", steps);
    return ekl_solver_publish(solver, equilibrate(solver, steps[0], steps[1]));
}

ekl_status ekl_solver_equilibrate(ekl_solver *solver, int64_t window, int64_t max_steps) {
    return ekl_solver_align_clocks(solver, check_and_run(solver, window, max_steps));
}
