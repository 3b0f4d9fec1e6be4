/* The solver's fields in SI units, cell by cell. */
#ifndef EKL_SOLVER_FIELDS_H
#define EKL_SOLVER_FIELDS_H

#include "solver/solver.h"

enum { EKL_FIELD_COUNT = EKL_FIELD_ELECTRIC_FIELD + 1 };

typedef struct {
    const char *name;
    int width;
    /* The solver must have been evaluated. */
    void (*read)(const ekl_simulation *sim, int64_t cell, double *values);
} ekl_field_info;

extern const ekl_field_info ekl_fields[EKL_FIELD_COUNT];

#endif
