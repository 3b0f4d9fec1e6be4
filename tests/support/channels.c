#include "support/channels.h"

/* ---- Poiseuille and Couette flow ---- */

const char *const channel_names[CHANNEL_KINDS] = {"Poiseuille, body force",
                                                  "Poiseuille, pressure drop", "Couette",
                                                  "Couette, open ends", "half channel, free slip"};

enum { LENGTH = 3 };
static const double GRADIENT = 1e11, LID_SPEED = 0.01, AMBIENT_PRESSURE = 1e5;

static bool slides(channel_kind kind) {
    return kind == SLIDING_FACE || kind == SLIDING_FACE_OPEN_ENDS;
}

static test_system channel(channel_kind kind, int cells, int across, int stream) {
    int shape[3] = {1, 1, 1};
    shape[across] = cells;
    shape[stream] = LENGTH;
    test_system system = water_box(shape[0], shape[1], shape[2], NM);
    ekl_lattice *lattice = system.lattice;
    set_faces(&system, across, EKL_FLOW_NO_SLIP);
    if (kind != BODY_FORCE && kind != SLIDING_FACE) {
        const double drop = slides(kind) ? 0 : GRADIENT * LENGTH * NM;
        set_faces(&system, stream, EKL_FLOW_OPEN);
        OK(ekl_face_set_pressure(lattice, 2 * stream, AMBIENT_PRESSURE + drop));
        OK(ekl_face_set_pressure(lattice, 2 * stream + 1, AMBIENT_PRESSURE));
    }
    if (slides(kind))
        OK(ekl_face_set_velocity(lattice, 2 * across + 1, along(stream, LID_SPEED).at));
    if (kind == HALF_CHANNEL) {
        OK(ekl_face_set_flow(lattice, 2 * across + 1, EKL_FLOW_FREE_SLIP));
        set_faces(&system, 3 - across - stream, EKL_FLOW_FREE_SLIP);
    }
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    if (kind == BODY_FORCE)
        OK(ekl_solver_set_body_force(system.solver, along(stream, GRADIENT).at));
    return system;
}

double channel_error(channel_kind kind, int cells, int across, int stream) {
    test_system system = channel(kind, cells, across, stream);
    settle(&system, 1e-9);
    const double width = cells * NM * (kind == HALF_CHANNEL ? 2 : 1);
    const double curvature = slides(kind) ? 0 : GRADIENT / WATER_VISCOSITY;
    const double shear = slides(kind) ? LID_SPEED / width : curvature * width / 2;
    double *velocity = field_of(&system, EKL_FIELD_VELOCITY), *exact = new_values(3 * system.cells);
    double flow_rate = 0;
    for (size_t i = 0; i < system.cells; i++) {
        const double y = cell_centre(&system, i).at[across];
        exact[3 * i + stream] = y * (shear - curvature * y / 2);
        flow_rate += exact[3 * i + stream] * NM * NM / LENGTH;
    }
    const double drag = WATER_VISCOSITY * shear * LENGTH * NM * NM;
    const double errors[] = {largest_difference(velocity, exact, 3 * system.cells) /
                                 largest_magnitude(exact, 3 * system.cells),
                             flow_rate_of(&system, stream, 0) / flow_rate - 1,
                             force_on(&system, 2 * across).at[stream] / drag - 1};
    free(velocity);
    free(exact);
    destroy_system(&system);
    return largest_magnitude(errors, COUNT(errors));
}

/* ---- Electro-osmosis ---- */

static const double SLIT_WIDTH = 32 * NM, FIELD = 1e6;

const slit_case slit_cases[3] = {
    {"no salt", -2e-3, 0, 1}, {"1:1 salt", -5e-3, 1, 1}, {"2:1 salt", -5e-3, 1, 2}};

slit_result simulate_slit_by(ekl_method method, slit_case slit, int cells, int across) {
    const double h = SLIT_WIDTH / cells;
    const int stream = (across + 1) % 3;
    test_system system = water_column(across, cells, h);
    make_dense(&system);
    set_faces(&system, across, EKL_FLOW_NO_SLIP);
    for (int face = 2 * across; face < 2 * across + 2; face++)
        OK(ekl_surface_set_charge_density(system.lattice, face, slit.surface_charge));
    OK(ekl_species_create(system.lattice, "cation", slit.valence, ION_DIFFUSIVITY, slit.salt,
                          &system.cation));
    OK(ekl_species_create(system.lattice, "anion", -1, ION_DIFFUSIVITY, slit.valence * slit.salt,
                          NULL));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, method);
    OK(ekl_solver_set_electric_field(system.solver, along(stream, FIELD).at));
    settle(&system, 1e-6);

    double *u = field_of(&system, EKL_FIELD_VELOCITY),
           *phi = field_of(&system, EKL_FIELD_POTENTIAL);
    const double at_wall = phi[0] + slit.surface_charge / WATER_PERMITTIVITY * h / 2;
    const slit_result result = {u[3 * (cells / 2) + stream], mean_flow_of(&system).at[stream],
                                at_wall - phi[cells / 2]};
    free(u);
    free(phi);
    destroy_system(&system);
    return result;
}

