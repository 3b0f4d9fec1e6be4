/* Each sphere sums over its own row, so that no two threads write to one place. */
#include "langevin/dlvo_simd.h"

#include <string.h>

typedef struct {
    ekl_simd at[4];
} columns;

/* Of records that are four doubles each. */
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
    found.at[3] = _mm512_shuffle_f64x2(odd[0], odd[1], 0xdd);
#elif defined(EKL_BUILD_AVX2)
    const double *a = record[numbers[0]], *b = record[numbers[1]], *c = record[numbers[2]],
                 *d = record[numbers[3]];
    for (int half = 0; half < 4; half += 2) {
        const __m256d even = _mm256_loadu2_m128d(c + half, a + half),
                      odd = _mm256_loadu2_m128d(d + half, b + half);
        found.at[half] = _mm256_unpacklo_pd(even, odd);
        found.at[half + 1] = _mm256_unpackhi_pd(even, odd);
    }
#else
    for (int column = 0; column < 4; column++)
        found.at[column] = (ekl_simd){record[numbers[0]][column], record[numbers[1]][column]};
#endif
    return found;
}

/* To the last digit of 1.5 times a power of two. */
EKL_INLINE ekl_simd rounded(ekl_simd term, double bound) {
    return (term + bound) - bound;
}

/* The terms are rounded, so the order is free. */
EKL_INLINE void add_up_lanes(const ekl_simd sums[4], double totals[4]) {
#ifdef EKL_BUILD_AVX2
    const __m256d a = _mm256_hadd_pd(sums[0], sums[1]), b = _mm256_hadd_pd(sums[2], sums[3]);
    ekl_store(totals, _mm256_permute2f128_pd(a, b, 0x21) + _mm256_blend_pd(a, b, 0xc));
#else
    for (int i = 0; i < 4; i++)
        totals[i] = ekl_sum_lanes(sums[i]);
#endif
}

/* From the first sites of a row. Returns the squares. */
EKL_INLINE ekl_simd offsets_to(const ekl_sphere *sites, ekl_vec3 centre, ekl_neighbour_row row,
                               ekl_simd away[3]) {
    /* Spheres may coincide, and lanes beyond the row are sent far away. */
    static const double floors[] = {1e-40, 1e-40, 1e-40, 1e-40, 1e-40, 1e-40, 1e-40, 1e-40,
                                    1e40,  1e40,  1e40,  1e40,  1e40,  1e40,  1e40,  1e40};
    const columns there = gather(sites, row.sites);
    ekl_simd square = ekl_load(floors + (row.count < 8 ? 8 - row.count : 0));
    EKL_EACH_AXIS (axis) {
        away[axis] = centre.at[axis] - there.at[axis];
        square += away[axis] * away[axis];
    }
    return square;
}

/* Sets the force and the stiffness, unless a neighbour is too near for the table. */
EKL_INLINE bool look_up(const ekl_pair_job *job, double bound, size_t sphere, ekl_simd sums[4]) {
    const ekl_force_table table = job->table;
    const ekl_sphere *sites = job->list->sites;
    const ekl_vec3 centre = sites[sphere].centre;
    ekl_simd found[4] = {{0}}, least = ekl_splat(table.farthest);
    for (ekl_neighbour_row row = ekl_row_of(job->list, sphere); row.count > 0;
         row.count -= EKL_LANES, row.sites += EKL_LANES) {
        ekl_simd away[3];
        const ekl_simd square =
            ekl_min(offsets_to(sites, centre, row, away), ekl_splat(table.farthest));
        least = ekl_min(least, square);
        const ekl_words piece =
            (ekl_words)ekl_max(square, ekl_splat(table.nearest)) >> EKL_PIECE_BITS;
        const ekl_words place = piece - (uint64_t)table.first_piece;
        uint32_t numbers[EKL_LANES];
        for (int lane = 0; lane < EKL_LANES; lane++)
            numbers[lane] = (uint32_t)place[lane];
        __asm__("" : "+m"(numbers)); /* loads are cheaper than taking lanes from a register */
        const columns c = gather(table.pieces, numbers);
        const ekl_simd t = square - (ekl_simd)(piece << EKL_PIECE_BITS), none = ekl_splat(0);
        const ekl_mask acts = square < table.farthest;
        const ekl_simd push =
            ekl_select(acts, c.at[0] + t * (c.at[1] + t * (c.at[2] + t * c.at[3])), none);
        EKL_EACH_AXIS (axis)
            found[axis] += rounded(push * away[axis], bound);
        found[3] -= rounded(push + 2 * square * ekl_select(acts, c.at[1], none), 0x1p20 * bound);
    }
    if (ekl_any(least < table.nearest))
        return false;
    for (int i = 0; i < 4; i++)
        sums[i] = found[i];
    return true;
}

enum { ROWS = 8, VECTORS = 384 / EKL_LANES };

/* Pairs go through the stages together. One long chain for each would leave the processor waiting.
 */
typedef struct {
    int count;
    int row[VECTORS];
    ekl_simd away[VECTORS][3], other[VECTORS][3];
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
        const ekl_simd *traits = pairs->other[n];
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
            sums[axis] += rounded(push * pairs->away[n][axis], laws->force_bound);
        sums[3] += rounded(pairs->scalar[n], bound);
    }
    pairs->count = 0;
}

/* Takes as much of the row as there is room for. `distance` gets its square. */
EKL_INLINE void take_in(batch *restrict pairs, const ekl_pair_job *job, variant kind, size_t sphere,
                        ekl_neighbour_row *row) {
    const ekl_sphere *sites = job->list->sites;
    const ekl_vec3 centre = sites[sphere].centre;
    int n = pairs->count;
    for (; row->count > 0 && n < VECTORS; row->count -= EKL_LANES, row->sites += EKL_LANES, n++) {
        pairs->distance[n] = offsets_to(sites, centre, *row, pairs->away[n]);
        pairs->row[n] = (int)(sphere % ROWS);
        if (!kind.are_alike)
            memcpy(pairs->other[n], gather(job->traits, row->sites).at, sizeof pairs->other[n]);
    }
    pairs->count = n;
}

EKL_INLINE void hand_out(batch *restrict pairs, const ekl_pair_job *job, variant kind,
                         size_t sphere) {
    ekl_simd *sums = pairs->sums[sphere % ROWS];
    double totals[4];
    add_up_lanes(sums, totals);
    for (int axis = 0; axis < 3 && !kind.wants_energy; axis++)
        job->force[axis][sphere] = job->force_unit * totals[axis];
    if (kind.wants_energy)
        job->energy[sphere] = totals[3] / 2;
    else
        job->stiffness[sphere] = totals[3];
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
            if (kind.are_alike && !kind.wants_energy && job.table.pieces &&
                look_up(&job, laws.force_bound, i, pairs.sums[i % ROWS]))
                row.count = 0;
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
