/* The table of ions and driving in doc/methods.md. */
#include "support/trials.h"

static const double FIELD = 3e6, APART = 3.4 * NM, DEBYE_LENGTH = 3.04 * NM;

static void fill_salt(trial *t, double concentration) {
    need_salt(t);
    OK(ekl_species_fill_concentration(t->system.cation, concentration));
    OK(ekl_species_fill_concentration(t->system.anion, concentration));
}

static void hold_charged_pair(trial *t) {
    add_pair(t, APART, 4 * NM);
    charge_pair(t, 1);
    for (int i = 0; i < 2; i++)
        set_scalar(t->pair[i], EKL_PARTICLE_FIXED, 1);
}

/* Over what two point charges gain when the Debye length is halved. */
static double repulsion(trial *t) {
    const double x = APART / DEBYE_LENGTH;
    const double coulomb =
        pow(EKL_ELEMENTARY_CHARGE / APART, 2) / (4 * EKL_PI * TRIAL_PERMITTIVITY);
    let_settle(t);
    return load(t).x / coulomb / ((1 + 2 * x) * exp(-2 * x) - (1 + x) * exp(-x));
}

static double salt(trial *t) {
    fill_salt(t, (1 + 3 * t->on) * TRIAL_SALT);
    hold_charged_pair(t);
    return repulsion(t);
}

static double given_debye_length(trial *t) {
    hold_charged_pair(t);
    ask(t, ekl_solver_set_debye_length(solver_of(t), DEBYE_LENGTH / (1 + t->on)));
    return repulsion(t);
}

/* A 2:1 salt has three times the ionic strength. */
static double mixture(trial *t) {
    need_salt(t);
    OK(ekl_species_create(t->system.lattice, "Ca2+", 2, 1e-9, t->on * TRIAL_SALT, NULL));
    OK(ekl_species_create(t->system.lattice, "NO3-", -1, 2e-9, 2 * t->on * TRIAL_SALT, NULL));
    run(t);
    return pow(DEBYE_LENGTH / diagnostic_of(&t->system, EKL_DIAGNOSTIC_DEBYE_LENGTH), 2) / 3;
}

static double counter_ions(trial *t) {
    fill_salt(t, 0);
    add_distant_pair(t);
    charge_spheres(&t->system, t->on);
    run(t);
    return amount_of(t->system.anion) * EKL_AVOGADRO_CONSTANT;
}

/* A wave of salt decays by diffusion. */
static double profile(trial *t) {
    const double k = 2 * EKL_PI / (TRIAL_X * NM);
    double c[TRIAL_CELLS];
    need_salt(t);
    for (size_t i = 0; i < TRIAL_CELLS; i++)
        c[i] = TRIAL_SALT + t->on * cos(k * (cell_centre(&t->system, i).x - NM / 2));
    for (int i = 0; i < 2 * t->on; i++)
        OK(ekl_species_set_concentration(i ? t->system.anion : t->system.cation, c, TRIAL_CELLS));
    run(t);
    OK(ekl_species_get_concentration(t->system.cation, c, TRIAL_CELLS));
    return (TRIAL_SALT + t->on - c[0]) / -expm1(-ION_DIFFUSIVITY * k * k * TRIAL_DURATION);
}

static double steady_field(trial *t) {
    add_distant_pair(t);
    charge_pair(t, 1);
    ask(t, ekl_solver_set_electric_field(solver_of(t), (double[]){0, t->on * FIELD, 0}));
    return drift(t).y / (EKL_ELEMENTARY_CHARGE * FIELD);
}

/* It starts from zero, and its mean over the run is about half its phase at the end. */
static double alternating_field(trial *t) {
    const double phase = 0.5, frequency = phase / (2 * EKL_PI * TRIAL_DURATION);
    add_distant_pair(t);
    charge_pair(t, 1);
    ask(t, ekl_solver_set_alternating_field(solver_of(t), (double[]){0, t->on * FIELD, 0},
                                            frequency, 0));
    return drift(t).y / (EKL_ELEMENTARY_CHARGE * FIELD * phase / 2);
}

