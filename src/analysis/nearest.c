/* The gap from each sphere to its nearest neighbour. The range of the search grows only for those
 * that have found none yet, so that a few lone spheres beside an aggregate cost little. */
#include "analysis/snapshot.h"
#include "grid/route.h"

#include <string.h>

static const double GROWTH = 1.6;

static void note_gap(void *context, ekl_pair pair) {
    const ekl_probes *probes = context;
    ekl_probe *a = &probes->items[pair.first], *b = &probes->items[pair.second];
    if (a == b)
        return;
    const double gap = ekl_norm(pair.offset) - (a->sphere.radius + b->sphere.radius);
    a->found = fmin(a->found, gap);
    b->found = fmin(b->found, gap);
}

static int owner_of(const void *record, const void *context) {
    (void)context;
    return ((const ekl_probe *)record)->owner;
}

/* The members stay in their places, and their copies arrive behind them. */
static ekl_status bring_copies_home(const ekl_snapshot *snapshot, ekl_probes *probes) {
    ekl_records records = {
        .items = probes->items, .count = probes->count, .size = sizeof *probes->items};
    const ekl_status status = ekl_route(&snapshot->grid, &records, owner_of, NULL);
    *probes = (ekl_probes){records.items, records.count};
    EKL_TRY(status);
    EKL_AGREE(snapshot->grid.comm);
    for (size_t i = snapshot->count; i < probes->count; i++) {
        ekl_probe *member = &probes->items[probes->items[i].index];
        member->found = fmin(member->found, probes->items[i].found);
    }
    return EKL_OK;
}

/* Gives `range` to the members with no gap up to `searched`, and returns whether there are any. */
static bool aim(const ekl_snapshot *snapshot, ekl_probes *probes, double searched, double range,
                double margin) {
    bool any = false;
    for (size_t i = 0; i < snapshot->count; i++) {
        ekl_probe *probe = &probes->items[i];
        const bool seeks = probe->found > searched;
        probe->search_radius = probe->sphere.radius + (seeks ? range : margin);
        probe->reach = seeks ? probe->search_radius + snapshot->largest_radius : 0;
        any |= seeks;
    }
    return ekl_comm_any(snapshot->grid.comm, any);
}

/* Leaves each member's gap in its probe. */
static ekl_status find_gaps(const ekl_snapshot *snapshot, ekl_probes *probes) {
    EKL_TRY(ekl_snapshot_check(snapshot, "nearest neighbour", false));
    EKL_TRY(ekl_probes_start(snapshot, probes));
    for (size_t i = 0; i < snapshot->count; i++)
        probes->items[i].found = INFINITY;
    const double spacing = ekl_snapshot_mean_spacing(snapshot);
    /* The first range, which every probe keeps: much smaller ones would slow the search down. */
    const double size = snapshot->largest_radius;
    const double margin = size > 0 ? fmin(fmax(size, spacing / 256), spacing / 8) : spacing / 8;
    double searched = -INFINITY, range = margin;
    while (aim(snapshot, probes, searched, range, margin)) {
        if (range > 1e12 * spacing)
            return EKL_FAIL(EKL_ERROR_SETUP,
                            "a particle has no neighbour within %g m; give positions in metres",
                            searched);
        EKL_TRY(ekl_probes_search(snapshot, probes, note_gap, probes));
        EKL_TRY(bring_copies_home(snapshot, probes));
        searched = range;
        range *= GROWTH;
    }
    return EKL_OK;
}

static double mean_power(const ekl_snapshot *snapshot, const ekl_probes *probes, double origin,
                         int power) {
    double sum = 0;
    for (size_t i = 0; i < snapshot->count; i++)
        sum += pow(probes->items[i].found - origin, power);
    return ekl_comm_sum(snapshot->grid.comm, sum) / (double)snapshot->total;
}

ekl_status ekl_snapshot_nearest_gap(const ekl_snapshot *snapshot, double *mean, double *deviation) {
    EKL_REQUIRE(snapshot);
    EKL_COLLECTIVE(snapshot->grid.comm, ekl_snapshot_nearest_gap(snapshot, mean, deviation));
    EKL_REQUIRE(mean);
    EKL_REQUIRE(deviation);
    ekl_probes probes = {0};
    const ekl_status status = find_gaps(snapshot, &probes);
    if (status == EKL_OK) {
        *mean = mean_power(snapshot, &probes, 0, 1);
        *deviation = sqrt(mean_power(snapshot, &probes, *mean, 2));
    }
    ekl_free(probes.items);
    return status;
}

/* For a gap that is within the outer edges. */
static size_t bin_of(double gap, const double *edges, size_t bins) {
    size_t low = 0, high = bins;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(gap < edges[middle] ? &high : &low) = middle;
    }
    return low;
}

ekl_status ekl_snapshot_nearest_gap_histogram(const ekl_snapshot *snapshot, const double *edges,
                                              double *shares, size_t bins) {
    EKL_REQUIRE(snapshot);
    EKL_COLLECTIVE(snapshot->grid.comm,
                   ekl_snapshot_nearest_gap_histogram(snapshot, edges, shares, bins));
    EKL_REQUIRE(edges);
    EKL_REQUIRE(shares);
    EKL_TRY(ekl_check_value("the number of bins", (double)bins, "", EKL_POSITIVE));
    for (size_t i = 0; i < bins; i++)
        if (!(edges[i] < edges[i + 1]))
            return EKL_FAIL(EKL_ERROR_ARGUMENT,
                            "edge %zu is %g m and the next %g m; they must rise", i, edges[i],
                            edges[i + 1]);
    ekl_probes probes = {0};
    const ekl_status status = find_gaps(snapshot, &probes);
    if (status == EKL_OK) {
        memset(shares, 0, bins * sizeof *shares);
        for (const ekl_probe *p = probes.items; p != probes.items + snapshot->count; p++)
            if (p->found >= edges[0] && p->found < edges[bins])
                shares[bin_of(p->found, edges, bins)]++;
        ekl_comm_reduce(snapshot->grid.comm, shares, bins, NULL, 0);
        for (size_t i = 0; i < bins; i++)
            shares[i] /= (double)snapshot->total;
    }
    ekl_free(probes.items);
    return status;
}
