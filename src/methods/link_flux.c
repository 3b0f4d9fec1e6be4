/* Lattice electrokinetics with moving spheres: Kuron et al., J. Chem. Phys. 145, 214102 (2016). */
#include "methods/method.h"

#include "core/timer.h"
#include "coupling/emission.h"
#include "coupling/flow.h"
#include "coupling/forces.h"
#include "coupling/ions.h"
#include "coupling/lag.h"
#include "coupling/near_field.h"
#include "coupling/potential.h"
#include "coupling/regulation.h"
#include "coupling/suspension.h"
#include "io/columns.h"
#include "methods/resolved.h"
#include "model/charge.h"
#include "model/zeta.h"

static ekl_status adopt(ekl_simulation *sim, ekl_change change) {
    ekl_lag_interrupt(sim);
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
    if (ekl_lag_take_forces(sim))
        return EKL_OK;
    EKL_TRY(ekl_potential_solve(sim));
    ekl_lap(&watch, EKL_TIMER_POTENTIAL);
    ekl_ions_diffuse(sim);
    ekl_lap(&watch, EKL_TIMER_IONS);
    ekl_forces_on_bodies(sim);
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

static ekl_status step_flow(ekl_simulation *sim, bool keeps_force, ekl_stopwatch *watch) {
    sim->flow.keeps_force = keeps_force;
    EKL_TRY(ekl_flow_step(sim));
    ekl_lap(watch, EKL_TIMER_FLUID);
    EKL_TRY(ekl_suspension_bounce(sim));
    ekl_lap(watch, EKL_TIMER_PARTICLES);
    return EKL_OK;
}

static ekl_status transport(ekl_simulation *sim, ekl_clash *clash, ekl_stopwatch *watch) {
    const double steps = ekl_lag_catch_up(sim);
    ekl_ions_stretch(sim, steps);
    ekl_regulation_step(sim);
    ekl_emission_charge(sim, steps);
    ekl_ions_advect(sim);
    ekl_lap(watch, EKL_TIMER_IONS);
    ekl_status status = ekl_suspension_move(sim, steps, clash);
    if (status != EKL_OK) /* the solutes are half-way, and all ranks must bring them to rest */
        status = ekl_comm_agree(sim->grid.comm, status);
    ekl_lap(watch, EKL_TIMER_PARTICLES);
    ekl_ions_displace(sim);
    ekl_lap(watch, EKL_TIMER_IONS);
    return status;
}

static ekl_status advance_all(ekl_simulation *sim, ekl_stopwatch *watch) {
    EKL_TRY(ekl_ions_check(sim));
    EKL_TRY(ekl_emission_feed(sim));
    ekl_lap(watch, EKL_TIMER_IONS);
    EKL_TRY(step_flow(sim, false, watch));
    ekl_clash clash;
    EKL_TRY(transport(sim, &clash, watch));
    sim->clock.step++;
    EKL_TRY(ekl_potential_foresee(sim));
    ekl_lap(watch, EKL_TIMER_POTENTIAL);
    return ekl_report_clash(sim, clash);
}

static ekl_status advance(ekl_simulation *sim) {
    ekl_stopwatch watch = ekl_stopwatch_start(sim->seconds);
    EKL_TRY(ekl_near_field_find(sim));
    ekl_lap(&watch, EKL_TIMER_PARTICLES);
    if (ekl_transport_is_due(sim))
        return advance_all(sim, &watch);
    EKL_TRY(step_flow(sim, true, &watch));
    ekl_lag_wait(sim);
    sim->clock.step++;
    return EKL_OK;
}

static ekl_status archive(ekl_archive *file, ekl_simulation *sim) {
    static const ekl_column columns[] = {
        EKL_REALS("share", ekl_lag, share, EKL_WITHIN(0, 1)),
        EKL_REALS("rate", ekl_lag, rate, EKL_FROM_ZERO),
        EKL_REALS("owed", ekl_lag, owed, EKL_WITHIN(0, 0x1p62)),
        EKL_REALS("interval", ekl_lag, interval, EKL_WITHIN(1, EKL_LONGEST_INTERVAL)),
    };
    ekl_archive_enter(file, "lag");
    return EKL_ARCHIVE_TABLE(file, columns, &sim->lag, 1);
}

const ekl_method_steps ekl_link_flux = {.name = "link-flux",
                                        .features = EKL_HAS_RESOLVED | EKL_HAS_LINK_FLUXES,
                                        .fields = EKL_ALL_FIELDS,
                                        .adopt = adopt,
                                        .limit_step = ekl_step_limits_of,
                                        .find_forces = find_forces,
                                        .advance = advance,
                                        .archive = archive};
