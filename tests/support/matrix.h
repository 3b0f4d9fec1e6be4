/* The tables of methods against features, as doc/methods.md has them. */
#ifndef EKL_TESTS_MATRIX_H
#define EKL_TESTS_MATRIX_H

#include "support/flavours.h"

typedef enum { OF_PARTICLES, OF_IONS, OF_BOUNDARIES, OF_RESULTS, OF_RANKS, TABLES } matrix_table;

typedef enum { WORKS, IS_REFUSED, WARNS, NEEDS_IONS } verdict;

enum { MOST_ROWS = 32 };

typedef struct {
    char name[100];
    verdict cells[FLAVOURS];
} matrix_row;

/* Returns the number of rows. A table or a cell that no test would know fails the test. */
int read_matrix(matrix_table table, matrix_row rows[MOST_ROWS]);

#endif
