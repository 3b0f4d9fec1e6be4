#include "core/simd.h"
#include "ggem/local_kernels.h"

#include <string.h>

enum { AHEAD = 12, LINE = 64 }; /* bundles, which stream from memory; bytes */

#define EACH_VECTOR(lane)                                                                          \
    EKL_UNROLL                                                                                     \
    for (int lane = 0; (lane) < EKL_BUNDLE; (lane) += EKL_LANES)

/* Each lane of `first` and `second` gets the two doubles at base + stride * its index. */
EKL_INLINE void gather_two(const double *base, int64_t stride, const uint32_t *indices,
                           ekl_simd *first, ekl_simd *second) {
#if defined(EKL_BUILD_AVX2)
    const __m256d even =
        _mm256_loadu2_m128d(base + stride * indices[2], base + stride * indices[0]);
    const __m256d odd = _mm256_loadu2_m128d(base + stride * indices[3], base + stride * indices[1]);
    *first = _mm256_unpacklo_pd(even, odd);
    *second = _mm256_unpackhi_pd(even, odd);
#else
    double lanes[2][EKL_LANES];
    for (int lane = 0; lane < EKL_LANES; lane++)
        for (int i = 0; i < 2; i++)
            lanes[i][lane] = base[stride * indices[lane] + i];
    *first = ekl_load(lanes[0]);
    *second = ekl_load(lanes[1]);
#endif
}

/* ---- Building ---- */

typedef struct {
    const ekl_split *split;
    const ekl_beads *beads;
    const double *shares;
} builder;

EKL_INLINE ekl_blend blend_of(const builder *job, size_t site) {
    const size_t bead = ekl_source_of(job->beads->list, site);
    return (ekl_blend){job->beads->radii[bead], job->shares + bead * job->split->size_count};
}

EKL_INLINE ekl_simd squared_distances(const ekl_sphere *spheres, const uint32_t *sites,
                                      ekl_vec3 centre) {
    const int64_t stride = sizeof *spheres / sizeof(double);
    ekl_simd x, y, z, radius;
    gather_two((const double *)spheres, stride, sites, &x, &y);
    gather_two((const double *)spheres + 2, stride, sites, &z, &radius);
    x -= centre.x, y -= centre.y, z -= centre.z;
    return x * x + y * y + z * z;
}

EKL_INLINE void note(ekl_couplings *bundles, size_t place, uint32_t site, double square) {
    bundles[place / EKL_BUNDLE].sites[place % EKL_BUNDLE] = site;
    bundles[place / EKL_BUNDLE].identity[place % EKL_BUNDLE] = square;
}

/* Notes the sites within the cutoff, with their squared distances as `identity`, and counts them.
 * One that is too far is overwritten by the next, which takes no branch. */
EKL_INLINE size_t note_partners(const builder *job, size_t bead, ekl_couplings *bundles) {
    const ekl_sphere *spheres = job->beads->list->sites;
    const ekl_neighbour_row row = ekl_row_of(job->beads->list, bead);
    const ekl_vec3 centre = spheres[bead].centre;
    const double limit = job->split->tuning.cutoff * job->split->tuning.cutoff;
    size_t count = 0;
    for (int64_t n = 0; n < row.count; n += EKL_LANES) {
        const ekl_simd squares = squared_distances(spheres, row.sites + n, centre);
        EKL_UNROLL
        for (int lane = 0; lane < EKL_LANES; lane++) {
            note(bundles, count, row.sites[n + lane], squares[lane]);
            count += (squares[lane] < limit) & (n + lane < row.count);
        }
    }
    for (size_t spare = count; spare % EKL_BUNDLE; spare++)
        note(bundles, spare, (uint32_t)bead, 0);
    return count;
}

/* ekl_radial_look_up, for a vector of a bundle's pairs. */
EKL_INLINE void look_up(const ekl_radial_table *table, const double *distances,
                        ekl_couplings *bundle, int lane) {
    typedef int32_t narrow __attribute__((vector_size(4 * EKL_LANES)));
    const ekl_simd place = ekl_load(distances + lane) * table->per_step;
    const narrow step = __builtin_convertvector(place, narrow);
    const ekl_simd t = place - __builtin_convertvector(step, ekl_simd);
    const ekl_simd inner = t * (t - 1) * (1.0 / 6), outer = (t + 1) * (t - 2) * 0.5;
    const ekl_simd weights[] = {(2 - t) * inner, (t - 1) * outer, -t * outer, (t + 1) * inner};
    uint32_t steps[EKL_LANES];
    memcpy(steps, &step, sizeof steps);
    ekl_simd sums[2] = {0}, values[2];
    EKL_UNROLL
    for (int i = 0; i < 4; i++) {
        gather_two((const double *)(table->values + i), 2, steps, &values[0], &values[1]);
        sums[0] += weights[i] * values[0];
        sums[1] += weights[i] * values[1];
    }
    ekl_store(bundle->identity + lane, sums[0]);
    ekl_store(bundle->dyad + lane, sums[1]);
}

EKL_INLINE void set_block(ekl_couplings *bundle, int pair, ekl_radial block) {
    bundle->identity[pair] = block.identity;
    bundle->dyad[pair] = block.dyad;
}

