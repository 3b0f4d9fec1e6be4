/* How far particles move: between two snapshots, and along a stored trajectory. */
#include "analysis/snapshot.h"
#include "grid/route.h"

#include <string.h>

/* One end of a particle's path. The start counts negative, so the two add up to the displacement.
 */
typedef struct {
    size_t id;
    ekl_vec3 position;
} path_end;

/* A particle may have changed ranks, so its two ends meet on the rank that its id picks. */
static int meeting_rank(const void *record, const void *comm) {
    return (int)(((const path_end *)record)->id % (size_t)ekl_comm_size(comm));
}

static void list_ends(const ekl_snapshot *snapshot, double sign, path_end *ends) {
    for (size_t i = 0; i < snapshot->count; i++)
        ends[i] = (path_end){snapshot->members[i].id,
                             ekl_scale(sign, snapshot->members[i].sphere.centre)};
}

/* Gives this rank's sums of the displacements, and then of their squares. */
static ekl_status sum_paths(const ekl_snapshot *snapshot, ekl_records *records, double sums[6]) {
    ekl_comm *comm = snapshot->grid.comm;
    EKL_TRY(ekl_route(&snapshot->grid, records, meeting_rank, comm));
    EKL_AGREE(comm);
    const size_t ranks = (size_t)ekl_comm_size(comm), slots = snapshot->total / ranks + 1;
    const path_end *ends = records->items;
    ekl_vec3 *paths;
    EKL_ALLOCATE(paths, slots, "the displacements");
    for (size_t i = 0; i < records->count; i++)
        ekl_accumulate(&paths[ends[i].id / ranks], 1, ends[i].position);
    for (size_t i = 0; i < slots; i++)
        EKL_EACH_AXIS (axis) {
            sums[axis] += paths[i].at[axis];
            sums[3 + axis] += paths[i].at[axis] * paths[i].at[axis];
        }
    ekl_free(paths);
    return EKL_OK;
}

ekl_status ekl_snapshot_displacement(const ekl_snapshot *earlier, const ekl_snapshot *later,
                                     double mean[3], double mean_square[3]) {
    EKL_REQUIRE(earlier);
    ekl_comm *comm = earlier->grid.comm;
    EKL_COLLECTIVE(comm, ekl_snapshot_displacement(earlier, later, mean, mean_square));
    EKL_REQUIRE(later);
    EKL_REQUIRE(mean);
    EKL_REQUIRE(mean_square);
    if (later->total != earlier->total || later->first_set != earlier->first_set ||
        later->lender != earlier->lender)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "the snapshots, of %zu and %zu particles, are not of the same ones; take "
                        "both from the same set",
                        earlier->total, later->total);
    path_end *ends;
    EKL_ALLOCATE(ends, earlier->count + later->count + 1, "the displacements");
    list_ends(earlier, -1, ends);
    list_ends(later, 1, ends + earlier->count);
    ekl_records records = {
        .items = ends, .count = earlier->count + later->count, .size = sizeof *ends};
    double sums[6] = {0};
    const ekl_status status = sum_paths(earlier, &records, sums);
    ekl_free(records.items);
    EKL_TRY(status);
    ekl_comm_reduce(comm, sums, 6, NULL, 0);
    EKL_AGREE(comm);
    EKL_EACH_AXIS (axis) {
        mean[axis] = sums[axis] / (double)earlier->total;
        mean_square[axis] = sums[3 + axis] / (double)earlier->total;
    }
    return EKL_OK;
}

/* The mean square between two frames. */
static void add_frame_pair(const double *from, const double *to, size_t count, bool subtract_drift,
                           double weight, double values[3]) {
    EKL_EACH_AXIS (axis) {
        double drift = 0, squares = 0;
        for (size_t i = axis; subtract_drift && i < 3 * count; i += 3)
            drift += to[i] - from[i];
        drift /= (double)count;
        for (size_t i = axis; i < 3 * count; i += 3)
            squares += pow(to[i] - from[i] - drift, 2);
        values[axis] += weight * squares / (double)count;
    }
}

ekl_status ekl_analysis_mean_square_displacement(size_t frames, size_t count,
                                                 const double *positions, int subtract_drift,
                                                 const size_t *lags, double *values,
                                                 size_t lag_count) {
    EKL_REQUIRE(positions);
    EKL_REQUIRE(lags);
    EKL_REQUIRE(values);
    EKL_TRY(ekl_check_value("the number of particles", (double)count, "", EKL_POSITIVE));
    EKL_TRY(ekl_check_values("position", positions, frames * count * 3, "m", EKL_FINITE));
    if (subtract_drift && count == 1)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "all of one particle's motion counts as drift; do not subtract it");
    for (size_t i = 0; i < lag_count; i++)
        if (lags[i] >= frames)
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "a lag is %zu frames; give less than the trajectory's %zu", lags[i],
                            frames);
    memset(values, 0, 3 * lag_count * sizeof *values);
    for (size_t i = 0; i < lag_count; i++)
        for (size_t start = 0, starts = frames - lags[i]; start < starts; start++)
            add_frame_pair(positions + 3 * count * start, positions + 3 * count * (start + lags[i]),
                           count, subtract_drift, 1 / (double)starts, values + 3 * i);
    return EKL_OK;
}
