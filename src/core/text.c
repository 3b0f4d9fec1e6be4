#include "core/text.h"

/* By table 3-7 of the Unicode standard. */
size_t ekl_utf8_decode(const char *text, uint32_t *character) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *at = (const unsigned char *)text;
    *character = *at;
    if (*at < 0x80)
        return *at != 0;
    if (*at < 0xC0 || *at >= 0xF8)
        return 0;
    const size_t bytes = *at < 0xE0 ? 2 : *at < 0xF0 ? 3 : 4;
    uint32_t code = *at & (0x7FU >> bytes);
    for (size_t i = 1; i < bytes; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    *character = code;
    const int surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= smallest[bytes] && code <= 0x10FFFF && !surrogate ? bytes : 0;
}

size_t ekl_utf8_prefix(const char *text) {
    size_t length = 0;
    uint32_t character;
    for (size_t bytes; (bytes = ekl_utf8_decode(text + length, &character));)
        length += bytes;
    return length;
}
