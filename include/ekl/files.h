/* Output for ParaView and ASE, and checkpoints. Every file is in SI units.
 *
 * Writing creates the folders that are missing. A file that exists is replaced only once the new
 * one is whole on the disk, so a kill or a failure leaves it as it was. Each call that takes a
 * solver first checks what the host has changed, and fails as a step would. EKL_ERROR_IO has the
 * path and the operating system's reason.
 *
 * Under MPI all ranks make each call, with the same path on a file system that they share. A file
 * has the same bytes for the same state on any number of ranks, unless it comes in pieces. */
#ifndef EKL_FILES_H
#define EKL_FILES_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- One frame ---- */

/* Binary VTK ImageData (.vti) with cell data: every ekl_field, "wall" (the map of walls) and, for
 * each species, "concentration " followed by its name. If the path ends in ".pvti", each rank
 * writes a piece of its own into a folder beside it, and that file lists them. */
EKL_API ekl_status ekl_solver_write_vtk(ekl_solver *solver, const char *path);

/* The particles of all sets, as extended XYZ. */
EKL_API ekl_status ekl_solver_write_xyz(ekl_solver *solver, const char *path);

/* Binary VTK PolyData (.vtp): a line for each spring, between the unwrapped positions of its two
 * particles. */
EKL_API ekl_status ekl_solver_write_springs(ekl_solver *solver, const char *path);

/* ---- Frames over time ---- */

typedef struct ekl_series ekl_series;

/* A path that ends in ".pvd" makes a ParaView series of VTK files, which lie beside it, and are in
 * pieces if there are several ranks. One that ends in ".xyz" or ".extxyz" makes a trajectory of the
 * particles.
 *
 * If the series exists, its frames up to the solver's time are kept and the later ones deleted, so
 * a loaded solver carries it on and a new one starts it afresh. A file that is no such series is
 * left alone, with EKL_ERROR_FORMAT. The handle does not refer to the solver, and holds no file
 * open. The caller destroys it. */
EKL_API ekl_status ekl_series_create(const ekl_solver *solver, const char *path,
                                     ekl_series **series);

/* NULL is harmless. The files stay. */
EKL_API ekl_status ekl_series_destroy(ekl_series *series);

/* Adds a frame of the solver's present state, in place of any from this time on. */
EKL_API ekl_status ekl_series_write(ekl_series *series, ekl_solver *solver);

/* The frames that the series holds, with those kept from an earlier run. */
EKL_API ekl_status ekl_series_get_frame_count(const ekl_series *series, size_t *count);

/* ---- Checkpoints ---- */

/* The solver and its whole lattice, without callbacks, timings and the number of threads.
 * EKL_ERROR_UNSTABLE if the run has blown up. */
EKL_API ekl_status ekl_solver_save(ekl_solver *solver, const char *path);

/* A solver that goes on bit for bit as the saved one would have. It has a lattice of its own (see
 * ekl_solver_get_lattice), and the caller destroys only the solver. EKL_ERROR_FORMAT says why a
 * file is refused. */
EKL_API ekl_status ekl_solver_load(const char *path, ekl_solver **solver);

#ifdef __cplusplus
}
#endif
#endif
