/* A lattice as records of a checkpoint. doc/files.md lists them. */
#ifndef EKL_MODEL_RECORDS_H
#define EKL_MODEL_RECORDS_H

#include "io/columns.h"
#include "model/lattice.h"

/* Loading creates the lattice, which the caller destroys even after a failure. It is cut
 * into `blocks`, which may be NULL. */
ekl_status ekl_archive_lattice(ekl_archive *archive, const int blocks[3], ekl_lattice **lattice);

/* This rank's members of a set, which a file has by id. Once the lattice is loaded, each is on the
 * rank of its centre. */
ekl_share ekl_share_of_set(const ekl_particles *set);

#endif
