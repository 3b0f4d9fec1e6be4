/* Solutes that cross the faces of the box. A reservoir's concentration and potential hold on the
 * face itself, half a link from the first cell. */
#ifndef EKL_COUPLING_RESERVOIRS_H
#define EKL_COUPLING_RESERVOIRS_H

#include "coupling/simulation.h"

/* The sum of a reservoir's concentrations, in mol/m^3. */
double ekl_reservoir_total(const ekl_lattice *lattice, int face);

/* The same for the solution that pressures refer to: the mean of the open faces, or the bulk. */
double ekl_ambient_total(const ekl_lattice *lattice);

/* In Pa: the mean of the open faces, or zero. The fluid holds only what differs from it. */
double ekl_pressure_level(const ekl_lattice *lattice);

/* Whether both faces are reservoirs, with different concentrations. */
bool ekl_reservoirs_differ(const ekl_lattice *lattice, int first, int second);

/* What diffusion and migration bring in through a facet of a reservoir in one step, over the
 * solute's diffusivity. */
double ekl_reservoir_inflow(const ekl_simulation *sim, const ekl_facet *facet, size_t solute);

/* With all ranks: adds that to the amounts, and its friction to the force. */
void ekl_reservoirs_exchange(ekl_simulation *sim);

/* For the advection: the flow goes on unchanged beyond an open face, and brings the reservoir's
 * solutes. Nothing comes in through any other face that is not periodic. */
void ekl_reservoirs_fill_halos(const ekl_simulation *sim);

#endif
