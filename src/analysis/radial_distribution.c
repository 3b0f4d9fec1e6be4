/* g(r). Each pair counts by the inverse of the probability density of its offset for two spheres
 * that are placed independently, which makes up for the partners that a face cuts off. */
#include "analysis/snapshot.h"

typedef struct {
    const ekl_snapshot *snapshot;
    ekl_probes probes;
    double max_distance, *sums;
    size_t bins;
} histogram;

typedef struct {
    double low, high;
} span;

/* Where a centre can be, along one axis. */
static span room_for(const ekl_snapshot *snapshot, int axis, double radius) {
    return (span){snapshot->is_solid[2 * axis] * radius,
                  snapshot->domain.side.at[axis] - snapshot->is_solid[2 * axis + 1] * radius};
}

/* In m^3: the box's volume, if it is periodic. */
static double pair_weight(const ekl_snapshot *snapshot, double first, double second,
                          ekl_vec3 offset) {
    double weight = 1;
    EKL_EACH_AXIS (axis) {
        const span a = room_for(snapshot, axis, first), b = room_for(snapshot, axis, second);
        const double d = offset.at[axis];
        weight *= snapshot->domain.periodic[axis]
                      ? a.high
                      : (a.high - a.low) * (b.high - b.low) /
                            (fmin(a.high, b.high - d) - fmax(a.low, b.low - d));
    }
    return weight;
}

/* A pair counts once for each of the two that this rank owns. */
static void count_pair(void *context, ekl_pair pair) {
    const histogram *job = context;
    const size_t owned = job->snapshot->count;
    const size_t bin = (size_t)(ekl_norm(pair.offset) / job->max_distance * (double)job->bins);
    if (bin < job->bins && pair.first != pair.second)
        job->sums[bin] += ((pair.first < owned) + (pair.second < owned)) *
                          pair_weight(job->snapshot, job->probes.items[pair.first].sphere.radius,
                                      job->probes.items[pair.second].sphere.radius, pair.offset);
}

static ekl_status check_box(const ekl_snapshot *snapshot, double max_distance) {
    double limit = INFINITY;
    EKL_EACH_AXIS (axis) {
        const span room = room_for(snapshot, axis, snapshot->largest_radius);
        limit = fmin(limit, (room.high - room.low) / 2);
        for (size_t i = 0; !snapshot->domain.periodic[axis] && i < snapshot->count; i++) {
            const double at = snapshot->members[i].sphere.centre.at[axis];
            if (at < 0 || at > snapshot->domain.side.at[axis])
                return EKL_FAIL(
                    EKL_ERROR_SETUP,
                    "particle %zu is at %c = %g m, outside the box, so that the density "
                    "is not defined; leave it out, or give a box that holds it",
                    snapshot->members[i].id, 'x' + axis, at);
        }
    }
    if (max_distance > limit * (1 + 1e-12))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the largest distance is %g m; give at most %.12g m, half of the room that "
                        "the centres have",
                        max_distance, limit);
    return EKL_OK;
}

static ekl_status find_distribution(histogram *job, double *values) {
    const ekl_snapshot *snapshot = job->snapshot;
    EKL_ALLOCATE(job->sums, job->bins, "the bins of g(r)");
    EKL_TRY(ekl_probes_start(snapshot, &job->probes));
    for (size_t i = 0; i < snapshot->count; i++) {
        job->probes.items[i].search_radius = job->max_distance / 2;
        job->probes.items[i].reach = job->max_distance;
    }
    EKL_TRY(ekl_probes_search(snapshot, &job->probes, count_pair, job));
    ekl_comm_reduce(snapshot->grid.comm, job->sums, job->bins, NULL, 0);
    EKL_AGREE(snapshot->grid.comm);
    const double pairs = (double)snapshot->total * (double)(snapshot->total - 1);
    const double first_shell = ekl_sphere_volume(job->max_distance / (double)job->bins);
    for (size_t bin = 0; bin < job->bins; bin++)
        values[bin] =
            job->sums[bin] / (pairs * first_shell * (3 * (double)bin * (double)(bin + 1) + 1));
    return EKL_OK;
}

ekl_status ekl_snapshot_radial_distribution(const ekl_snapshot *snapshot, double max_distance,
                                            double *values, size_t bins) {
    EKL_REQUIRE(snapshot);
    EKL_COLLECTIVE(snapshot->grid.comm,
                   ekl_snapshot_radial_distribution(snapshot, max_distance, values, bins));
    EKL_REQUIRE(values);
    EKL_TRY(ekl_check_value("the largest distance", max_distance, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("the number of bins", (double)bins, "", EKL_POSITIVE));
    EKL_TRY(ekl_snapshot_check(snapshot, "radial distribution", true));
    EKL_TRY(check_box(snapshot, max_distance));
    histogram job = {.snapshot = snapshot, .max_distance = max_distance, .bins = bins};
    const ekl_status status = find_distribution(&job, values);
    ekl_free(job.probes.items);
    ekl_free(job.sums);
    return status;
}
