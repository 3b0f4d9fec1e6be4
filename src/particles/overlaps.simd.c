#include "particles/overlaps.h"

#include "core/simd.h"

/* Copies those of the first `count` sites whose excess is negative, but for `self`. */
EKL_INLINE uint32_t keep(const uint32_t *sites, uint32_t count, ekl_simd excess, uint32_t self,
                         uint32_t *to) {
#ifdef EKL_BUILD_AVX512
    const __m512i numbers = _mm512_castsi256_si512(_mm256_loadu_si256((const void *)sites));
    const __mmask8 present = (__mmask8)(count < EKL_LANES ? (1U << count) - 1 : 0xff);
    const __mmask16 kept = _mm512_mask_cmpneq_epi32_mask(
        _mm512_mask_cmplt_pd_mask(present, excess, _mm512_setzero_pd()), numbers,
        _mm512_set1_epi32((int)self));
    _mm256_storeu_si256((void *)to,
                        _mm512_castsi512_si256(_mm512_mask_compress_epi32(numbers, kept, numbers)));
    return (uint32_t)__builtin_popcount(kept);
#elif defined(EKL_BUILD_AVX2)
    /* For each set of lanes, their numbers: one in each two bits. */
    static const uint8_t orders[16] = {0, 0, 1, 4, 2, 8, 9, 36, 3, 12, 13, 52, 14, 56, 57, 228};
    const __m128i numbers = _mm_loadu_si128((const void *)sites);
    const int own =
        _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(numbers, _mm_set1_epi32((int)self))));
    const int kept =
        _mm256_movemask_pd(excess) & ~own & (count < EKL_LANES ? (1 << count) - 1 : 15);
    const __m128i order = _mm_srlv_epi32(_mm_set1_epi32(orders[kept]), _mm_setr_epi32(0, 2, 4, 6));
    _mm_storeu_si128((void *)to,
                     _mm_castps_si128(_mm_permutevar_ps(_mm_castsi128_ps(numbers), order)));
    return (uint32_t)__builtin_popcount((unsigned)kept);
#else
    uint32_t kept = 0;
    for (uint32_t lane = 0; lane < EKL_LANES; lane++) {
        to[kept] = sites[lane];
        kept += (lane < count) & (excess[lane] < 0) & (sites[lane] != self);
    }
    return kept;
#endif
}

uint32_t EKL_KERNEL(ekl_list_overlaps)(const ekl_neighbour_list *list, const ekl_runs *runs,
                                       uint32_t site, uint32_t *row) {
    const ekl_sphere own = list->sites[site];
    const double *x = list->filed[0], *y = list->filed[1], *z = list->filed[2];
    const double *radius = list->filed[3];
    const uint32_t *sites = list->filed_sites;
    uint32_t count = 0;
    for (const ekl_run *run = runs->members, *last = run + runs->count; run < last; run++)
        for (uint32_t i = run->begin, end = run->end; i < end; i += EKL_LANES) {
            const ekl_simd dx = ekl_load(x + i) - own.centre.x, dy = ekl_load(y + i) - own.centre.y;
            const ekl_simd dz = ekl_load(z + i) - own.centre.z;
            const ekl_simd reach = ekl_load(radius + i) + own.radius;
            count += keep(sites + i, end - i, dx * dx + dy * dy + dz * dz - reach * reach, site,
                          row + count);
        }
    return count;
}
