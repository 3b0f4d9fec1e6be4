#include "core/status.h"

#include "core/decimal_point.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[EKL_MESSAGE_SIZE];

const char *ekl_last_error(void) {
    return last_error;
}

void ekl_record_error(const char *format, ...) {
    char message[EKL_MESSAGE_SIZE]; /* an argument may be the previous message */
    va_list arguments;
    va_start(arguments, format);
    ekl_format_message(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(last_error, message, strlen(message) + 1);
}

static bool in_range(double value, ekl_range range) {
    return isfinite(value) &&
           (range == EKL_FINITE || value > 0 || (range == EKL_NON_NEGATIVE && value == 0));
}

ekl_status ekl_check_value(const char *name, double value, const char *unit, ekl_range range) {
    static const char *const wanted[] = {[EKL_FINITE] = "a finite number",
                                         [EKL_NON_NEGATIVE] = "a finite number, zero or above",
                                         [EKL_POSITIVE] = "a finite number above zero"};
    if (in_range(value, range))
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "%s is %g%s%s; give %s", name, value, *unit ? " " : "",
                    unit, wanted[range]);
}

ekl_status ekl_check_values(const char *name, const double *values, size_t length, const char *unit,
                            ekl_range range) {
    for (size_t i = 0; i < length; i++) {
        if (in_range(values[i], range))
            continue;
        char element[EKL_MESSAGE_SIZE / 4];
        (void)snprintf(element, sizeof element, "%s[%zu]", name, i);
        return ekl_check_value(length > 1 ? element : name, values[i], unit, range);
    }
    return EKL_OK;
}

ekl_status ekl_check_length(const char *name, size_t length, size_t count, const char *items,
                            size_t width) {
    if (length == count * width)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT,
                    "%s has %zu values; give %zu, which is %zu for each of %zu %s", name, length,
                    count * width, width, count, items);
}

ekl_status ekl_check_enum(const char *type, int value, int count) {
    if (value >= 0 && value < count)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_ARGUMENT, "%d is not an %s; use one of its named values", value,
                    type);
}
