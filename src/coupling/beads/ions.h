/* The continuum ions of ggem. They fill the beads too, feel their charges, and push them and the
 * fluid. All functions take all ranks, and do nothing if the lattice has no species. */
#ifndef EKL_COUPLING_BEADS_IONS_H
#define EKL_COUPLING_BEADS_IONS_H

#include "coupling/time_step.h"

/* How the ions are moved in one kind of geometry. The concentrations are the lattice's, and are all
 * that lasts from one step to the next. Its work arrays go in ekl_ggem_ions.state. */
typedef struct {
    /* With placed beads: finds the potential, and the flow that the ions drive in the applied field
     * (V/m), to which it points ekl_ggem.flow. Sets `top_charge` and `top_field`. */
    ekl_status (*find_forces)(ekl_simulation *sim, ekl_vec3 applied_field);
    /* Adds the ions' field at each owned bead, in the unit of ekl_poisson_fields. */
    void (*add_fields_at_beads)(const ekl_simulation *sim, ekl_vec3 *fields);
    /* Once the beads' forces are found too: finds the fluxes, as seen from a frame that moves at
     * this velocity (m/s). Sets `top_speed`. */
    ekl_status (*find_fluxes)(ekl_simulation *sim, ekl_vec3 frame);
    /* Uses them up, after the beads have made the same step and are placed again. An infinite
     * duration (s) asks for one iteration towards the steady state. */
    ekl_status (*advance)(ekl_simulation *sim, double duration);
    /* Adds the ions' part to the fields for output. */
    void (*add_to_output)(const ekl_simulation *sim);
    /* In J: that of the ions with each other and with the beads. */
    ekl_status (*coulomb_energy)(const ekl_simulation *sim, double *energy);
    double (*each_array)(void *state, ekl_visitor *visit);
} ekl_ion_transport;

extern const ekl_ion_transport ekl_spectral_transport, ekl_link_transport;

/* Starts zeroed. */
typedef struct {
    const ekl_ion_transport *transport; /* NULL without species */
    void *state;

    /* The largest anywhere, found with the forces. */
    double top_charge;    /* C/m^3 */
    double top_field;     /* V/m, without the applied one */
    double top_speed;     /* m/s, of the flow */
    double top_screening; /* 1/m^2 */
    double missed_well;   /* kT; what the mesh lacks of an ion's energy at the centre of a bead */
    double deficit;       /* the most negative concentration, over its species' mean */
    size_t deficient;     /* that species */
    bool have_failed;     /* a concentration has lost all meaning */

    double explicit_rate; /* what stability asks of a transport that is not implicit */
    double rate;          /* one over the longest step that they allow */
} ekl_ggem_ions;

/* In J: kT for each ion that 1 mol/m^3 puts into a cell. */
static inline double ekl_cell_energy_unit(const ekl_lattice *lattice) {
    return EKL_FARADAY_CONSTANT * ekl_thermal_voltage(lattice) * ekl_cell_volume(lattice);
}

/* Refuses what cannot go with ions, and lets them into the beads. */
ekl_status ekl_ggem_ions_adopt(ekl_simulation *sim, ekl_change change);
double ekl_ggem_ions_each_array(const ekl_ggem_ions *ions, ekl_visitor *visit);

/* Replaces the solver's choice of step if there are no beads to set it. */
void ekl_ggem_ions_limit_step(const ekl_simulation *sim, const ekl_scales *scales,
                              ekl_step_limits *limits);

/* The first goes before ekl_ggem_find_forces, at the same time (s), and the second after it. That
 * one raises ekl_ggem.rate to the ions'. */
ekl_status ekl_ggem_ions_find_forces(ekl_simulation *sim, double time);
ekl_status ekl_ggem_ions_find_fluxes(ekl_simulation *sim, ekl_vec3 frame);

/* Refuses concentrations that the mesh has failed to carry. */
ekl_status ekl_ggem_ions_check(const ekl_simulation *sim);

/* Follows ekl_ggem_move. */
ekl_status ekl_ggem_ions_advance(ekl_simulation *sim, double duration);

/* In J, once the forces are found: their Coulomb energy, less T times their entropy of mixing. */
ekl_status ekl_ggem_ions_free_energy(const ekl_simulation *sim, double *energy);

/* Each says whether it has delivered its warning. */
bool ekl_warn_of_thin_clouds(const ekl_simulation *sim);
bool ekl_warn_of_deep_wells(const ekl_simulation *sim);
bool ekl_warn_of_negative_ions(const ekl_simulation *sim);

#endif
