/* The table of boundaries in doc/methods.md. */
#include "support/trials.h"

static const double DENSITY = 2e-3, VOLTS = 0.01, HEIGHT = 3 * NM;

/* ---- Stopping and moving things ---- */

/* The share of its way that a sphere loses, which is pushed hard onto the floor from just above. */
static double hindrance(trial *t, double floor) {
    const double force = 5 * TRIAL_FORCE;
    add_pair(t, 5 * NM, floor + t->radius + 0.05 * NM);
    set_vector(t->pair[0], EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 0, -force));
    if (t->flavour == LANGEVIN || t->flavour == POINT_LB) { /* their contact is hard */
        ask(t, ekl_solver_set_time_step(solver_of(t), t->system.time_step / 10));
        OK(ekl_solver_set_contact_gap(solver_of(t), 0.1 * NM));
    }
    return drift(t).z / force;
}

static double no_slip_faces(trial *t) {
    bound_z(t, t->on ? EKL_FLOW_NO_SLIP : EKL_FLOW_PERIODIC);
    return hindrance(t, 0);
}

/* With a fluid, nothing holds back a flow along them. */
static double free_slip_faces(trial *t) {
    bound_z(t, t->on ? EKL_FLOW_FREE_SLIP : EKL_FLOW_PERIODIC);
    if (t->flavour == LANGEVIN)
        return hindrance(t, 0);
    OK(ekl_solver_set_body_force(solver_of(t), (double[]){1e13, 0, 0}));
    run(t);
    CLOSE(mean_flow_of(&t->system).x,
          1e13 * TRIAL_DURATION / solvent_of(&t->system, EKL_SOLVENT_DENSITY), 1e-9);
    return hindrance(t, 0);
}

static double sliding_face(trial *t) {
    const double speed = 0.5;
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_velocity(t->system.lattice, EKL_FACE_Z_HIGH, (double[]){t->on * speed, 0, 0}));
    run(t);
    return mean_flow_of(&t->system).x / (speed / 2);
}

static void open_reservoirs(trial *t, ekl_face_flow flow) {
    bound_z(t, flow);
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_face_set_ions(t->system.lattice, (ekl_face)face, EKL_IONS_RESERVOIR));
}

static double open_faces(trial *t) {
    const double pressure = 1e4;
    open_reservoirs(t, EKL_FLOW_OPEN);
    OK(ekl_face_set_pressure(t->system.lattice, EKL_FACE_Z_LOW, t->on * pressure));
    run(t);
    return mean_flow_of(&t->system).z * solvent_of(&t->system, EKL_SOLVENT_DENSITY) * TRIAL_Z * NM /
           (pressure * TRIAL_DURATION);
}

/* It fills the lowest layer of cells. */
static int add_floor(trial *t) {
    uint8_t solid[TRIAL_CELLS];
    int wall = 0;
    for (int i = 0; i < TRIAL_CELLS; i++)
        solid[i] = i % TRIAL_Z == 0;
    OK(ekl_lattice_add_voxel_wall(t->system.lattice, solid, TRIAL_CELLS, &wall));
    return wall;
}

static double voxel_wall(trial *t) {
    if (t->on)
        add_floor(t);
    return hindrance(t, NM);
}

static double shaped_wall(trial *t) {
    ekl_shape *rod;
    OK(ekl_shape_create_cylinder((double[]){0, 3 * NM, 0}, (double[]){1, 0, 0}, NM, INFINITY,
                                 &rod));
    if (t->on)
        OK(ekl_lattice_add_wall(t->system.lattice, rod, NULL));
    OK(ekl_shape_destroy(rod));
    return hindrance(t, NM);
}

/* ---- Charges and potentials ---- */

/* The field that a unit charge above the floor feels. */
static double field_felt(trial *t) {
    add_pair(t, 5 * NM, HEIGHT);
    charge_pair(t, 1);
    return load(t).z / EKL_ELEMENTARY_CHARGE;
}

