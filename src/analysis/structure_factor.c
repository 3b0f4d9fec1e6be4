/* S(k) = |sum of exp(i k.r)|^2 / N, summed directly for a bounded number of waves. All the waves up
 * to a given k would grow in number with the box, and their cost with the square of N. */
#include "analysis/snapshot.h"

#include "core/complex.h"

enum { MOST_PERIODS = 4096 }; /* of a wave along a side */

typedef struct {
    int periods[3];
    size_t shell;
    double wavenumber;
} wave;

typedef struct {
    const ekl_snapshot *snapshot;
    double max_wavenumber;
    size_t shells, most_in_shell;
    ekl_vec3 unit; /* the wavenumber of one period */
    int top[3];    /* the most periods; zero along an axis that is not periodic */
    wave *waves;
    size_t count;
    ekl_complex *sums;   /* one a wave */
    ekl_complex *powers; /* of one sphere's phase, for each axis, from -top to top */
} spectrum;

/* ---- Choosing the waves. Of k and -k, only one is taken. ---- */

/* The waves of one shell with given periods along x and y. */
typedef struct {
    int first;
    size_t count;
} column;

/* The fewest periods along z, from zero up, that take a wave to this edge between shells. A wave
 * on an edge belongs to the outer shell, whatever the round-off. */
static int periods_to_edge(const spectrum *job, size_t edge, double planar_square) {
    const double k = job->max_wavenumber * (double)edge / (double)job->shells * (1 - 1e-12);
    const double rest = k * k - planar_square;
    return rest <= 0 ? 0 : (int)fmin(ceil(sqrt(rest) / job->unit.z), job->top[2] + 1);
}

static column column_at(const spectrum *job, size_t shell, int x, int y) {
    const double planar = pow(x * job->unit.x, 2) + pow(y * job->unit.y, 2);
    const bool has_zero = x > 0 || (x == 0 && y > 0);
    const int inner = periods_to_edge(job, shell, planar), first = inner || has_zero ? inner : 1;
    const int end = periods_to_edge(job, shell + 1, planar);
    return (column){first, end > first ? (size_t)(end - first) : 0};
}

static void add_wave(spectrum *job, size_t shell, int x, int y, int z) {
    const ekl_vec3 k = ekl_vec(x * job->unit.x, y * job->unit.y, z * job->unit.z);
    job->waves[job->count++] = (wave){{x, y, z}, shell, ekl_norm(k)};
}

/* Goes through a shell that has `all` waves, and takes `wanted` of them at even steps. It returns
 * how many it has met, so a first walk that takes none counts them. */
static size_t walk_shell(spectrum *job, size_t shell, size_t all, size_t wanted) {
    size_t met = 0, taken = 0;
    for (int x = -job->top[0]; x <= job->top[0]; x++)
        for (int y = -job->top[1]; y <= job->top[1]; y++) {
            const column here = column_at(job, shell, x, y);
            for (; taken < wanted; taken++) {
                const size_t next = (size_t)(((double)taken + 0.5) * (double)all / (double)wanted);
                if (next >= met + here.count)
                    break;
                add_wave(job, shell, x, y, here.first + (int)(next - met));
            }
            met += here.count;
        }
    return met;
}

static ekl_status choose_waves(spectrum *job) {
    const ekl_domain domain = job->snapshot->domain;
    EKL_EACH_AXIS (axis) {
        job->unit.at[axis] = 2 * EKL_PI / domain.side.at[axis];
        const double top = domain.periodic[axis] ? job->max_wavenumber / job->unit.at[axis] : 0;
        if (top > MOST_PERIODS)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "the largest wavenumber is %g 1/m, over %d periods along %c; give at "
                            "most %g 1/m",
                            job->max_wavenumber, MOST_PERIODS, 'x' + axis,
                            MOST_PERIODS * job->unit.at[axis]);
        job->top[axis] = (int)top;
    }
    for (size_t shell = 0; shell < job->shells; shell++) {
        const size_t all = walk_shell(job, shell, 0, 0);
        const size_t wanted = all < job->most_in_shell ? all : job->most_in_shell;
        EKL_RESERVE(job->waves, job->count + wanted + 1, "the waves of S(k)");
        walk_shell(job, shell, all, wanted);
    }
    return EKL_OK;
}

/* ---- Summing them ---- */

static void add_sphere(const spectrum *job, ekl_vec3 centre) {
    const ekl_complex *along[3];
    ekl_complex *row = job->powers;
    EKL_EACH_AXIS (axis) {
        const double angle = job->unit.at[axis] * centre.at[axis];
        const ekl_complex step = {cos(angle), sin(angle)};
        ekl_complex *powers = row + job->top[axis];
        powers[0] = (ekl_complex){1, 0};
        for (int n = 1; n <= job->top[axis]; n++) {
            powers[n] = ekl_times(powers[n - 1], step);
            powers[-n] = (ekl_complex){powers[n].re, -powers[n].im};
        }
        along[axis] = powers;
        row += 2 * job->top[axis] + 1;
    }
    for (size_t i = 0; i < job->count; i++) {
        const int *n = job->waves[i].periods;
        const ekl_complex term =
            ekl_times(ekl_times(along[0][n[0]], along[1][n[1]]), along[2][n[2]]);
        job->sums[i] = ekl_plus(job->sums[i], 1, term);
    }
}

