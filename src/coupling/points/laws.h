/* From the model and the options to the laws between point particles, and how stiff they are. */
#ifndef EKL_COUPLING_POINTS_LAWS_H
#define EKL_COUPLING_POINTS_LAWS_H

#include "coupling/points/points.h"
#include "langevin/dlvo.h"

/* How a method differs from langevin. */
typedef struct {
    double soft_contact; /* if not zero: the contact gap without attraction, in smallest radii */
    bool has_coulomb;    /* it finds the forces between unscreened charges itself */
    bool solves_fields;  /* and, with the elliptic solver, the fields of surfaces */
} ekl_point_style;

/* The same on all ranks. Lengths are in cells, and energies in kT. */
typedef struct {
    ekl_point_style style; /* the method sets it once */
    ekl_dlvo dlvo;
    double amplitude_unit; /* of a radius of one cell at one volt */
    bool lacks_screening;  /* there are charges and no Debye length, so nothing can be found */
    bool are_alike;
    ekl_traits common; /* if they are */
    double smallest_radius, largest_radius, top_reach;
    double wall_range; /* from a centre */

    /* Of the collisions that thermal motion brings about. */
    double stiffness; /* weighted so that a step which relaxes it by one is accurate */
    double clearance; /* half the least distance of two centres */
} ekl_point_laws;

/* Refuses values that can only be in the wrong units. */
ekl_status ekl_dlvo_options_check(ekl_dlvo_options options, const ekl_lattice *lattice);

/* With all ranks. Refuses what the laws cannot honour, in the name of `method`. Tells the
 * simulation the values that its options come to. */
ekl_status ekl_point_laws_derive(ekl_point_laws *laws, ekl_simulation *sim, const char *method);

/* In V. A charge gives that of the linear double layer. */
double ekl_zeta_of(const ekl_point_laws *laws, const ekl_lattice *lattice,
                   const ekl_particle *particle);

ekl_traits ekl_traits_of(const ekl_point_laws *laws, const ekl_lattice *lattice,
                         const ekl_particle *particle);

/* Starts zeroed. Particles of a set are mostly alike. */
typedef struct {
    const ekl_particle *last;
    double charge;
} ekl_charge_memo;

/* In C: Henry's mobility times Stokes's friction. The second is zero without an applied field. */
double ekl_henry_charge(const ekl_point_laws *laws, const ekl_lattice *lattice,
                        const ekl_particle *particle, ekl_charge_memo *memo);
double ekl_driven_charge(const ekl_point_laws *laws, const ekl_simulation *sim,
                         const ekl_particle *particle, ekl_charge_memo *memo);

/* With all ranks. Refuses a torque or a spin, in the name of `method`. */
ekl_status ekl_check_points_do_not_turn(const ekl_lattice *lattice, const char *method);

/* For ekl_dlvo_wall. */
double ekl_wall_amplitude(const ekl_point_laws *laws, const ekl_lattice *lattice, int surface);

#endif
