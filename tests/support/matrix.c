#include "support/matrix.h"

#include <stdio.h>

static const char *const titles[TABLES] = {"Particles", "Ions and driving", "Boundaries", "Results",
                                           "Parallel runs"};
static const char *const verdicts[] = {"yes", "no", "warns", "–"};

/* Cuts a line of a table into its cells, and returns how many it has. */
static int split(char *line, const char *cells[], int most) {
    int count = 0;
    for (char *end; *line == '|' && (end = strstr(line, " |")) && count < most; line = end + 1) {
        *end = '\0';
        cells[count++] = end > line + 1 ? line + 2 : "";
    }
    return count;
}

static int place_of(const char *word, const char *const words[], int count) {
    int place = 0;
    while (place < count && strcmp(word, words[place]) != 0)
        place++;
    ck_assert_msg(place < count, "no test knows \"%s\" in doc/methods.md", word);
    return place;
}

int read_matrix(matrix_table table, matrix_row rows[MOST_ROWS]) {
    FILE *page = fopen(EKL_TESTS_DIR "/../doc/methods.md", "r");
    ck_assert_ptr_nonnull(page);
    int count = 0, current = TABLES;
    for (char line[1000]; page && fgets(line, sizeof line, page);) {
        const char *cells[FLAVOURS + 1];
        if (*line != '|')
            current = TABLES;
        if (split(line, cells, COUNT(cells)) < COUNT(cells))
            continue;
        if (current == TABLES) {
            current = place_of(cells[0], titles, TABLES);
            for (int f = 0; f < FLAVOURS; f++)
                ck_assert_str_eq(cells[f + 1], flavour_names[f]);
        } else if (current == (int)table && count < MOST_ROWS) {
            (void)snprintf(rows[count].name, sizeof rows->name, "%s", cells[0]);
            for (int f = 0; f < FLAVOURS; f++)
                rows[count].cells[f] = (verdict)place_of(cells[f + 1], verdicts, COUNT(verdicts));
            count++;
        }
    }
    ck_assert(page && fclose(page) == 0);
    return count;
}
