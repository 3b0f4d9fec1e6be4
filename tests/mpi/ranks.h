/* What the tests under MPI share. All ranks run every test. */
#ifndef EKL_TESTS_RANKS_H
#define EKL_TESTS_RANKS_H

#include "support/harness.h"

#include "grid/grid.h"

#include <ekl/mpi.h>
#include <stdbool.h>

int world_rank(void);
int world_size(void);

/* A test that loops over these meets cuts across every axis, with any number of ranks. */
typedef enum { CUT_FREELY, CUT_ACROSS_Y, CUT_ACROSS_Z, CUTS, NOT_CUT = CUTS } cut;

/* For ekl_lattice_create_distributed; valid until the next call. */
const int *blocks_of(cut how);

/* On all ranks; or, if it is NOT_CUT, a serial one on each. */
ekl_lattice *new_cut_lattice(cut how, int64_t nx, int64_t ny, int64_t nz, double spacing);

/* The index that a cell of a block has in the serial grid of the same box. */
int64_t serial_index(const ekl_grid *block, const ekl_grid *serial, int64_t index);

/* The arrays differ by no more than this share of the largest expected value. */
void assert_arrays_agree(const char *name, const double *values, const double *expected,
                         size_t length, double tolerance);

/* The same for the fields, concentrations and particles of two runs. It is enough for one rank to
 * make the serial run; the others pass NULL. */
void assert_runs_agree(ekl_solver *solver, ekl_solver *expected, double tolerance);

#endif
