/* Langevin dynamics. doc/validation.md describes each case. */
#include "validation/validation.h"

#include "support/points.h"

VALIDATION(langevin_free, "Temperature and diffusion, from the inertial to the overdamped limit") {
    for (int power = -2; power <= 2; power++) {
        const double relaxation = pow(10, power);
        const free_motion found = measure_free_motion(relaxation, 5000, power < -1 ? 20 : 100);
        report_close(found.temperature, 1, 0.01, "temperature over T, gamma dt / m = %g",
                     relaxation);
        report_close(found.diffusion, 1, 0.01, "diffusion over exact, gamma dt / m = %g",
                     relaxation);
    }
}

VALIDATION(langevin_boltzmann, "A dilute g(r) against the Boltzmann factor") {
    report_at_most(boltzmann_deviation(false, 4000, 1000, 18), 0.03,
                   "largest difference, overdamped");
    report_at_most(boltzmann_deviation(true, 4000, 1000, 18), 0.03, "largest difference, inertial");
}

/* How far g(r) dips below one after its first peak. A gas has no such dip. */
static double first_dip(double chi) {
    enum { BINS = 25, ROUNDS = 100 };
    const double radius = 100 * NM, xi = 2.473, spacing = xi / chi + 2;
    test_system system = random_suspension(1000, radius, 4 * EKL_PI / 3 / pow(spacing, 3), 0.05, 0);
    OK(ekl_solver_set_debye_length(system.solver, 100 * NM));
    OK(ekl_solver_set_hamaker(system.solver, HAMAKER));
    OK(ekl_solver_equilibrate(system.solver, 2000, 0));
    double values[BINS], least = 1, peak = 0;
    average_radial_distribution(&system, 2.5 * spacing * radius, ROUNDS, 20, values, BINS);
    for (int bin = 0; bin < BINS; bin++) {
        peak = fmax(peak, values[bin]);
        least = peak > 1 ? fmin(least, values[bin]) : least;
    }
    destroy_system(&system);
    return 1 - least;
}

VALIDATION(langevin_order, "g(r) turns from gas-like to liquid-like near chi = 0.5") {
    report_at_most(first_dip(0.2), 0.05, "dip after the first peak, chi = 0.2");
    report_at_most(first_dip(0.3), 0.1, "dip after the first peak, chi = 0.3");
    report_at_most(1 - first_dip(0.5), 0.9, "first minimum, chi = 0.5");
    report_at_most(1 - first_dip(0.7), 0.7, "first minimum, chi = 0.7");
}

VALIDATION(langevin_aggregation,
           "R = 600 nm at a Debye length of 5 nm stays stable as it aggregates") {
    enum { SPHERES = 64, ROUNDS = 2000 };
    const double radius = 600 * NM, edges[] = {-INFINITY, 10 * NM, 100 * NM};
    test_system system = random_suspension(SPHERES, radius, 0.1, 0.05, 100 * NM);
    OK(ekl_solver_set_debye_length(system.solver, 5 * NM));
    OK(ekl_solver_set_hamaker(system.solver, HAMAKER));
    double temperature = 0, crushed = 0, shares[2];
    for (int round = 0; round < ROUNDS; round++) {
        ekl_snapshot *snapshot;
        OK(ekl_solver_step(system.solver, 400));
        OK(ekl_snapshot_take(system.lattice, NULL, &snapshot));
        OK(ekl_snapshot_nearest_gap_histogram(snapshot, edges, shares, 2));
        ekl_snapshot_destroy(snapshot);
        crushed = fmax(crushed, shares[0]);
        temperature += temperature_of(&system, radius, SPHERES) / ROUNDS;
    }
    report_at_most(1 - shares[1], 0.5,
                   "share with no other within 100 nm, after %.2g s (1 at first)",
                   time_of(&system));
    report_at_most(crushed, 0, "largest share with a gap below 10 nm");
    report_close(temperature, 1, 0.01, "temperature over T");
    destroy_system(&system);
}
