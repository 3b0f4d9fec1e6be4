/* The methods with ions in equilibrium. The sizes are those of Bartuschat and Ruede. */
#include "validation/validation.h"

#include "support/layers.h"

static const double PAPER_DEBYE_LENGTH = 15.08;
static const char *const given[] = {"ζ", "charge"};
static const char *const fields[] = {"insulating", "uniform"};

VALIDATION(layers_potential, "Potential round a sphere of 12 cells") {
    for (int gives_charge = 0; gives_charge < 2; gives_charge++) {
        const layer_case spec = {
            EKL_METHOD_DEBYE_HUCKEL, .side = 128,   .radius = 12,
            .debye_length = 13.49,   .zeta = -0.01, .gives_charge = gives_charge};
        report_at_most(potential_error(spec), 0.01, "largest error over ζ, %s given",
                       given[gives_charge]);
    }
}

/* Divalent counter-ions at 100 mV shorten the Debye length 40 times, so they get a finer grid. */
VALIDATION(layers_charge, "Charge against zeta potential, by the nonlinear law") {
    static const struct {
        const salt *salt;
        double zeta, refinement;
    } cases[] = {{&potassium_chloride, 0.025, 1}, {&potassium_chloride, 0.05, 1},
                 {&potassium_chloride, 0.1, 1},   {&calcium_chloride, 0.1, 1},
                 {&calcium_chloride, -0.05, 1},   {&calcium_chloride, -0.1, 2},
                 {&mixed_salts, -0.1, 1},         {&mixed_salts, 0.1, 2}};
    for (int i = 0; i < COUNT(cases); i++) {
        const double scale = cases[i].refinement;
        const layer_case spec = {EKL_METHOD_POISSON_BOLTZMANN,   .salt = cases[i].salt,
                                 .side = 64 + (int)(32 * scale), .radius = 12 * scale,
                                 .debye_length = 13.49 * scale,  .zeta = cases[i].zeta};
        report_close(charge_ratio(spec), 1, 0.02, "over the radial solution, R = %g, %s at %+g mV",
                     spec.radius, spec.salt->name, 1e3 * spec.zeta);
    }
}

/* The references are from the linear response in a spherical cell of the box's volume. */
static void report_speeds(double radius, double debye_length, double insulating, double uniform) {
    const layer_case spec = {EKL_METHOD_DEBYE_HUCKEL, .side = 128, .radius = radius,
                             .debye_length = debye_length, .zeta = 0.001};
    test_system system = start_lone_sphere(spec, 1e6);
    for (ekl_applied_field kind = 0; kind <= EKL_APPLIED_FIELD_UNIFORM; kind++) {
        OK(ekl_solver_set_applied_field(system.solver, kind));
        if (radius == 12 && kind == EKL_APPLIED_FIELD_UNIFORM)
            headline(BARTUSCHAT, "Speed of their largest sphere, over Hückel's");
        report_close(steady_speed(&system, spec), kind ? uniform : insulating,
                     radius > 4 ? 0.015 : 0.025, "over Hückel's, R = %g, κR = %.3g, %s", radius,
                     radius / debye_length, fields[kind]);
    }
    destroy_system(&system);
}

VALIDATION(layers_speed_04, "Speed of a sphere of 4 cells in a box of 128") {
    report_speeds(4, PAPER_DEBYE_LENGTH, 0.9963, 0.9931);
}

VALIDATION(layers_speed_06, "The same, 6 cells") {
    report_speeds(6, PAPER_DEBYE_LENGTH, 0.9948, 0.9886);
}

VALIDATION(layers_speed_08, "The same, 8 cells") {
    report_speeds(8, PAPER_DEBYE_LENGTH, 0.9930, 0.9833);
}

VALIDATION(layers_speed_12, "The same, 12 cells") {
    report_speeds(12, PAPER_DEBYE_LENGTH, 0.9878, 0.9705);
}

