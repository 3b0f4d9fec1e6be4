#include "io/notation.h"

#include "core/decimal_point.h"
#include "core/text.h"
#include "io/file.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void ekl_print_numbers(FILE *file, const double *values, int count) {
    const locale_t hosts = ekl_use_decimal_point();
    for (int i = 0; i < count; i++)
        (void)fprintf(file, i ? " %.17g" : "%.17g", values[i]);
    ekl_restore_locale(hosts);
}

bool ekl_parse_number(const char *line, const char *prefix, double *value) {
    if (strncmp(line, prefix, strlen(prefix)) != 0)
        return false;
    const char *start = line + strlen(prefix);
    char *end;
    const locale_t hosts = ekl_use_decimal_point();
    *value = strtod(start, &end);
    ekl_restore_locale(hosts);
    return end != start && isfinite(*value);
}

bool ekl_read_line(FILE *file, char *line, size_t size) {
    size_t length = 0;
    int next;
    while ((next = getc_unlocked(file)) != EOF && next != '\n')
        if (length + 1 < size && next != '\r')
            line[length++] = (char)next;
    line[length] = '\0';
    return next == '\n';
}

static bool is_in_xml(uint32_t code) {
    return code < ' ' ? code == '\t' || code == '\n' || code == '\r' : (code | 1) != 0xFFFF;
}

/* The bytes of the character at `text` if XML can hold it, and otherwise zero. */
static size_t xml_character(const char *text) {
    uint32_t code;
    const size_t bytes = ekl_utf8_decode(text, &code);
    return bytes && is_in_xml(code) ? bytes : 0;
}

static bool is_plain(uint32_t code, const char *special) {
    return code >= ' ' && code <= '~' && !strchr(special, (int)code);
}

static void print_xml_character(FILE *file, uint32_t code) {
    (void)fprintf(file, is_plain(code, "<>&\"'") ? "%c" : "&#%d;", (int)code);
}

void ekl_print_xml(FILE *file, const char *text) {
    uint32_t code;
    for (size_t bytes; (bytes = ekl_utf8_decode(text, &code)); text += bytes)
        print_xml_character(file, code);
}

void ekl_print_xml_name(FILE *file, const char *name) {
    uint32_t code;
    for (size_t bytes; (bytes = ekl_utf8_decode(name, &code)); name += bytes)
        if (!is_in_xml(code) || (code == '\\' && name[1] == 'u'))
            (void)fprintf(file, "\\u%04X", code);
        else
            print_xml_character(file, code);
}

/* The quoting takes one backslash off each escape. */
void ekl_print_quoted_json(FILE *file, const char *text) {
    (void)fputs("\\\"", file);
    uint32_t code;
    for (size_t bytes; (bytes = ekl_utf8_decode(text, &code)); text += bytes)
        if (is_plain(code, "\"\\="))
            (void)fputc((int)code, file);
        else if (code <= 0xFFFF)
            (void)fprintf(file, "\\\\u%04X", code);
        else /* a pair of UTF-16 surrogates */
            (void)fprintf(file, "\\\\u%04X\\\\u%04X", 0xD7C0 + (code >> 10), 0xDC00 + code % 1024);
    (void)fputs("\\\"", file);
}

void ekl_name_after(const char *path, ekl_name *name, const char *format, ...) {
    const char *stem = ekl_file_name(path), *end = ekl_file_ending(path);
    char *next = name->text;
    while (stem < end && next < name->text + sizeof name->text - 64) {
        const size_t bytes = xml_character(stem);
        next += bytes ? snprintf(next, 8, "%.*s", (int)bytes, stem)
                      : snprintf(next, 8, "%%%02X", (unsigned char)*stem);
        stem += bytes ? bytes : 1;
    }
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(next, 56, format, arguments);
    va_end(arguments);
}
