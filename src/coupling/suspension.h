/* The particles of a simulation. The model's are the truth: the bodies are read from them before
 * each step and written back after it, so the host may change them in between. */
#ifndef EKL_COUPLING_SUSPENSION_H
#define EKL_COUPLING_SUSPENSION_H

#include "coupling/simulation.h"
#include "particles/mapping.h"

/* Refuses particles that cannot be resolved on this grid. */
ekl_status ekl_suspension_check(const ekl_lattice *lattice);

/* Follows a change of structure or placement by the host. */
ekl_status ekl_suspension_place(ekl_simulation *sim);

/* Reads everything but the positions. */
void ekl_suspension_read(ekl_simulation *sim);

/* Exchanges momentum with the fluid, and writes the new velocities and the forces. */
ekl_status ekl_suspension_bounce(ekl_simulation *sim);

/* Whether ekl_suspension_move will change any position. */
bool ekl_suspension_moves(const ekl_simulation *sim);

/* Advances positions and orientations by one step, and maps the bodies anew. */
ekl_status ekl_suspension_move(ekl_simulation *sim, ekl_clash *clash);

/* EKL_OK if there is no clash. */
ekl_status ekl_report_clash(const ekl_simulation *sim, ekl_clash clash);

#endif