static double surface_charge(trial *t) {
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_charge_density(t->system.lattice, EKL_FACE_Z_LOW, t->on * DENSITY));
    OK(ekl_surface_set_charge_density(t->system.lattice, EKL_FACE_Z_HIGH, -t->on * DENSITY));
    return field_felt(t) * TRIAL_PERMITTIVITY / DENSITY;
}

static double electrodes(trial *t) {
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(t->system.lattice, EKL_FACE_Z_LOW, t->on * VOLTS));
    OK(ekl_surface_set_potential(t->system.lattice, EKL_FACE_Z_HIGH, 0));
    return field_felt(t) * TRIAL_Z * NM / VOLTS;
}

/* It starts from zero, and is felt after a run. */
static double alternate(trial *t, int surface) {
    const double phase = 0.3, frequency = phase / (2 * EKL_PI * TRIAL_DURATION);
    OK(ekl_surface_set_potential(t->system.lattice, EKL_FACE_Z_HIGH, 0));
    OK(ekl_surface_set_alternating_potential(t->system.lattice, surface, t->on * VOLTS, frequency,
                                             0));
    field_felt(t);
    ask(t, ekl_solver_step(solver_of(t), 1));
    return load(t).z / EKL_ELEMENTARY_CHARGE * TRIAL_Z * NM /
           (VOLTS * phase * time_of(&t->system) / TRIAL_DURATION);
}

static double alternating_face(trial *t) {
    bound_z(t, EKL_FLOW_NO_SLIP);
    return alternate(t, EKL_FACE_Z_LOW);
}

static double alternating_wall(trial *t) {
    bound_z(t, EKL_FLOW_NO_SLIP);
    return alternate(t, add_floor(t));
}

/* One wave along x, with its crest below the first sphere. */
static double paint(trial *t, int surface, size_t length, double floor) {
    const double k = 2 * EKL_PI / (TRIAL_X * NM);
    double densities[TRIAL_CELLS];
    for (size_t i = 0; i < length; i++)
        densities[i] =
            t->on * DENSITY * sin(k * cell_centre(&t->system, i * (TRIAL_CELLS / length)).x);
    OK(ekl_surface_set_charge_pattern(t->system.lattice, surface, densities, length));
    return field_felt(t) * TRIAL_PERMITTIVITY / (DENSITY * exp(-k * (HEIGHT - floor)));
}

static double face_pattern(trial *t) {
    bound_z(t, EKL_FLOW_NO_SLIP);
    return paint(t, EKL_FACE_Z_LOW, (size_t)TRIAL_X * TRIAL_Y, 0);
}

static double wall_pattern(trial *t) {
    return paint(t, add_floor(t), TRIAL_CELLS, NM);
}

/* A charge is repelled by its image in a wall of low permittivity. */
static double wall_permittivity(trial *t) {
    OK(ekl_wall_set_relative_permittivity(t->system.lattice, add_floor(t),
                                          t->on ? 1 : WATER_RELATIVE_PERMITTIVITY));
    return field_felt(t) * 4 * EKL_PI * TRIAL_PERMITTIVITY * pow(2 * (HEIGHT - NM), 2) /
           EKL_ELEMENTARY_CHARGE;
}

/* ---- Reservoirs and chemistry ---- */

static double reservoir_voltage(trial *t) {
    open_reservoirs(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(t->system.lattice, EKL_FACE_Z_LOW, t->on * VOLTS));
    add_distant_pair(t);
    charge_pair(t, 1);
    return drift(t).z / EKL_ELEMENTARY_CHARGE * TRIAL_Z * NM / VOLTS;
}

/* In mol, over a run. */
static double cations_gained(trial *t) {
    solver_of(t);
    const double before = amount_of(t->system.cation);
    run(t);
    return amount_of(t->system.cation) - before;
}

static const double FACE_AREA = TRIAL_X * TRIAL_Y * NM * NM, FLUX = 0.1;

