/* A lattice as records of a checkpoint. doc/files.md lists them. */
#ifndef EKL_MODEL_RECORDS_H
#define EKL_MODEL_RECORDS_H

#include "io/columns.h"
#include "model/lattice.h"

/* Loading creates the lattice, which the caller destroys even after a failure. It is cut
 * into `blocks`, which may be NULL. */
ekl_status ekl_archive_lattice(ekl_archive *archive, const int blocks[3], ekl_lattice **lattice);

/* This rank's particles of all sets, in the order of EKL_EACH_PARTICLE. A method saves or loads an
 * array with a struct for each of them by
 *     EKL_ARCHIVE_SHARE(archive, columns, array, ekl_particle_share(lattice))
 * and the file has them by number. Loading has by then put each on the rank of its centre. */
ekl_share ekl_particle_share(const ekl_lattice *lattice);

#endif
