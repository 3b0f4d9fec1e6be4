#ifndef EKL_CORE_TEXT_H
#define EKL_CORE_TEXT_H

#include <stddef.h>

/* How many bytes at the start of `text` are well-formed UTF-8. */
size_t ekl_utf8_prefix(const char *text);

#endif
