/* The particles of a simulation. The model's are the truth: the bodies are read from them before
 * each step and written back after it, so the host may change them in between. */
#ifndef EKL_COUPLING_SUSPENSION_H
#define EKL_COUPLING_SUSPENSION_H

#include "coupling/simulation.h"
#include "model/particles.h"
#include "particles/mapping.h"
#include "particles/roster.h"

/* Runs the statement that follows for each of this rank's particles, with its body. */
#define EKL_EACH_OWN_PAIR(particle, body, sim)                                                     \
    for (const size_t *each_place = (sim)->bodies.place; each_place; each_place = NULL)            \
        EKL_EACH_PARTICLE (particle, (sim)->lattice)                                               \
            for (ekl_body *body = &(sim)->bodies.members[*each_place++]; (body); (body) = NULL)

/* Refuses particles that cannot be resolved on this grid. */
ekl_status ekl_suspension_check(const ekl_lattice *lattice);

/* Follows a change of structure or placement by the host. */
ekl_status ekl_suspension_place(ekl_simulation *sim);

/* Reads everything but the positions. */
void ekl_suspension_read(ekl_simulation *sim);

/* After ekl_near_field_find and the fluid's step: exchanges momentum with it, and writes the new
 * velocities and the forces. */
ekl_status ekl_suspension_bounce(ekl_simulation *sim);

/* Whether ekl_suspension_move will change any position. */
bool ekl_suspension_moves(const ekl_simulation *sim);

/* Advances positions and orientations by this many steps, and maps the bodies anew. */
ekl_status ekl_suspension_move(ekl_simulation *sim, double steps, ekl_clash *clash);

/* With all ranks. EKL_OK if none has a clash. */
ekl_status ekl_report_clash(const ekl_simulation *sim, ekl_clash clash);

#endif