/* Between opposite faces the flow is a shear, here over Smoluchowski's slip. */
static double osmosis(trial *t, double zeta) {
    double u[TRIAL_X][TRIAL_Y][TRIAL_Z][3];
    ask(t, ekl_solver_set_electric_field(solver_of(t), (double[]){t->on * FIELD, 0, 0}));
    let_settle(t);
    ask(t, ekl_solver_get_field(solver_of(t), EKL_FIELD_VELOCITY, ***u, 3 * (size_t)TRIAL_CELLS));
    const double x = 0.5 * TRIAL_Z * NM / DEBYE_LENGTH, z = 0.625; /* from the middle, at cell 1 */
    return -u[0][0][1][0] * WATER_VISCOSITY / (TRIAL_PERMITTIVITY * zeta * FIELD) /
           (z - sinh(x * z) / sinh(x));
}

static double osmosis_by_charge(trial *t) {
    const double density = 2e-3;
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_charge_density(t->system.lattice, EKL_FACE_Z_LOW, density));
    OK(ekl_surface_set_charge_density(t->system.lattice, EKL_FACE_Z_HIGH, -density));
    return osmosis(t, density * DEBYE_LENGTH / TRIAL_PERMITTIVITY);
}

static double osmosis_by_potential(trial *t) {
    const double zeta = 0.01;
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(t->system.lattice, EKL_FACE_Z_LOW, zeta));
    OK(ekl_surface_set_potential(t->system.lattice, EKL_FACE_Z_HIGH, -zeta));
    return osmosis(t, zeta);
}

static double body_force(trial *t) {
    const double density = 1e13;
    bound_z(t, EKL_FLOW_NO_SLIP);
    ask(t, ekl_solver_set_body_force(solver_of(t), (double[]){t->on * density, 0, 0}));
    run(t);
    return mean_flow_of(&t->system).x * 12 * WATER_VISCOSITY / (density * pow(TRIAL_Z * NM, 2));
}

/* A quarter of the way along z, the wave is at its crest. */
static double imposed_shear(trial *t) {
    const double speed = 0.5, waves[9] = {[3 * 1 + 2] = t->on * speed};
    add_pair(t, 5 * NM, TRIAL_Z * NM / 4);
    ask(t, ekl_solver_set_imposed_flow(solver_of(t), EKL_IMPOSED_WAVES, waves, 9));
    return drift(t).y / (6 * EKL_PI * WATER_VISCOSITY * t->radius * speed);
}

static const feature features[] = {
    {.name = "Screening by species", salt, ROUGHLY, .needs_ions = true},
    {.name = "A given `debye_length`", given_debye_length, ROUGHLY, .needs_ions = true},
    {.name = "Mixed and multivalent salts", mixture, 1.01, .needs_ions = true},
    {.name = "Counter-ions without salt", counter_ions, EXACTLY, .needs_ions = true},
    {.name = "Concentrations given by cell", profile, 1.1, "bulk_concentration", true},
    {.name = "`electric_field`", steady_field, ROUGHLY},
    {.name = "`alternating_field`", alternating_field, ROUGHLY},
    {.name = "Electro-osmosis along a `surface_charge`", osmosis_by_charge, 2, .needs_ions = true},
    {.name = "A field along a surface with a `potential`", osmosis_by_potential, 2, "fixed zeta"},
    {.name = "`body_force` in a channel", body_force, 2},
    {.name = "Imposed shear in a periodic box", imposed_shear, 1.2}};

START_TEST(each_cell_is_as_the_page_says) {
    check_cell(OF_IONS, features, COUNT(features), _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_cell_is_as_the_page_says, 0, COUNT(features) * FLAVOURS);
}
