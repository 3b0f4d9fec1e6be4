/* The Table I step beside that of Ludwig, which runs the same system in lattice units.
 *
 * usage: ludwig COMMAND...    such as: ludwig mpirun -np 2 /path/to/Ludwig.exe
 * It works in a new folder under the current one, so the program's path must be absolute. */
#include "core/timer.h"
#include "support/compare.h"
#include "support/peer.h"
#include "support/systems.h"

#include <stdio.h>
#include <stdlib.h>

/* Only the last lap counts: Ludwig's Poisson iteration is slower while the double layer forms. */
enum { LAP = 100, LAPS = 4 };

static const char input[] =
    "N_cycles 400\ntimer_lap_report yes\ntimer_lap_report_freq 100\nfreq_statistics 1000\n"
    "freq_psi_resid 1000\ncolloid_io_freq 1000000\nconfig_at_end no\npsi_io_mode mpiio\n"
    "size 64_64_64\nviscosity 2.79\nviscosity_bulk 2.79\ntemperature 0.04\n"
    "free_energy fe_electro\nfe_force_method phi_gradmu_correction\n"
    "fd_advection_scheme_order 2\nelectric_e0 0.01_0.0_0.0\n"
    "colloid_init input_one\ncolloid_one_a0 4.0\ncolloid_one_ah 4.0\n"
    "colloid_one_r 32.0_32.0_32.0\ncolloid_one_q0 30.0\ncolloid_one_q1 0.0\n"
    "electrokinetics_z0 +1\nelectrokinetics_z1 -1\nelectrokinetics_d0 0.00622\n"
    "electrokinetics_d1 0.00622\nelectrokinetics_eunit 1.0\nelectrokinetics_epsilon 2.787888\n"
    "electrokinetics_init uniform\nelectrokinetics_init_rho_el 6.022e-4\n"
    "electrokinetics_solver_type sor\nelectrokinetics_solver_reltol 1e-4\n"
    "electrokinetics_solver_abstol 1e-15\nelectrokinetics_maxits 10000\n"
    "electrokinetics_multisteps 1\n";

/* The run takes minutes, so each lap is shown as it ends. */
static double step_of_lap(const char *name, double seconds) {
    printf("  A lap of %s took %.3f s.\n", name, seconds);
    fflush(stdout);
    return seconds / LAP;
}

static double time_ludwig(void *command) {
    return step_of_lap("Ludwig", number_from_run(command, "Lap time", ":"));
}

/* The same steps of a new run, so that neither is timed on memory that has lain idle. */
static double time_ekl(void *unused) {
    (void)unused;
    ekl_solver *solver = table_one(FREE_SPHERE);
    check(ekl_solver_step(solver, (LAPS - 1) * LAP));
    const double start = ekl_now();
    check(ekl_solver_step(solver, LAP));
    const double seconds = ekl_now() - start;
    ekl_solver_destroy(solver);
    return step_of_lap("ekl", seconds);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        puts("Skipped. Give the command that runs Ludwig: ludwig mpirun -np 2 /path/to/Ludwig.exe");
        return EXIT_SUCCESS;
    }
    char folder[] = "ludwig-XXXXXX";
    enter_new_folder(folder);
    write_text("input", input);
    const double ratio = compare((contender){"Ludwig", time_ludwig, argv + 1},
                                 (contender){"ekl", time_ekl, NULL}, 3);
    printf("The Table I step is %.1f times as fast as Ludwig's.\n", ratio);
    printf("Its log is in %s.\n", folder);
    return EXIT_SUCCESS;
}
