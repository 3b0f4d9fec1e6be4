/* Each sphere sums over its own row, so that no two threads write to one place. */
#include "langevin/dlvo_simd.h"

#include <string.h>

typedef struct {
    ekl_simd at[3];
} columns;

/* The first three of the four doubles in each of these records. */
EKL_INLINE columns gather(const void *records, const uint32_t *numbers) {
    const double(*record)[4] = (const double(*)[4])records;
    columns found;
#ifdef EKL_BUILD_AVX512
    __m512d two[4]; /* loads and shuffles beat the gather instruction */
    EKL_UNROLL
    for (int i = 0; i < 4; i++)
        two[i] = _mm512_insertf64x4(
            _mm512_castpd256_pd512(_mm256_loadu_pd(record[numbers[i + (i & 2)]])),
            _mm256_loadu_pd(record[numbers[i + (i & 2) + 2]]), 1);
    const __m512d even[2] = {_mm512_unpacklo_pd(two[0], two[1]),
                             _mm512_unpacklo_pd(two[2], two[3])};
    const __m512d odd[2] = {_mm512_unpackhi_pd(two[0], two[1]), _mm512_unpackhi_pd(two[2], two[3])};
    found.at[0] = _mm512_shuffle_f64x2(even[0], even[1], 0x88);
    found.at[1] = _mm512_shuffle_f64x2(odd[0], odd[1], 0x88);
    found.at[2] = _mm512_shuffle_f64x2(even[0], even[1], 0xdd);
#elif defined(EKL_BUILD_AVX2)
    const double *a = record[numbers[0]], *b = record[numbers[1]], *c = record[numbers[2]],
                 *d = record[numbers[3]];
    const __m256d even = _mm256_loadu2_m128d(c, a), odd = _mm256_loadu2_m128d(d, b);
    found.at[0] = _mm256_unpacklo_pd(even, odd);
    found.at[1] = _mm256_unpackhi_pd(even, odd);
    found.at[2] =
        _mm256_unpacklo_pd(_mm256_loadu2_m128d(c + 2, a + 2), _mm256_loadu2_m128d(d + 2, b + 2));
#else
    for (int column = 0; column < 3; column++)
        found.at[column] = (ekl_simd){record[numbers[0]][column], record[numbers[1]][column]};
#endif
    return found;
}

/* To the last digit of 1.5 times a power of two. */
EKL_INLINE ekl_simd rounded(ekl_simd term, double bound) {
    return (term + bound) - bound;
}

enum { ROWS = 8, VECTORS = 384 / EKL_LANES };

/* Pairs go through the stages together. One long chain for each would leave the processor waiting.
 */
typedef struct {
    int count;
    int row[VECTORS];
    columns away[VECTORS], other[VECTORS];
    ekl_simd distance[VECTORS], inverse[VECTORS], push[VECTORS], scalar[VECTORS];

    const ekl_traits *traits; /* of the rows */
    ekl_simd sums[ROWS][4];   /* the force, and the stiffness or the energy */
    ekl_simd overlap;
} batch;

typedef struct {
    bool are_alike, wants_energy;
} variant;

EKL_INLINE void apply_laws(batch *restrict pairs, const ekl_dlvo *restrict laws, variant kind) {
    const ekl_lane_traits common = ekl_in_all_lanes(pairs->traits[0]);
    ekl_simd overlap = pairs->overlap;
    for (int n = 0; n < pairs->count; n++) {
        const ekl_simd *traits = pairs->other[n].at;
        const ekl_lane_traits own =
            kind.are_alike ? common : ekl_in_all_lanes(pairs->traits[pairs->row[n]]);
        const ekl_lane_traits other =
            kind.are_alike ? common : (ekl_lane_traits){traits[0], traits[1], traits[2]};
        const ekl_terms terms =
            ekl_pair_terms(laws, own, other, pairs->distance[n], pairs->inverse[n]);
        pairs->push[n] = terms.force;
        pairs->scalar[n] = kind.wants_energy ? terms.energy : terms.stiffness;
        overlap = ekl_max(overlap, own.radius + other.radius - pairs->distance[n]);
    }
    pairs->overlap = overlap;
}

