#include "core/linear.h"
#include "core/memory.h"
#include "core/text.h"
#include "support/systems.h"

#include <float.h>
#include <pthread.h>
#include <stdio.h>

START_TEST(the_version_is_that_of_the_headers) {
    int major = -1, minor = -1, patch = -1;
    char text[64];
    OK(ekl_version(&major, &minor, &patch));
    ck_assert(major == EKL_VERSION_MAJOR && minor == EKL_VERSION_MINOR &&
              patch == EKL_VERSION_PATCH);
    (void)snprintf(text, sizeof text, "%d.%d.%d", major, minor, patch);
    ck_assert_str_eq(ekl_version_string(), text);
}
END_TEST

static void *fail_elsewhere(void *was_clear) {
    *(bool *)was_clear = *ekl_last_error() == '\0';
    ekl_record_error("there");
    return NULL;
}

START_TEST(each_thread_has_its_own_message) {
    pthread_t thread;
    bool was_clear = false;
    ekl_record_error("here");
    ck_assert_int_eq(pthread_create(&thread, NULL, fail_elsewhere, &was_clear), 0);
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
    ck_assert(was_clear);
    ck_assert_str_eq(ekl_last_error(), "here");
}
END_TEST

START_TEST(a_message_may_quote_the_last_and_be_too_long) {
    ekl_record_error("inner");
    ekl_record_error("outer: %s", ekl_last_error());
    ck_assert_str_eq(ekl_last_error(), "outer: inner");
    ekl_record_error("%5000s", "end");
    ck_assert_uint_eq(strlen(ekl_last_error()), EKL_MESSAGE_SIZE - 1);
}
END_TEST

START_TEST(memory_is_zeroed_and_aligned_and_grows) {
    double *values = ekl_allocate(3, sizeof *values, "a test");
    ck_assert_uint_eq((uintptr_t)values % 64, 0);
    ck_assert_uint_eq(ekl_allocated_bytes(values), 3 * sizeof *values);
    values[2] = 5;
    ck_assert_ptr_null(ekl_grow(values, SIZE_MAX / 4, sizeof *values, "too much"));
    ck_assert_ptr_nonnull(strstr(ekl_last_error(), "too much"));
    values = ekl_grow(values, 1000, sizeof *values, "a test");
    ck_assert(values[0] == 0 && values[2] == 5 && values[999] == 0);
    ekl_free(values);
    ekl_free(NULL);
}
END_TEST

START_TEST(ill_formed_utf8_is_found) {
    static const char *const bad[] = {"a\x80",         "a\xC0\xAF",         "a\xE2\x82",
                                      "a\xED\xA0\x80", "a\xF4\x90\x80\x80", "a\xFF"};
    ck_assert_uint_eq(ekl_utf8_prefix("aζ₄𝜅"), 10);
    for (int i = 0; i < COUNT(bad); i++)
        ck_assert_uint_eq(ekl_utf8_prefix(bad[i]), 1);
}
END_TEST

START_TEST(a_small_system_is_solved) {
    double matrix[] = {4, 1, -2, 1, 3, 0, -2, 0, 5}, x[] = {-4, -5, 13};
    ekl_solve_positive_definite(3, matrix, x);
    AT_MOST(largest_difference(x, (double[]){1, -2, 3}, 3), 1e-14);
}
END_TEST

START_TEST(a_step_leaves_the_hosts_subnormals_alone) {
    test_system system = water_cube(4);
    add_salt(&system, 1);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 1));
    const volatile double smallest = DBL_MIN;
    ck_assert(smallest / 4 > 0);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_version_is_that_of_the_headers);
    tcase_add_test(tests, each_thread_has_its_own_message);
    tcase_add_test(tests, a_message_may_quote_the_last_and_be_too_long);
    tcase_add_test(tests, memory_is_zeroed_and_aligned_and_grows);
    tcase_add_test(tests, ill_formed_utf8_is_found);
    tcase_add_test(tests, a_small_system_is_solved);
    tcase_add_test(tests, a_step_leaves_the_hosts_subnormals_alone);
}
