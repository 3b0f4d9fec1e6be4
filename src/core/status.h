/* Failures and their messages, and the checks that public functions make of their arguments. */
#ifndef EKL_CORE_STATUS_H
#define EKL_CORE_STATUS_H

#include <ekl/base.h>

enum { EKL_MESSAGE_SIZE = 1024 };

void ekl_record_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Records the message and yields the status. A message names the value and the remedy. */
#define EKL_FAIL(status, ...) (ekl_record_error(__VA_ARGS__), (status))

/* Passes a failure on to the caller. */
#define EKL_TRY(call)                                                                              \
    do {                                                                                           \
        const ekl_status tried = (call);                                                           \
        if (tried != EKL_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

/* Refuses a NULL argument by its name. */
#define EKL_REQUIRE(pointer)                                                                       \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return EKL_FAIL(EKL_ERROR_ARGUMENT, "%s is NULL; pass a valid pointer", #pointer);     \
    } while (0)

/* The end of a getter: checks both pointers, stores the value and returns. */
#define EKL_GIVE(handle, out, value)                                                               \
    do {                                                                                           \
        EKL_REQUIRE(handle);                                                                       \
        EKL_REQUIRE(out);                                                                          \
        *(out) = (value);                                                                          \
        return EKL_OK;                                                                             \
    } while (0)

typedef enum { EKL_FINITE, EKL_NON_NEGATIVE, EKL_POSITIVE } ekl_range;

/* `unit` may be empty. */
ekl_status ekl_check_value(const char *name, double value, const char *unit, ekl_range range);
ekl_status ekl_check_values(const char *name, const double *values, size_t length, const char *unit,
                            ekl_range range);

/* An array must have `width` values for each of `count` items, such as "cells". */
ekl_status ekl_check_length(const char *name, size_t length, size_t count, const char *items,
                            size_t width);

/* A value of the enum `type` must lie in [0, count). */
ekl_status ekl_check_enum(const char *type, int value, int count);

#endif