slit_result simulate_slit(slit_case slit, int cells, int across) {
    return simulate_slit_by(EKL_METHOD_LINK_FLUX, slit, cells, across);
}

slit_result slit_theory(slit_case slit, int cells) {
    ekl_electrolyte *salt = NULL;
    OK(ekl_electrolyte_create(WATER_TEMPERATURE, WATER_VISCOSITY, WATER_RELATIVE_PERMITTIVITY,
                              (int[]){slit.valence, -1},
                              (double[]){ION_DIFFUSIVITY, ION_DIFFUSIVITY},
                              (double[]){slit.salt, slit.valence * slit.salt}, 2, &salt));
    const double positions[] = {0, SLIT_WIDTH * (0.5 + 0.5 / cells)};
    double phi[2], u[2], mean = NAN;
    OK(ekl_theory_closed_slit(salt, 0, SLIT_WIDTH, slit.surface_charge, FIELD, positions, phi, u, 2,
                              &mean));
    ekl_electrolyte_destroy(salt);
    return (slit_result){u[1], mean, phi[0] - phi[1]};
}

/* Without salt, e phi / kT = 2 ln(1 - b r^2 / R^2), where b / (1 - b) = -sigma e R / (4 eps kT). */
void simulate_capillary(int radius, comparison *centre_velocity, comparison *flow_rate) {
    const double surface_charge = -2e-3, r = 16 * NM;
    test_system system = water_box(1, 2 * radius + 2, 2 * radius + 2, r / radius);
    make_dense(&system);
    ekl_shape *bore = NULL, *solid = NULL;
    OK(ekl_shape_create_cylinder(box_centre(&system).at, along(0, 1).at, r, INFINITY, &bore));
    OK(ekl_shape_create_complement(bore, &solid));
    OK(ekl_lattice_add_wall(system.lattice, solid, NULL));
    OK(ekl_shape_destroy(bore));
    OK(ekl_shape_destroy(solid));
    OK(ekl_surface_set_charge_density(system.lattice, EKL_FIRST_WALL, surface_charge));
    OK(ekl_species_create(system.lattice, "K+", 1, ION_DIFFUSIVITY, 0, &system.cation));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, along(0, FIELD).at));
    settle(&system, 1e-5);

    const double g = -surface_charge * r / (4 * WATER_PERMITTIVITY * WATER_THERMAL_VOLTAGE);
    const double b = g / (1 + g);
    const double scale = 2 * WATER_PERMITTIVITY * WATER_THERMAL_VOLTAGE * FIELD / WATER_VISCOSITY;
    double *u = field_of(&system, EKL_FIELD_VELOCITY);
    *centre_velocity = (comparison){largest_magnitude(u, 3 * system.cells), -scale * log1p(-b)};
    *flow_rate =
        (comparison){flow_rate_of(&system, 0, 0), scale * EKL_PI * r * r * (-log1p(-b) / b - 1)};
    free(u);
    destroy_system(&system);
}

/* The response to one drive, which is weak enough to be linear. */
static double pack_response(int side, double surface_charge, bool to_field) {
    static const double grains[][4] = {{4, 4, 4, 4.5}, {11, 9, 5, 4}, {6, 11, 12, 5}}; /* nm */
    const double field = 1e4, gradient = 1e10;
    test_system system = water_box(side, side, side, 16 * NM / side);
    make_dense(&system);
    add_salt(&system, salt_for_debye_length(4 * NM));
    for (int i = 0; i < COUNT(grains); i++) {
        const int wall =
            add_grain(&system, ekl_scale(NM, ekl_vec_from(grains[i])), grains[i][3] * NM);
        OK(ekl_surface_set_charge_density(system.lattice, wall, surface_charge));
    }
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, along(0, to_field ? field : 0).at));
    OK(ekl_solver_set_body_force(system.solver, along(0, to_field ? 0 : gradient).at));
    settle(&system, 1e-6);
    const double response =
        to_field ? flow_rate_of(&system, 0, 0) / field : current_of(&system, 0, 0) / gradient;
    destroy_system(&system);
    return response;
}

comparison simulate_reciprocity(int side, double surface_charge) {
    return (comparison){pack_response(side, surface_charge, false),
                        pack_response(side, surface_charge, true)};
}
