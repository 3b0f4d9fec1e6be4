#include "support/harness.h"

#include "core/random_simd.h"

enum { DRAWS = 50000 };

/* The known answer that Random123 publishes for a counter and a key of zeros. */
START_TEST(the_generator_is_philox) {
    ck_assert(ekl_random_uniform((ekl_random_key){0}).at[0] == (0x6627e8d5 + 0.5) * 0x1p-32);
}

START_TEST(normal_numbers_have_gaussian_moments) {
    double sum[5] = {0};
    for (int id = 0; id < DRAWS; id++) {
        const ekl_draw draw = ekl_random_normal((ekl_random_key){.seed = 1, .id = id});
        for (int i = 0; i < 4; i++)
            for (int power = 1; power <= 4; power++)
                sum[power] += pow(draw.at[i], power) / (4 * DRAWS);
    }
    ck_assert(fabs(sum[1]) < 0.01 && fabs(sum[3]) < 0.04);
    CLOSE(sum[2], 1, 0.015);
    CLOSE(sum[4], 3, 0.03);
}

/* In particular, the next seed is not the same sequence a step or a particle later. */
START_TEST(neighbouring_keys_are_uncorrelated) {
    static const ekl_random_key shifts[] = {{1, 0, 0, 0}, {0, 1, 0, 0},  {0, 0, 1, 0},
                                            {0, 0, 0, 1}, {1, -1, 0, 0}, {1, 0, -1, 0},
                                            {0, 1, -1, 0}};
    const ekl_random_key shift = shifts[_i];
    double product = 0;
    for (int i = 1; i <= DRAWS; i++) {
        const ekl_random_key a = {7, i, i % 100 + 1, 0};
        const ekl_random_key b = {7 + shift.seed, i + shift.step, a.id + shift.id, shift.stream};
        product += ekl_random_normal(a).at[0] * ekl_random_normal(b).at[0] / DRAWS;
    }
    ck_assert(fabs(product) < 4 / sqrt(DRAWS));
}

START_TEST(a_vector_of_ids_draws_the_same_numbers) {
    const int64_t ids[] = {5, INT64_C(1) << 40};
    ekl_random_key key = {UINT64_MAX - 7, INT64_C(3) << 35 | 9, 0, EKL_STREAM_OTHER};
    ekl_simd numbers[4];
    ekl_random_lanes(key, ids, numbers);
    for (int i = 0; i < 8; i++) {
        key.id = ids[i / 4];
        ck_assert(numbers[i % 4][i / 4] == ekl_random_uniform(key).at[i % 4]);
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_vector_of_ids_draws_the_same_numbers);
    tcase_add_test(tests, the_generator_is_philox);
    tcase_add_test(tests, normal_numbers_have_gaussian_moments);
    tcase_add_loop_test(tests, neighbouring_keys_are_uncorrelated, 0, 7);
}
