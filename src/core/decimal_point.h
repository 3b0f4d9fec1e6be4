/* Numbers in text have a decimal point, whatever the host's locale. */
#ifndef EKL_CORE_DECIMAL_POINT_H
#define EKL_CORE_DECIMAL_POINT_H

#include <locale.h>
#include <stdarg.h>
#include <stddef.h>

/* Switches this thread alone to the C locale, and returns the host's for restoring. */
locale_t ekl_use_decimal_point(void);
void ekl_restore_locale(locale_t hosts);

/* vsnprintf in between the two, so that a value in a message can be typed as it stands. */
void ekl_format_message(char *message, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

#endif