EKL_INLINE void work_off(batch *restrict pairs, const ekl_dlvo *restrict laws, variant kind) {
    for (int n = 0; n < pairs->count; n++) {
        pairs->inverse[n] = ekl_inverse_root(pairs->distance[n]);
        pairs->distance[n] *= pairs->inverse[n];
    }
    apply_laws(pairs, laws, kind);
    const double bound = kind.wants_energy ? 0x1.8p16 : 0x1p20 * laws->force_bound;
    for (int n = 0; n < pairs->count; n++) {
        ekl_simd *sums = pairs->sums[pairs->row[n]];
        const ekl_simd push = pairs->push[n] * pairs->inverse[n];
        for (int axis = 0; axis < 3 && !kind.wants_energy; axis++)
            sums[axis] += rounded(push * pairs->away[n].at[axis], laws->force_bound);
        sums[3] += rounded(pairs->scalar[n], bound);
    }
    pairs->count = 0;
}

/* Takes as much of the row as there is room for. `distance` gets its square. */
EKL_INLINE void take_in(batch *restrict pairs, const ekl_pair_job *job, variant kind, size_t sphere,
                        ekl_neighbour_row *row) {
    /* Spheres may coincide, and lanes beyond the row are sent far away. */
    static const double floors[] = {1e-40, 1e-40, 1e-40, 1e-40, 1e-40, 1e-40, 1e-40, 1e-40,
                                    1e40,  1e40,  1e40,  1e40,  1e40,  1e40,  1e40,  1e40};
    const ekl_sphere *sites = job->list->sites;
    const ekl_vec3 centre = sites[sphere].centre;
    int n = pairs->count;
    for (; row->count > 0 && n < VECTORS; row->count -= EKL_LANES, row->sites += EKL_LANES, n++) {
        const columns there = gather(sites, row->sites);
        ekl_simd square = ekl_load(floors + (row->count < 8 ? 8 - row->count : 0));
        EKL_EACH_AXIS (axis) {
            const ekl_simd away = pairs->away[n].at[axis] = centre.at[axis] - there.at[axis];
            square += away * away;
        }
        pairs->distance[n] = square;
        pairs->row[n] = (int)(sphere % ROWS);
        if (!kind.are_alike)
            pairs->other[n] = gather(job->traits, row->sites);
    }
    pairs->count = n;
}

EKL_INLINE void hand_out(batch *restrict pairs, const ekl_pair_job *job, variant kind,
                         size_t sphere) {
    ekl_simd *sums = pairs->sums[sphere % ROWS];
    for (int axis = 0; axis < 3 && !kind.wants_energy; axis++)
        job->force[axis][sphere] = job->force_unit * ekl_sum_lanes(sums[axis]);
    if (kind.wants_energy)
        job->energy[sphere] = ekl_sum_lanes(sums[3]) / 2;
    else
        job->stiffness[sphere] = ekl_sum_lanes(sums[3]);
    for (int i = 0; i < 4; i++)
        sums[i] = ekl_splat(0);
}

EKL_INLINE double sum_rows(ekl_pair_job job, size_t first, size_t end, variant kind) {
    const ekl_dlvo laws = *job.laws;
    batch pairs;
    pairs.count = 0;
    pairs.overlap = ekl_splat(0);
    memset(pairs.sums, 0, sizeof pairs.sums);
    for (size_t start = first; start < end; start += ROWS) {
        const size_t stop = end - start < ROWS ? end : start + ROWS;
        pairs.traits = job.traits + (kind.are_alike ? 0 : start);
        for (size_t i = start; i < stop; i++) {
            ekl_neighbour_row row = ekl_row_of(job.list, i);
            do {
                take_in(&pairs, &job, kind, i, &row);
                if (row.count > 0 || i + 1 == stop)
                    work_off(&pairs, &laws, kind);
            } while (row.count > 0);
        }
        for (size_t i = start; i < stop; i++)
            hand_out(&pairs, &job, kind, i);
    }
    return ekl_max_lanes(pairs.overlap, 0);
}

double EKL_KERNEL(ekl_sum_pairs)(const ekl_pair_job *job, size_t first, size_t end) {
    if (job->energy)
        return job->are_alike ? sum_rows(*job, first, end, (variant){true, true})
                              : sum_rows(*job, first, end, (variant){false, true});
    return job->are_alike ? sum_rows(*job, first, end, (variant){true, false})
                          : sum_rows(*job, first, end, (variant){false, false});
}