/* Overlaps are rare, so they are put right after a loop that can be vectorised. */
EKL_INLINE void subtract_from_rpy(const builder *job, double radius, const double *distances,
                                  ekl_couplings *bundle) {
    double radii[EKL_BUNDLE];
    ekl_couplings whole;
    int overlaps = 0;
    for (int i = 0; i < EKL_BUNDLE; i++)
        radii[i] = blend_of(job, bundle->sites[i]).radius;
    EKL_OMP(simd reduction(+ : overlaps))
    for (int i = 0; i < EKL_BUNDLE; i++) {
        set_block(&whole, i, ekl_rpy_apart(radius, radii[i], distances[i]));
        overlaps += distances[i] <= radius + radii[i];
    }
    for (int i = 0; i < EKL_BUNDLE && overlaps; i++)
        if (distances[i] <= radius + radii[i])
            set_block(&whole, i, ekl_rpy(radius, radii[i], distances[i]));
    for (int i = 0; i < EKL_BUNDLE; i++) {
        bundle->identity[i] = whole.identity[i] - bundle->identity[i];
        bundle->dyad[i] = whole.dyad[i] - bundle->dyad[i];
    }
}

/* ekl_split_local for a bundle that has been noted. With one size it needs a single table. */
EKL_INLINE void couple(const builder *job, ekl_blend own, ekl_couplings *bundle) {
    const ekl_split *split = job->split;
    const bool is_rpy = split->request.kernel == EKL_KERNEL_RPY;
    double distances[EKL_BUNDLE];
    for (int i = 0; i < EKL_BUNDLE; i++)
        distances[i] = sqrt(bundle->identity[i]);
    if (is_rpy ? split->size_count > 1 : split->local.reach < split->tuning.cutoff) {
        for (int i = 0; i < EKL_BUNDLE; i++)
            set_block(bundle, i,
                      ekl_split_local(split, own, blend_of(job, bundle->sites[i]), distances[i]));
        return;
    }
    EACH_VECTOR(lane) {
        look_up(is_rpy ? &split->global[0][0] : &split->local, distances, bundle, lane);
    }
    if (is_rpy)
        subtract_from_rpy(job, own.radius, distances, bundle);
}

void EKL_KERNEL(ekl_build_local_rows)(const ekl_local_mobility *local, const ekl_split *split,
                                      const ekl_beads *beads, const double *shares, size_t begin,
                                      size_t end) {
    const builder job = {split, beads, shares};
    for (size_t i = begin, next = local->rows[begin].begin; i < end; i++) {
        const ekl_blend own = blend_of(&job, i);
        ekl_couplings *bundles = local->couplings + next;
        const size_t count = note_partners(&job, i, bundles);
        const size_t used = (count + EKL_BUNDLE - 1) / EKL_BUNDLE;
        for (size_t n = 0; n < used; n++)
            couple(&job, own, &bundles[n]);
        for (size_t spare = count; spare % EKL_BUNDLE; spare++) /* their offset is zero already */
            bundles[used - 1].identity[spare % EKL_BUNDLE] = 0;
        local->rows[i] =
            (ekl_local_row){next, next + used, ekl_split_local(split, own, own, 0).identity};
        next += used;
    }
}

/* ---- Multiplying ---- */

EKL_INLINE void add_pairs(const ekl_loaded_site *sites, ekl_vec3 centre,
                          const ekl_couplings *bundle, int lane, ekl_simd sums[2][3]) {
    enum { DOUBLES = sizeof *sites / sizeof(double) };
    ekl_simd site[DOUBLES], *offset = site, *force = site + 3;
    EKL_UNROLL
    for (int i = 0; i < DOUBLES; i += 2)
        gather_two((const double *)sites + i, DOUBLES, bundle->sites + lane, &site[i],
                   &site[i + 1]);
    EKL_EACH_AXIS (axis)
        offset[axis] -= centre.at[axis];
    const ekl_simd along = ekl_load(bundle->dyad + lane) *
                           (offset[0] * force[0] + offset[1] * force[1] + offset[2] * force[2]);
    EKL_EACH_AXIS (axis) {
        sums[0][axis] += ekl_load(bundle->identity + lane) * force[axis];
        sums[1][axis] += along * offset[axis];
    }
}

void EKL_KERNEL(ekl_multiply_local_rows)(const ekl_local_mobility *local, bool adds,
                                         ekl_vec3 *velocities, size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
        const ekl_local_row row = local->rows[i];
        const ekl_loaded_site own = local->sites[i];
        ekl_simd sums[2][3] = {0};
        for (size_t n = row.begin; n < row.end; n++) {
            const ekl_couplings *bundle = &local->couplings[n];
            for (size_t byte = 0; byte < sizeof *bundle; byte += LINE)
                __builtin_prefetch((const char *)(bundle + AHEAD) + byte);
            EACH_VECTOR(lane) {
                add_pairs(local->sites, own.centre, bundle, lane, sums);
            }
        }
        ekl_vec3 sum = ekl_scale(row.own, own.force);
        EKL_EACH_AXIS (axis)
            sum.at[axis] += ekl_sum_lanes(sums[0][axis] + sums[1][axis]);
        velocities[i] = adds ? ekl_add(velocities[i], sum) : sum;
    }
}
