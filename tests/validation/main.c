/* Runs the full-size cases, and prints each result beside its reference as a Markdown table. A
 * second table repeats the headline results of the papers. page.py reads both. */
#include "validation/validation.h"

#include "core/timer.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

enum { EXIT_USAGE = 2 };

static validation_case *cases; /* sorted by name */
static const validation_case *current;
static int rows, misses;
static const char *next_paper, *next_headline;
static FILE *headlines;

void register_case(validation_case *added) {
    validation_case **place = &cases;
    while (*place && strcmp((*place)->name, added->name) < 0)
        place = &(*place)->next;
    added->next = *place;
    *place = added;
}

void headline(const char *paper, const char *result) {
    next_paper = paper;
    next_headline = result;
}

typedef struct {
    char quantity[160], result[24], reference[24], deviation[24], tolerance[32];
    bool is_met;
} table_row;

#define PRINT_TO(cell, ...) snprintf(cell, sizeof(cell), __VA_ARGS__)

static void print_row(const table_row *row) {
    const char *verdict = row->is_met ? "met" : "**missed**";
    printf("| %s | %s | %s | %s | %s | %s | %s |\n", current->name, row->quantity, row->result,
           row->reference, row->deviation, row->tolerance, verdict);
    fflush(stdout);
    if (next_paper)
        fprintf(headlines, "| %s | %s (`%s`) | %s | %s | %s | %s | %s |\n", next_paper,
                next_headline, current->name, row->reference, row->result, row->deviation,
                row->tolerance, verdict);
    next_paper = NULL;
    rows++;
    misses += !row->is_met;
}

void report_close(double value, double reference, double tolerance, const char *label, ...) {
    const double deviation = value / reference - 1;
    table_row row = {.is_met = fabs(deviation) <= tolerance};
    va_list arguments;
    va_start(arguments, label);
    vsnprintf(row.quantity, sizeof row.quantity, label, arguments);
    va_end(arguments);
    PRINT_TO(row.result, "%.5g", value);
    PRINT_TO(row.reference, "%.5g", reference);
    PRINT_TO(row.deviation, "%+.2g %%", 100 * deviation);
    PRINT_TO(row.tolerance, "%.3g %%", 100 * tolerance);
    print_row(&row);
}

void report_at_most(double value, double limit, const char *label, ...) {
    table_row row = {.is_met = value <= limit};
    va_list arguments;
    va_start(arguments, label);
    vsnprintf(row.quantity, sizeof row.quantity, label, arguments);
    va_end(arguments);
    PRINT_TO(row.result, "%.3g", value);
    PRINT_TO(row.tolerance, "at most %.3g", limit);
    print_row(&row);
}

START_TEST(current_case) {
    current->run();
}
END_TEST

static void run_case(const validation_case *chosen) {
    current = chosen;
    Suite *suite = suite_create(chosen->name);
    TCase *test = tcase_create(chosen->name);
    tcase_add_test(test, current_case);
    suite_add_tcase(suite, test);
    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_NOFORK);
    srunner_run_all(runner, CK_SILENT);
    if (srunner_ntests_failed(runner)) {
        TestResult **failures = srunner_failures(runner);
        table_row row = {.is_met = false};
        PRINT_TO(row.quantity, "stopped: %s", tr_msg(failures[0]));
        print_row(&row);
        free((void *)failures);
    }
    srunner_free(runner);
}

/* "drag" stands for "drag" and for "drag_rotation". */
static bool is_named(const validation_case *candidate, const char *name) {
    const size_t length = strlen(name);
    return strncmp(candidate->name, name, length) == 0 &&
           (candidate->name[length] == '\0' || candidate->name[length] == '_');
}

static bool is_chosen(const validation_case *candidate, char **names) {
    bool chosen = !*names;
    for (; *names; names++)
        chosen |= is_named(candidate, *names);
    return chosen;
}

static bool exists(const char *name) {
    for (const validation_case *each = cases; each; each = each->next)
        if (is_named(each, name))
            return true;
    return false;
}

static int usage(FILE *stream, int status) {
    fputs("usage: validate [--list] [name ...]\n"
          "Runs the named cases, or all. A name also stands for those that start with it and _.\n",
          stream);
    return status;
}

static int list(char **names) {
    for (const validation_case *each = cases; each; each = each->next)
        if (is_chosen(each, names))
            printf("%-24s %s\n", each->name, each->summary);
    return EXIT_SUCCESS;
}

static int run(char **names) {
    const double start = ekl_now();
    char *text;
    size_t length;
    headlines = open_memstream(&text, &length);
    puts("| Case | Quantity | Result | Reference | Deviation | Tolerance | |\n"
         "|---|---|---|---|---|---|---|");
    fflush(stdout);
    for (const validation_case *each = cases; each; each = each->next)
        if (is_chosen(each, names))
            run_case(each);
    fclose(headlines);
    if (length > 0)
        printf("\n| Paper | Headline result | Reference | ekl | Error | Tolerance | |\n"
               "|---|---|---|---|---|---|---|\n%s",
               text);
    free(text);
    printf("\n%d of %d met, in %.0f s.\n", rows - misses, rows, ekl_now() - start);
    return misses ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    if (argc > 1 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0))
        return usage(stdout, EXIT_SUCCESS);
    const bool lists = argc > 1 && strcmp(argv[1], "--list") == 0;
    char **names = argv + 1 + lists;
    for (char **name = names; *name; name++)
        if (!exists(*name)) {
            fprintf(stderr, "validate: there is no case \"%s\"; --list shows them\n", *name);
            return usage(stderr, EXIT_USAGE);
        }
    return lists ? list(names) : run(names);
}
