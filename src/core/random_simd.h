/* ekl_random_uniform for a vector of ids. Random123 has no vector form of Philox, so its rounds are
 * written out here, with one word in the low half of each lane. */
#ifndef EKL_CORE_RANDOM_SIMD_H
#define EKL_CORE_RANDOM_SIMD_H

#include "core/random.h"
#include "core/simd.h"

EKL_INLINE ekl_words ekl_times_low_half(ekl_words words, uint32_t factor) {
    const ekl_words factors = factor + (ekl_words){0};
#if defined(EKL_BUILD_AVX512)
    return (ekl_words)_mm512_mul_epu32((__m512i)words, (__m512i)factors);
#elif defined(EKL_BUILD_AVX2)
    return (ekl_words)_mm256_mul_epu32((__m256i)words, (__m256i)factors);
#else
    return (words & UINT32_MAX) * factors;
#endif
}

/* The key's own id must be zero. */
EKL_INLINE void ekl_random_lanes(ekl_random_key key, const int64_t *ids, ekl_simd numbers[4]) {
    const philox4x32_ctr_t counter = ekl_philox_counter(key);
    const ekl_words id = *(const ekl_words *)ids, none = {0};
    ekl_words w[4] = {id, id >> 32 | counter.v[1], none + counter.v[2], none + counter.v[3]};
    philox4x32_key_t round_key = ekl_philox_key(key);
    EKL_UNROLL
    for (int round = 0; round < PHILOX4x32_DEFAULT_ROUNDS; round++) {
        const ekl_words a = ekl_times_low_half(w[0], PHILOX_M4x32_0),
                        b = ekl_times_low_half(w[2], PHILOX_M4x32_1);
        w[0] = b >> 32 ^ w[1] ^ round_key.v[0];
        w[2] = a >> 32 ^ w[3] ^ round_key.v[1];
        w[1] = b;
        w[3] = a;
        round_key.v[0] += PHILOX_W32_0;
        round_key.v[1] += PHILOX_W32_1;
    }
    EKL_UNROLL
    for (int i = 0; i < 4; i++) /* the last digit of 2^20 is 2^-32 */
        numbers[i] =
            (ekl_simd)((w[i] & UINT32_MAX) | (ekl_words)ekl_splat(0x1p20)) - (0x1p20 - 0x1p-33);
}

#endif
