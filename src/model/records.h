/* A lattice as records of a checkpoint. doc/files.md lists them. */
#ifndef EKL_MODEL_RECORDS_H
#define EKL_MODEL_RECORDS_H

#include "io/columns.h"
#include "model/lattice.h"

/* Loading creates the lattice, which the caller destroys even after a failure. */
ekl_status ekl_archive_lattice(ekl_archive *archive, ekl_lattice **lattice);

#endif
