/* Channels, pores, electrodes and reservoirs. */
#include "support/electrodes.h"
#include "validation/validation.h"

static void report(comparison pair, double tolerance, const char *label, const char *variant) {
    report_close(pair.value, pair.reference, tolerance, "%s%s%s", variant, *variant ? ": " : "",
                 label);
}

VALIDATION(channel, "Poiseuille and Couette flow, 16 cells across, in all six orientations") {
    for (channel_kind kind = 0; kind < CHANNEL_KINDS; kind++) {
        double errors[6];
        for (int i = 0; i < 6; i++)
            errors[i] = channel_error(kind, 16, i / 2, (i / 2 + 1 + i % 2) % 3);
        report_at_most(largest_magnitude(errors, 6), 1e-6, "%s", channel_names[kind]);
    }
}

VALIDATION(slit, "Electro-osmosis in a closed slit, 64 cells across") {
    for (const slit_case *slit = slit_cases; slit != slit_cases + COUNT(slit_cases); slit++) {
        const slit_result exact = slit_theory(*slit, 64), coarse = simulate_slit(*slit, 32, 2);
        slit_result found = {0};
        EKL_EACH_AXIS (axis) {
            const char across = "xyz"[axis];
            found = simulate_slit(*slit, 64, axis);
            report_close(found.centre_velocity, exact.centre_velocity, 0.005,
                         "%s, %c: centre velocity (m/s)", slit->name, across);
            report_close(found.mean_velocity, exact.mean_velocity, 0.005,
                         "%s, %c: mean velocity (m/s)", slit->name, across);
            report_close(found.wall_potential, exact.wall_potential, 0.005,
                         "%s, %c: wall potential (V)", slit->name, across);
        }
        const double gain = (coarse.mean_velocity - exact.mean_velocity) /
                            (found.mean_velocity - exact.mean_velocity);
        report_close(log2(gain), 2, 0.05, "%s: order of convergence", slit->name);
    }
}

VALIDATION(capillary, "Electro-osmosis in a round capillary of radius 16 cells") {
    comparison centre, flow_rate;
    simulate_capillary(16, &centre, &flow_rate);
    report(centre, 0.02, "centre velocity (m/s)", "");
    report(flow_rate, 0.02, "flow rate (m^3/s)", "");
}

VALIDATION(reciprocity,
           "Streaming current against electro-osmosis in a sphere pack of 16^3 cells") {
    report(simulate_reciprocity(16, -3e-3), 0.01, "coefficient (m^4/V/s)", "-3 mC/m^2");
    report(simulate_reciprocity(16, -20e-3), 0.01, "coefficient (m^4/V/s)", "-20 mC/m^2");
}

VALIDATION(double_layer, "Gouy-Chapman layer at an electrode, 24 cells in a Debye length") {
    for (int millivolts = 25; millivolts <= 100; millivolts *= 2) {
        double error;
        comparison charge;
        simulate_double_layer(1e-3 * millivolts, 24, &error, &charge);
        report_at_most(error, 0.01, "%d mV: error of the potential", millivolts);
        report_close(charge.value, charge.reference, 0.01, "%d mV: charge (C/m^2)", millivolts);
    }
    for (int resolution = 1; resolution <= 16; resolution *= 4)
        report_at_most(-least_concentration(0.25, resolution, true), 0,
                       "250 mV, %d cells: minus least c / bulk", resolution);
}

VALIDATION(blocking_electrodes, "Two blocking electrodes, 8 Debye lengths or 64 cells apart") {
    comparison amplitude, lag;
    simulate_alternating_charge(8, &amplitude, &lag);
    report(simulate_charging(8), 0.02, "charging rate (1/s)", "");
    report(amplitude, 0.02, "AC capacitance (F/m^2)", "");
    report(lag, 0.02, "AC phase lag (rad)", "");
}

VALIDATION(junction, "Henderson's potential of a liquid junction, 48 cells long") {
    for (int i = 0; i < COUNT(junction_cases); i++)
        report(simulate_junction(&junction_cases[i], 48), 0.01, "potential (V)",
               junction_cases[i].name);
}

VALIDATION(plates, "Pressure between charged plates, 32 cells apart") {
    report(simulate_plate_pressure(32, 0), 0.01, "pressure (Pa)", "faces");
    report(simulate_plate_pressure(32, 2), 0.01, "pressure (Pa)", "dielectric walls");
}