VALIDATION(layers_speed_16, "The same, 16 cells with a thin layer") {
    report_speeds(16, 4, 1.1193, 0.9923);
}

static layer_case papers_sphere(double radius, ekl_applied_field kind) {
    return (layer_case){EKL_METHOD_DEBYE_HUCKEL,
                        kind,
                        .side = (int)(4 * radius) + 16,
                        .radius = radius,
                        .debye_length = PAPER_DEBYE_LENGTH,
                        .zeta = 0.01};
}

VALIDATION(layers_ripple, "Ripple in the speed, against the paper's Table 8") {
    static const double radii[] = {4, 6, 8, 12}, papers[] = {2.52, 1.52, 0.83, 0.29};
    for (int i = 0; i < COUNT(radii); i++) {
        const layer_case spec = papers_sphere(radii[i], EKL_APPLIED_FIELD_UNIFORM);
        report_at_most(100 * measure_layer_glide(spec, 0.02).ripple, papers[i],
                       "ripple (%%), R = %g", radii[i]);
    }
}

VALIDATION(layers_lag, "What keeping the layers for some steps does to the speed") {
    const layer_case spec = papers_sphere(4, EKL_APPLIED_FIELD_INSULATING);
    const double without = measure_layer_glide(spec, 0).speed;
    report_close(measure_layer_glide(spec, 0.02).speed, without, 0.001, "speed, lag of 0.02");
    report_close(measure_layer_glide(spec, 0.1).speed, without, 0.005, "speed, lag of 0.1");
}

VALIDATION(layers_link_flux, "The insulating field against link-flux, at a small zeta potential") {
    for (int gives_charge = 0; gives_charge < 2; gives_charge++) {
        layer_case spec = {EKL_METHOD_LINK_FLUX, .side = 48,    .radius = 8,
                           .debye_length = 4,    .zeta = 0.002, .gives_charge = gives_charge};
        const double transported = measure_speed(spec);
        spec.method = EKL_METHOD_DEBYE_HUCKEL;
        report_close(measure_speed(spec), transported, 0.02,
                     "speed over Hückel's, R = 8, κR = 2, %s given", given[gives_charge]);
    }
    layer_case pore = {EKL_METHOD_LINK_FLUX, .side = 20,     .radius = 6,
                       .debye_length = 4,    .zeta = -0.001, .gives_charge = true};
    const double transported = flow_through_pore(pore);
    pore.method = EKL_METHOD_DEBYE_HUCKEL;
    report_close(flow_through_pore(pore), transported, 0.02, "flow through a pore (m³/s)");
}

VALIDATION(layers_repulsion, "Two spheres at a gap of two Debye lengths") {
    for (int i = 0; i < 4; i++) {
        const layer_case spec = {EKL_METHOD_DEBYE_HUCKEL,
                                 .side = 96,
                                 .radius = 6,
                                 .debye_length = PAPER_DEBYE_LENGTH,
                                 .zeta = 0.01,
                                 .gives_charge = i / 2};
        report_close(repulsion_ratio(spec, i % 2 ? ekl_vec(0.8, 0.48, 0.36) : ekl_vec(1, 0, 0)), 1,
                     0.05, "over linear superposition, R = 6, κR = 0.4, %s given, %s", given[i / 2],
                     i % 2 ? "oblique" : "along x");
    }
}

VALIDATION(layers_slit, "Electro-osmosis in a slit that is open to a bulk") {
    for (int i = 0; i < 4; i++) {
        const layer_case spec = {EKL_METHOD_POISSON_BOLTZMANN,
                                 .salt = i / 2 ? &calcium_chloride : &potassium_chloride,
                                 .side = 64,
                                 .debye_length = 16,
                                 .zeta = -0.05,
                                 .gives_charge = i % 2};
        report_at_most(slit_error(spec, false), 0.01,
                       "largest error over the top speed, %s at -50 mV, %s given", spec.salt->name,
                       given[i % 2]);
    }
}
