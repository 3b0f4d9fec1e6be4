#include "support/electrodes.h"

#include <complex.h>

static const double DEBYE_LENGTH = 10 * NM;
static const ekl_face LOW = EKL_FACE_Z_LOW, HIGH = EKL_FACE_Z_HIGH;

static test_system cell_of(int debye_lengths, int resolution, double low, double high) {
    test_system system = water_column(2, debye_lengths * resolution, DEBYE_LENGTH / resolution);
    make_dense(&system);
    add_salt(&system, salt_for_debye_length(DEBYE_LENGTH));
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system.lattice, LOW, low));
    OK(ekl_surface_set_potential(system.lattice, HIGH, high));
    return system;
}

static double charge_density_of(const test_system *system) {
    return charge_on(system, LOW) / (system->spacing * system->spacing);
}

/* ---- Double layers ---- */

static double gouy_chapman(double potential, double z) {
    const double unit = 4 * WATER_THERMAL_VOLTAGE;
    return unit * atanh(tanh(potential / unit) * exp(-z / DEBYE_LENGTH));
}

/* The reservoir stands for the rest of the half-space, so it holds what is found at its place. */
void simulate_double_layer(double potential, int resolution, double *potential_error,
                           comparison *charge) {
    const double far = gouy_chapman(potential, 2 * DEBYE_LENGTH);
    const double salt = salt_for_debye_length(DEBYE_LENGTH),
                 excess = exp(far / WATER_THERMAL_VOLTAGE);
    test_system system = cell_of(2, resolution, potential, far);
    OK(ekl_face_set_ions(system.lattice, HIGH, EKL_IONS_RESERVOIR));
    OK(ekl_face_set_concentration(system.lattice, HIGH, system.cation, salt / excess));
    OK(ekl_face_set_concentration(system.lattice, HIGH, system.anion, salt * excess));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-4);

    double *errors = field_of(&system, EKL_FIELD_POTENTIAL);
    for (size_t i = 0; i < system.cells; i++)
        errors[i] -= gouy_chapman(potential, cell_centre(&system, i).z);
    *potential_error = largest_magnitude(errors, system.cells) / fabs(potential);
    const double unit = 2 * WATER_THERMAL_VOLTAGE;
    *charge = (comparison){charge_density_of(&system),
                           WATER_PERMITTIVITY * unit / DEBYE_LENGTH * sinh(potential / unit)};
    free(errors);
    destroy_system(&system);
}

static double least_of(const test_system *system, ekl_species *species) {
    double *c = concentration_of(system, species), least = INFINITY;
    for (size_t i = 0; i < system->cells; i++)
        least = c[i] >= least ? least : c[i];
    free(c);
    return least;
}

double least_concentration(double potential, int resolution, bool has_reservoir) {
    test_system system = cell_of(4, resolution, potential, 0);
    OK(ekl_face_set_ions(system.lattice, HIGH,
                         has_reservoir ? EKL_IONS_RESERVOIR : EKL_IONS_CLOSED));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double least = INFINITY;
    for (int i = 0; i < 100; i++) {
        OK(ekl_solver_run(system.solver, 0.5 * DEBYE_LENGTH * DEBYE_LENGTH / ION_DIFFUSIVITY));
        least =
            fmin(least, fmin(least_of(&system, system.cation), least_of(&system, system.anion)));
    }
    destroy_system(&system);
    return least / salt_for_debye_length(DEBYE_LENGTH);
}

/* ---- Blocking electrodes, in linear theory. Rates are in D / (Debye length)^2. ---- */

enum { HALF_GAP = 4 };
static const double WEAK_VOLTAGE = 1e-4;

static double unit_rate(void) {
    return ION_DIFFUSIVITY / (DEBYE_LENGTH * DEBYE_LENGTH);
}

/* The charge density for a voltage exp(s t). */
static double complex capacitance(double complex s) {
    const double complex k = csqrt(1 + s);
    return WATER_PERMITTIVITY / DEBYE_LENGTH * k * k /
           (2 * (ctanh(k * HALF_GAP) / k + s * HALF_GAP));
}

/* Minus its pole, which for a wide gap is 1 / RC. */
static double charging_rate(void) {
    double rate = 0;
    for (int i = 0; i < 50; i++)
        rate = tanh(sqrt(1 - rate) * HALF_GAP) / (sqrt(1 - rate) * HALF_GAP);
    return rate;
}

comparison simulate_charging(int resolution) {
    test_system system = cell_of(2 * HALF_GAP, resolution, WEAK_VOLTAGE, 0);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double rate = charging_rate() * unit_rate();
    double charges[3];
    for (int i = 0; i < 3; i++) {
        OK(ekl_solver_run(system.solver, 2 / rate));
        charges[i] = charge_on(&system, LOW);
    }
    const double decay = log((charges[1] - charges[0]) / (charges[2] - charges[1]));
    const comparison result = {decay / (time_of(&system) / 3), rate};
    destroy_system(&system);
    return result;
}