static ekl_status find_spectrum(spectrum *job) {
    const ekl_snapshot *snapshot = job->snapshot;
    const bool *periodic = snapshot->domain.periodic;
    EKL_TRY(ekl_snapshot_check(snapshot, "structure factor", true));
    if (!periodic[0] && !periodic[1] && !periodic[2])
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "the structure factor needs a periodic axis; use the radial distribution");
    EKL_TRY(choose_waves(job));
    EKL_ALLOCATE(job->sums, job->count + 1, "the waves of S(k)");
    EKL_ALLOCATE(job->powers, 2 * (job->top[0] + job->top[1] + job->top[2]) + 3,
                 "the waves of S(k)");
    for (size_t i = 0; i < snapshot->count; i++)
        add_sphere(job, snapshot->members[i].sphere.centre);
    ekl_comm_reduce(snapshot->grid.comm, (double *)job->sums, 2 * job->count, NULL, 0);
    EKL_AGREE(snapshot->grid.comm);
    return EKL_OK;
}

static double factor_of(const spectrum *job, size_t i) {
    const ekl_complex sum = job->sums[i];
    return (sum.re * sum.re + sum.im * sum.im) / (double)job->snapshot->total;
}

static void free_spectrum(spectrum *job) {
    ekl_free(job->waves);
    ekl_free(job->sums);
    ekl_free(job->powers);
}

/* ---- Results ---- */

ekl_status ekl_snapshot_structure_factor(const ekl_snapshot *snapshot, double max_wavenumber,
                                         size_t max_waves, double *wavenumbers, double *values,
                                         size_t *waves, size_t bins) {
    EKL_REQUIRE(snapshot);
    EKL_COLLECTIVE(snapshot->grid.comm,
                   ekl_snapshot_structure_factor(snapshot, max_wavenumber, max_waves, wavenumbers,
                                                 values, waves, bins));
    EKL_REQUIRE(wavenumbers);
    EKL_REQUIRE(values);
    EKL_REQUIRE(waves);
    EKL_TRY(ekl_check_value("the largest wavenumber", max_wavenumber, "1/m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("the number of waves", (double)max_waves, "", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("the number of bins", (double)bins, "", EKL_POSITIVE));
    spectrum job = {.snapshot = snapshot,
                    .max_wavenumber = max_wavenumber,
                    .shells = bins,
                    .most_in_shell = max_waves};
    const ekl_status status = find_spectrum(&job);
    for (size_t shell = 0, i = 0; status == EKL_OK && shell < bins; shell++) {
        double k = 0, factor = 0, count = 0;
        for (; i < job.count && job.waves[i].shell == shell; i++) {
            count++;
            k += job.waves[i].wavenumber;
            factor += factor_of(&job, i);
        }
        waves[shell] = (size_t)count;
        wavenumbers[shell] =
            count > 0 ? k / count : max_wavenumber * ((double)shell + 0.5) / (double)bins;
        values[shell] = count > 0 ? factor / count : NAN;
    }
    free_spectrum(&job);
    return status;
}

/* A straight line in k^2. A wave's scatter is as large as its S, which changes with k, so the error
 * is summed from each wave's own residual, scaled for its leverage. */
static ekl_status extrapolate(const spectrum *job, double *value, double *error) {
    const double count = (double)job->count;
    double mean_x = 0, mean_y = 0, xx = 0, xy = 0, variance = 0;
    for (size_t i = 0; i < job->count; i++) {
        mean_x += pow(job->waves[i].wavenumber, 2) / count;
        mean_y += factor_of(job, i) / count;
    }
    for (size_t i = 0; i < job->count; i++) {
        const double x = pow(job->waves[i].wavenumber, 2) - mean_x;
        xx += x * x;
        xy += x * factor_of(job, i);
    }
    if (job->count < 4 || !(xx > 1e-6 * mean_x * mean_x))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the %zu waves of the box below %g 1/m are too few or too alike for a fit; "
                        "give a larger wavenumber",
                        job->count, job->max_wavenumber);
    for (size_t i = 0; i < job->count; i++) {
        const double x = pow(job->waves[i].wavenumber, 2) - mean_x;
        const double residual = factor_of(job, i) - mean_y - x * xy / xx;
        const double influence = 1 / count - mean_x * x / xx, leverage = 1 / count + x * x / xx;
        variance += pow(influence * residual, 2) / (1 - leverage);
    }
    *value = mean_y - mean_x * xy / xx;
    *error = sqrt(variance);
    return EKL_OK;
}

/* Well below the first peak, unless the box is so small that this would leave too few waves. */
static double long_wave_limit(const ekl_snapshot *snapshot) {
    double longest = 0;
    int axes = 0;
    EKL_EACH_AXIS (axis)
        if (snapshot->domain.periodic[axis])
            longest = fmax(longest, snapshot->domain.side.at[axis]), axes++;
    const double periods = axes == 3 ? 2.1 : 4.1;
    return 2 * EKL_PI * fmax(0.25 / ekl_snapshot_mean_spacing(snapshot), periods / longest);
}

ekl_status ekl_snapshot_structure_factor_at_zero(const ekl_snapshot *snapshot,
                                                 double max_wavenumber, double *value,
                                                 double *error) {
    EKL_REQUIRE(snapshot);
    EKL_COLLECTIVE(snapshot->grid.comm,
                   ekl_snapshot_structure_factor_at_zero(snapshot, max_wavenumber, value, error));
    EKL_REQUIRE(value);
    EKL_REQUIRE(error);
    EKL_TRY(ekl_check_value("the largest wavenumber", max_wavenumber, "1/m", EKL_NON_NEGATIVE));
    spectrum job = {.snapshot = snapshot,
                    .max_wavenumber =
                        max_wavenumber > 0 ? max_wavenumber : long_wave_limit(snapshot),
                    .shells = 8,
                    .most_in_shell = 512};
    ekl_status status = find_spectrum(&job);
    if (status == EKL_OK)
        status = extrapolate(&job, value, error);
    free_spectrum(&job);
    return status;
}
