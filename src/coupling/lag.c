#include "coupling/lag.h"

#include "coupling/ions.h"
#include "coupling/time_step.h"

/* In cells: the farthest that anything is carried at once, if it has sped up while waiting. */
static const double LONGEST_SHIFT = 0.1;

/* The most steps that suit the solutes, and in which nothing moves farther than `shift` cells. */
static double most_steps(const ekl_simulation *sim, double shift) {
    const double speed = ekl_top_speed(sim) / ekl_unit_velocity(sim->units);
    return 1 / fmax(fmax(sim->units.time * sim->lag.rate, speed / shift), 1 / EKL_LONGEST_INTERVAL);
}

/* Contact is worked out for a single step, so particles next to anything cannot wait. The interval
 * is odd, so that what alternates from step to step does not pass for a flow. */
static double choose_interval(const ekl_simulation *sim) {
    if (sim->lag.share == 0 || ekl_comm_any(sim->grid.comm, sim->near_field.gaps.count > 0))
        return 1;
    const double most = sim->lag.share * most_steps(sim, EKL_ACCURATE_SPEED);
    return fmax(2 * floor((most - 1) / 2) + 1, 1);
}

bool ekl_lag_take_forces(ekl_simulation *sim) {
    const bool are_kept = sim->lag.keeps_forces;
    sim->lag.keeps_forces = false;
    return are_kept;
}

void ekl_lag_interrupt(ekl_simulation *sim) {
    sim->lag.keeps_forces = false;
    if (!sim->lattice->is_resuming)
        sim->lag.interval = 1;
}

void ekl_lag_wait(ekl_simulation *sim) {
    sim->lag.owed++;
    sim->lag.interval = choose_interval(sim);
    sim->lag.keeps_forces = true;
}

double ekl_lag_catch_up(ekl_simulation *sim) {
    ekl_lag *lag = &sim->lag;
    lag->interval = choose_interval(sim);
    if (lag->owed == 0)
        return 1;
    const double most = fmin(most_steps(sim, LONGEST_SHIFT), ekl_ions_longest_span(sim));
    const double paid = fmin(lag->owed, fmax(most - 1, 0));
    lag->owed -= paid;
    return 1 + paid;
}