void simulate_alternating_charge(int resolution, comparison *amplitude, comparison *lag) {
    const double omega = charging_rate() * unit_rate();
    test_system system = cell_of(2 * HALF_GAP, resolution, 0, 0);
    OK(ekl_surface_set_alternating_potential(system.lattice, LOW, WEAK_VOLTAGE,
                                             omega / (2 * EKL_PI), EKL_PI / 2));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double charges[2], angles[2];
    for (int i = 0; i < 2; i++) {
        OK(ekl_solver_run(system.solver, (i == 0 ? 10 : EKL_PI / 2) / omega));
        charges[i] = charge_density_of(&system) / WEAK_VOLTAGE;
        angles[i] = omega * time_of(&system);
    }
    /* Each sample is the real part of C exp(i angle). */
    const double complex found =
        I * (charges[0] * cexp(-I * angles[1]) - charges[1] * cexp(-I * angles[0])) /
        sin(angles[1] - angles[0]);
    const double complex exact = capacitance(I * charging_rate());
    *amplitude = (comparison){cabs(found), cabs(exact)};
    *lag = (comparison){-carg(found), -carg(exact)};
    destroy_system(&system);
}

/* ---- Liquid junctions ---- */

/* In both, Henderson's assumption gives the same voltage as the steady state. */
const junction_case junction_cases[2] = {
    {"NaCl, 4 to 1 mM", {1.33e-9, 1.96e-9, 2.03e-9}, {4, 0, 4}, {1, 0, 1}},
    {"NaCl to KCl", {1.33e-9, 1.96e-9, 2.03e-9}, {2, 0, 2}, {0, 2, 2}}};

static const int junction_valences[3] = {1, 1, -1};

static double henderson(const junction_case *junction) {
    double drive = 0, left = 0, right = 0;
    for (int i = 0; i < 3; i++) {
        const double d = junction->diffusivities[i];
        drive += junction_valences[i] * d * (junction->right[i] - junction->left[i]);
        left += d * junction->left[i];
        right += d * junction->right[i];
    }
    return WATER_THERMAL_VOLTAGE * drive / (right - left) * log(left / right);
}

comparison simulate_junction(const junction_case *junction, int cells) {
    test_system system = water_column(2, cells, 10 * NM);
    make_dense(&system);
    set_reservoirs(&system, 2, EKL_FLOW_OPEN);
    set_faces(&system, 0, EKL_FLOW_NO_SLIP); /* or nothing would stop a flow once it has begun */
    for (int i = 0; i < 3; i++) {
        ekl_species *ion = NULL;
        OK(ekl_species_create(system.lattice, (const char *[]){"Na+", "K+", "Cl-"}[i],
                              junction_valences[i], junction->diffusivities[i],
                              (junction->left[i] + junction->right[i]) / 2, &ion));
        OK(ekl_face_set_concentration(system.lattice, LOW, ion, junction->left[i]));
        OK(ekl_face_set_concentration(system.lattice, HIGH, ion, junction->right[i]));
    }
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double voltages[2] = {-10e-3, 10e-3};
    double currents[2];
    for (int i = 0; i < 2; i++) {
        OK(ekl_surface_set_potential(system.lattice, HIGH, voltages[i]));
        settle(&system, 1e-3);
        currents[i] = current_of(&system, 2, 0);
    }
    double voltage =
        voltages[0] + (voltages[1] - voltages[0]) * currents[0] / (currents[0] - currents[1]);
    OK(ekl_surface_set_potential(system.lattice, HIGH, voltage));
    settle(&system, 1e-4);
    voltage -=
        current_of(&system, 2, 0) * (voltages[1] - voltages[0]) / (currents[1] - currents[0]);
    destroy_system(&system);
    return (comparison){voltage, henderson(junction)};
}

/* ---- Charged plates ---- */

/* The pressure is 2 eps (K kT / e)^2, where K tan(K gap / 2) = |sigma| e / (2 eps kT). */
static double langmuir(double gap, double surface_charge) {
    const double inverse_length =
        fabs(surface_charge) / (2 * WATER_PERMITTIVITY * WATER_THERMAL_VOLTAGE);
    double k = 1 / gap;
    for (int i = 0; i < 200; i++)
        k = 2 / gap * atan(inverse_length / k);
    return 2 * WATER_PERMITTIVITY * pow(k * WATER_THERMAL_VOLTAGE, 2);
}

comparison simulate_plate_pressure(int cells, double relative_permittivity) {
    const double gap = 16 * NM, surface_charge = -5e-3;
    const int thickness = relative_permittivity > 0 ? 2 : 0;
    test_system system = water_column(2, cells + 2 * thickness, gap / cells);
    make_dense(&system);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    int plates[2] = {LOW, HIGH};
    for (int i = 0; i < 2; i++) {
        if (thickness) {
            const int low = i * (cells + thickness);
            plates[i] = add_slab(&system, low, low + thickness);
            OK(ekl_wall_set_relative_permittivity(system.lattice, plates[i],
                                                  relative_permittivity));
        }
        OK(ekl_surface_set_charge_density(system.lattice, plates[i], surface_charge));
    }
    OK(ekl_species_create(system.lattice, "K+", 1, ION_DIFFUSIVITY, 0, &system.cation));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    settle(&system, 1e-4);
    const double pressure = force_on(&system, plates[1]).z / (system.spacing * system.spacing);
    destroy_system(&system);
    return (comparison){pressure, langmuir(gap, surface_charge)};
}