/* Against diffusion into a half-space. */
static double reservoir_concentration(trial *t) {
    need_salt(t);
    open_reservoirs(t, EKL_FLOW_NO_SLIP);
    for (int i = 0; i < 2; i++)
        OK(ekl_face_set_concentration(t->system.lattice, EKL_FACE_Z_LOW,
                                      i ? t->system.anion : t->system.cation, TRIAL_SALT + t->on));
    return cations_gained(t) / (2 * FACE_AREA * sqrt(ION_DIFFUSIVITY * TRIAL_DURATION / EKL_PI));
}

static double surface_flux(trial *t) {
    need_salt(t);
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_flux(t->system.lattice, EKL_FACE_Z_LOW, t->system.cation, t->on * FLUX));
    return cations_gained(t) / (FLUX * FACE_AREA * TRIAL_DURATION);
}

static double particle_flux(trial *t) {
    need_salt(t);
    add_distant_pair(t);
    OK(ekl_particles_set_flux(t->pair[0], t->system.cation, t->on * FLUX, 0, EKL_PI / 2));
    return cations_gained(t) / (FLUX * 2 * EKL_PI * pow(t->radius, 2) * TRIAL_DURATION);
}

/* Sparse sites start half full; in twice the salt, a further sixth of them bind an ion. */
static const double SITES = 1e13;

static double sites_filled(trial *t, double area) {
    for (int i = 0; i < 2; i++)
        OK(ekl_species_fill_concentration(i ? t->system.anion : t->system.cation,
                                          (1 + t->on) * TRIAL_SALT));
    OK(ekl_lattice_neutralize(t->system.lattice, t->system.cation));
    return -cations_gained(t) * EKL_AVOGADRO_CONSTANT / (SITES * area / 6);
}

static double surface_regulation(trial *t) {
    need_salt(t);
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_regulation(t->system.lattice, EKL_FACE_Z_LOW, t->system.cation, SITES, -1,
                                  TRIAL_SALT));
    return sites_filled(t, FACE_AREA);
}

static double particle_regulation(trial *t) {
    need_salt(t);
    add_distant_pair(t);
    OK(ekl_particles_set_regulation(t->pair[0], t->system.cation, SITES, -1, TRIAL_SALT));
    return sites_filled(t, 4 * EKL_PI * pow(t->radius, 2));
}

static const feature features[] = {
    {.name = "No-slip faces", no_slip_faces, ROUGHLY},
    {.name = "Free-slip faces", free_slip_faces, ROUGHLY},
    {.name = "Sliding faces", sliding_face, 2},
    {.name = "Open faces at a pressure", open_faces, 2},
    {.name = "Walls of voxels", voxel_wall, ROUGHLY},
    {.name = "Walls of shapes", shaped_wall, ROUGHLY},
    {.name = "`surface_charge`", surface_charge, ROUGHLY},
    {.name = "A fixed `potential`", electrodes, ROUGHLY},
    {.name = "`alternating_potential` on a face of a plain slit", alternating_face, ROUGHLY},
    {.name = "`alternating_potential` on a wall", alternating_wall, ROUGHLY},
    {.name = "A pattern of charge on a face of a plain slit", face_pattern, ROUGHLY},
    {.name = "A pattern of charge on a wall", wall_pattern, ROUGHLY},
    {.name = "A wall's permittivity", wall_permittivity, ROUGHLY},
    {.name = "A voltage between reservoirs", reservoir_voltage, ROUGHLY},
    {.name = "Reservoirs of unlike concentration", reservoir_concentration, 2, .needs_ions = true},
    {.name = "Fluxes from surfaces", surface_flux, EXACTLY, .needs_ions = true},
    {.name = "Fluxes from particles", particle_flux, EXACTLY, .needs_ions = true},
    {.name = "Charge regulation of surfaces", surface_regulation, 1.1, .needs_ions = true},
    {.name = "Charge regulation of particles", particle_regulation, 1.1, .needs_ions = true}};

START_TEST(each_cell_is_as_the_page_says) {
    check_cell(OF_BOUNDARIES, features, COUNT(features), _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_cell_is_as_the_page_says, 0, COUNT(features) * FLAVOURS);
}
