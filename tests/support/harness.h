/* What every test program shares. A program is one test_*.c file that defines add_tests. */
#ifndef EKL_TESTS_HARNESS_H
#define EKL_TESTS_HARNESS_H

#include <check.h>
#include <ekl/ekl.h>
#include <math.h>
#include <string.h>

void add_tests(TCase *tests);

/* The call succeeds. */
#define OK(call) ck_assert_msg((call) == EKL_OK, "%s: %s", #call, ekl_last_error())

/* The call fails with this status, and its message has these words. */
#define REFUSED(call, status, words)                                                               \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_msg(strstr(ekl_last_error(), words), "no \"%s\" in: %s", words,                  \
                      ekl_last_error());                                                           \
    } while (0)

/* The value is within a relative tolerance of the expected one. */
#define CLOSE(value, expected, tolerance)                                                          \
    do {                                                                                           \
        const double got = (value), wanted = (expected);                                           \
        ck_assert_msg(fabs(got - wanted) <= fabs(wanted) * (tolerance),                            \
                      "%s is %.12g, not %.12g within %g", #value, got, wanted,                     \
                      (double)(tolerance));                                                        \
    } while (0)

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#endif
