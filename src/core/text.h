#ifndef EKL_CORE_TEXT_H
#define EKL_CORE_TEXT_H

#include <stddef.h>
#include <stdint.h>

/* Gives the character at `text`, and returns its bytes: zero at the end, or if it is ill-formed. */
size_t ekl_utf8_decode(const char *text, uint32_t *character);

/* How many bytes at the start of `text` are well-formed UTF-8. */
size_t ekl_utf8_prefix(const char *text);

#endif
