/* Lattice electrokinetics with moving spheres: Kuron et al., J. Chem. Phys. 145, 214102 (2016). */
#include "methods/method.h"

#include "core/timer.h"
#include "coupling/emission.h"
#include "coupling/flow.h"
#include "coupling/forces.h"
#include "coupling/ions.h"
#include "coupling/potential.h"
#include "coupling/regulation.h"
#include "coupling/suspension.h"
#include "methods/resolved.h"
#include "model/charge.h"
#include "model/zeta.h"

static ekl_status adopt(ekl_simulation *sim, ekl_change change) {
    if (change == EKL_CHANGE_DRIVE)
        return EKL_OK;
    EKL_TRY(ekl_resolved_check(sim, change));
    EKL_TRY(ekl_charge_from_zetas(sim->lattice));
    EKL_TRY(ekl_check_neutral(sim->lattice));
    EKL_TRY(ekl_resolved_build(sim, change));
    return ekl_potential_build(sim);
}

static ekl_status find_forces(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    ekl_suspension_read(sim);
    EKL_TRY(ekl_potential_solve(sim));
    ekl_lap(&watch, EKL_TIMER_POTENTIAL);
    ekl_ions_diffuse(sim);
    ekl_lap(&watch, EKL_TIMER_IONS);
    ekl_forces_on_bodies(sim);
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

static ekl_status advance(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ekl_ions_check(sim));
    EKL_TRY(ekl_emission_feed(sim));
    ekl_lap(&watch, EKL_TIMER_IONS);
    EKL_TRY(ekl_flow_step(sim));
    ekl_lap(&watch, EKL_TIMER_FLUID);
    EKL_TRY(ekl_suspension_bounce(sim));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    ekl_regulation_step(sim);
    ekl_emission_charge(sim);
    ekl_ions_advect(sim);
    ekl_lap(&watch, EKL_TIMER_IONS);
    ekl_clash clash;
    EKL_TRY(ekl_suspension_move(sim, &clash));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    ekl_ions_displace(sim);
    ekl_lap(&watch, EKL_TIMER_IONS);
    sim->clock.step++;
    EKL_TRY(ekl_potential_foresee(sim));
    ekl_lap(&watch, EKL_TIMER_POTENTIAL);
    return ekl_report_clash(sim, clash);
}

const ekl_method_steps ekl_link_flux = {.name = "link-flux",
                                        .features = EKL_HAS_RESOLVED | EKL_HAS_LINK_FLUXES,
                                        .fields = EKL_ALL_FIELDS,
                                        .adopt = adopt,
                                        .limit_step = ekl_step_limits_of,
                                        .find_forces = find_forces,
                                        .advance = advance};
