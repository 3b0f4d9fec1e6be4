/* The solver's fields in SI units, cell by cell. */
#ifndef EKL_SOLVER_FIELDS_H
#define EKL_SOLVER_FIELDS_H

#include "solver/solver.h"

typedef struct {
    const char *name;
    int width;
    /* For a method without a reader of its own. */
    void (*read)(const ekl_simulation *sim, int64_t cell, double *values);
} ekl_field_info;

extern const ekl_field_info ekl_fields[EKL_FIELD_COUNT];

/* Evaluates the solver, and goes before ekl_read_field. Refuses a method that has no field. */
ekl_status ekl_prepare_fields(ekl_solver *solver);

/* The method must have the field. */
void ekl_read_field(const ekl_solver *solver, ekl_field field, int64_t cell, double *values);

#endif
