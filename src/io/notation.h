/* Numbers and users' text in files, whatever the host's locale and whatever the text holds. */
#ifndef EKL_IO_NOTATION_H
#define EKL_IO_NOTATION_H

#include <stdbool.h>
#include <stdio.h>

/* Each number with enough digits to be read back exactly, and a space between two. */
void ekl_print_numbers(FILE *file, const double *values, int count);

/* Reads the number that follows `prefix` at the start of a line; false if there is none. */
bool ekl_parse_number(const char *line, const char *prefix, double *value);

/* Keeps as much of the line as fits, without its end. False if the file ends before the line. */
bool ekl_read_line(FILE *file, char *line, size_t size);

typedef struct {
    char text[1024];
} ekl_name;

/* The name of a file that the one at `path` lists: that one's without its ending, and then up to 50
 * bytes more. A byte that XML cannot hold is spelt %XX. */
void ekl_name_after(const char *path, ekl_name *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Prints text for the inside of an XML attribute. XML must be able to hold it. */
void ekl_print_xml(FILE *file, const char *text);

/* The same for any UTF-8. What XML cannot hold becomes \uXXXX, and so does a backslash before a u,
 * so that two names stay apart. */
void ekl_print_xml_name(FILE *file, const char *name);

/* Prints UTF-8 as a JSON string, in ASCII, for the inside of a quoted value of extended XYZ. */
void ekl_print_quoted_json(FILE *file, const char *text);

#endif
