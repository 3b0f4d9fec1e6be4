#include "core/decimal_point.h"

#include <stdio.h>

locale_t ekl_use_decimal_point(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void ekl_restore_locale(locale_t hosts) {
    if (hosts)
        freelocale(uselocale(hosts));
}

void ekl_format_message(char *message, size_t size, const char *format, va_list arguments) {
    const locale_t hosts = ekl_use_decimal_point();
    (void)vsnprintf(message, size, format, arguments);
    ekl_restore_locale(hosts);
}
