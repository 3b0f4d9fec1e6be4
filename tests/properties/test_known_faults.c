/* Faults that users of other codes have met, tried on every method that could have them. Those of
 * units, order, leaks and momentum are in test_random_systems.c. */
#include "support/blueprints.h"
#include "support/scratch_files.h"

#define THERMAL_ENERGY (EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE)

static void assert_alike(readings found, readings expected, double tolerance, flavour f) {
    assert_readings_agree(&found, &expected, tolerance, flavour_names[f]);
    free_readings(&found), free_readings(&expected);
}

/* Two opposite charges in salt, of which the first is pulled. */
static blueprint pair_for(flavour f) {
    const double radius = is_resolved(f) ? 1.7 : 1, charge = EKL_ELEMENTARY_CHARGE;
    return (blueprint){
        .flavour = f,
        .shape = {8, 9, 10},
        .closed_axis = NO_AXIS,
        .solute_count = takes_species(f) ? 2 : 0,
        .solutes = {{1, 2e-9, 10}, {-1, 1e-9, 10}},
        .sphere_count = 2,
        .spheres = {{ekl_vec(4, 4, 5), ekl_vec(2e-11, -1e-11, 3e-11), .radius = radius, charge},
                    {ekl_vec(6.3, 6.9, 7.1), .radius = radius, -charge}},
        .field = f == POINT_LB ? ekl_vec(0, 0, 0) : ekl_vec(1e6, 2e6, -1e6)};
}

/* ---- The time step ---- */

static const double DURATION = 4e-10;

static readings first_sphere_after(flavour f, double time_step) {
    const blueprint plan = pair_for(f);
    test_system system = build(&plan, (viewpoint){0}, NULL);
    OK(ekl_solver_set_time_step(system.solver, time_step));
    OK(ekl_solver_run(system.solver, DURATION));
    CLOSE(time_of(&system), DURATION, 1e-12);
    ekl_particles *first;
    OK(ekl_lattice_get_particle_set(system.lattice, 0, &first));
    readings found = {0};
    ekl_vec_to(
        ekl_sub(vector_of(first, EKL_PARTICLE_POSITION), ekl_scale(NM, plan.spheres[0].position)),
        add_reading(&found, "displacement", 3, 0));
    destroy_system(&system);
    return found;
}

/* A sphere may start a step or two late. langevin is tested with its noise, below. */
START_TEST(a_shorter_time_step_gives_the_same_course) {
    const flavour f = (flavour)(_i + (_i >= LANGEVIN));
    const double step = 1e-11;
    assert_alike(first_sphere_after(f, step / 2), first_sphere_after(f, step), 2 * step / DURATION,
                 f);
}
END_TEST

/* ---- Corners ---- */

static readings run_with_first_at(flavour f, const int shift[3], ekl_vec3 offset) {
    const blueprint plan = pair_for(f);
    const viewpoint view = {.shift = {shift[0], shift[1], shift[2]}};
    test_system system = build(&plan, view, NULL);
    ekl_particles *first;
    OK(ekl_lattice_get_particle_set(system.lattice, 0, &first));
    set_vector(first, EKL_PARTICLE_POSITION,
               ekl_add(vector_of(first, EKL_PARTICLE_POSITION), offset));
    OK(ekl_solver_step(system.solver, 3));
    const readings found = observe(&system, &plan, view);
    destroy_system(&system);
    return found;
}

START_TEST(a_corner_of_the_box_is_like_any_other_place) {
    static const struct {
        int shift[3];
        ekl_vec3 offset;
    } corners[] = {{{-4, -4, -5}, {{0, 0, 0}}},
                   {{-4, -4, -5}, {{-1e-25, -1e-25, -1e-25}}},
                   {{4, 5, 5}, {{0, 0, 0}}},
                   {{-4, 5, -1205}, {{1e-25, 0, 0}}}};
    const flavour f = (flavour)_i;
    readings middle = run_with_first_at(f, (int[3]){0}, ekl_vec(0, 0, 0));
    for (int i = 0; i < COUNT(corners); i++) {
        readings corner = run_with_first_at(f, corners[i].shift, corners[i].offset);
        assert_readings_agree(&corner, &middle, 1e-6, flavour_names[f]);
        free_readings(&corner);
    }
    free_readings(&middle);
}
END_TEST

/* ---- Walls ---- */

static void add_voxel(const test_system *system) {
    uint8_t *solid = (uint8_t *)new_values(system->cells);
    solid[0] = 1;
    OK(ekl_lattice_add_voxel_wall(system->lattice, solid, system->cells, NULL));
    free(solid);
}

START_TEST(a_new_wall_keeps_the_concentrations) {
    const blueprint plan = pair_for(_i > POINT_LB ? IONIC_GGEM : (flavour)_i);
    test_system system = build(&plan, (viewpoint){0}, NULL);
    ekl_particles *set; /* held, or a cloud in equilibrium would be a step behind them */
    for (size_t i = 0; ekl_lattice_get_particle_set(system.lattice, i, &set) == EKL_OK; i++)
        set_scalar(set, EKL_PARTICLE_FIXED, 1);
    OK(ekl_solver_step(system.solver, 2));
    double *before = concentration_of(&system, system.anion);
    add_voxel(&system);
    double *after = concentration_of(&system, system.anion);
    AT_MOST(largest_difference(before + 1, after + 1, system.cells - 1), 1e-12);
    ck_assert(before[0] > 0 && after[0] == 0);
    free(before), free(after);
    destroy_system(&system);
}
END_TEST

START_TEST(a_restart_keeps_the_walls) {
    blueprint plan = pair_for((flavour)_i);
    plan.shape[0] = 9;
    plan.grain_centre = ekl_vec(1.2, 1.9, 2.7);
    plan.grain_radius = 1.2;
    plan.options[0] = is_ggem(plan.flavour); /* the quicker kernel */
    test_system system = build(&plan, (viewpoint){0}, NULL);
    ekl_solver *loaded;
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_save(system.solver, "run.ekl"));
    OK(ekl_solver_load("run.ekl", &loaded));
    OK(ekl_solver_step(system.solver, 1));
    OK(ekl_solver_step(loaded, 1));
    assert_alike(read_everything(loaded), read_everything(system.solver), 0, plan.flavour);
    OK(ekl_solver_destroy(loaded));
    destroy_system(&system);
}
END_TEST

/* The spheres are a fraction of a cell from each other and from a face. */
START_TEST(uniform_salt_pushes_nothing) {
    test_system system = water_box(10, 6, 8, NM);
    add_salt(&system, 40);
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_face_set_flow(system.lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
    OK(ekl_particles_create(system.lattice, 2,
                            (double[]){3.3 * NM, 3 * NM, 1.7 * NM, 6.6 * NM, 3.2 * NM, 1.9 * NM},
                            1.4 * NM, &system.spheres));
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    start_solver(&system, method_of((flavour)_i));
    for (int i = 0; i < 2; i++) /* mapping the spheres has changed it by what the grid drops */
        OK(ekl_species_fill_concentration(i ? system.anion : system.cation, 40));
    OK(ekl_solver_step(system.solver, 3));
    double forces[9];
    OK(ekl_particles_get(system.spheres, EKL_PARTICLE_FORCE, forces, 6));
    OK(ekl_solver_get_surface_force(system.solver, EKL_FACE_Z_LOW, forces + 6));
    const double on_one_cell = 2 * 40 * EKL_AVOGADRO_CONSTANT * THERMAL_ENERGY * NM * NM;
    AT_MOST(largest_magnitude(forces, 9) / on_one_cell, 1e-10);
    destroy_system(&system);
}
END_TEST

/* ---- Noise ---- */

enum { CROWD = 200, MOVES = 6, ALL_MOVES = MOVES * CROWD * 3 };

typedef struct {
    double at[MOVES][CROWD * 3];
} moves;

/* Of beads too far apart to collide, in units of their free diffusion's spread. */
static void record_moves(flavour f, uint64_t seed, double time_step, double force, moves *found) {
    const double radius = NM, mobility = 1 / (6 * EKL_PI * WATER_VISCOSITY * radius);
    test_system system = water_box(12, 12, 12, 20 * NM);
    OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_DENSITY, 1)); /* no inertia */
    OK(ekl_particles_create_random(system.lattice, CROWD, &radius, 1, 10 * NM, 1, &system.spheres));
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(force, 0, 0));
    system.time_step = time_step;
    OK(start_flavour(&system, f));
    OK(ekl_solver_set_seed(system.solver, seed));
    if (is_ggem(f))
        OK(ekl_solver_set_brownian(system.solver, 1));
    for (int move = 0; move < MOVES; move++) {
        double before[CROWD * 3], *after = found->at[move];
        OK(ekl_particles_get(system.spheres, EKL_PARTICLE_POSITION, before, COUNT(before)));
        OK(ekl_solver_step(system.solver, 1));
        OK(ekl_particles_get(system.spheres, EKL_PARTICLE_POSITION, after, COUNT(before)));
        for (int i = 0; i < COUNT(before); i++)
            after[i] = (after[i] - before[i]) / sqrt(2 * THERMAL_ENERGY * mobility * time_step);
    }
    destroy_system(&system);
}

static double mean_product(const moves *a, const moves *b, int shift) {
    const double *first = (const double *)a, *second = (const double *)b;
    double sum = 0;
    for (int i = 0; i < ALL_MOVES; i++)
        sum += first[i] * second[(i + shift + ALL_MOVES) % ALL_MOVES];
    return sum / ALL_MOVES;
}

static const flavour noisy[] = {LANGEVIN, BARE_GGEM};

START_TEST(neighbouring_seeds_share_no_noise) {
    static const int shifts[] = {0, 1, -1, 3, -3, 3 * CROWD, -3 * CROWD}; /* axis, bead, step */
    moves a, b;
    record_moves(noisy[_i], 7, 1e-12, 0, &a);
    record_moves(noisy[_i], 8, 1e-12, 0, &b);
    for (int i = 0; i < COUNT(shifts); i++)
        AT_MOST(fabs(mean_product(&a, &b, shifts[i])), 4 / sqrt(ALL_MOVES));
}
END_TEST

START_TEST(the_temperature_does_not_depend_on_the_time_step) {
    static const double time_steps[] = {1e-13, 2e-11};
    for (int i = 0; i < COUNT(time_steps); i++) {
        moves found;
        record_moves(noisy[_i], (uint64_t)i, time_steps[i], 0, &found);
        CLOSE(mean_product(&found, &found, 0), 1, 4 * sqrt(2.0 / ALL_MOVES));
    }
}
END_TEST

START_TEST(noise_adds_to_the_drift) {
    const double force = 1e-11, time_step = _i < 2 ? 1e-12 : 1e-11;
    const double mobility = 1 / (6 * EKL_PI * WATER_VISCOSITY * NM);
    moves still, pulled;
    record_moves(noisy[_i % 2], 1, time_step, 0, &still);
    record_moves(noisy[_i % 2], 1, time_step, force, &pulled);
    double drift = 0;
    for (int i = 0; i < CROWD; i++)
        drift += (pulled.at[1][3 * i] - still.at[1][3 * i]) / CROWD;
    CLOSE(drift, force * sqrt(mobility * time_step / (2 * THERMAL_ENERGY)), 0.03);
}
END_TEST

/* ---- Screening, and odd boxes ---- */

/* The potential between two weak electrodes is a sinh; a point feels its slope. */
static double screened_ratio(const test_system *system, flavour f) {
    if (is_resolved(f) || f == IONIC_GGEM) {
        OK(ekl_solver_run_to_steady_state(system->solver, 1e-5, 0));
        double *psi = field_of(system, EKL_FIELD_POTENTIAL);
        const double ratio = (psi[2] + psi[10]) / (2 * psi[6]);
        free(psi);
        return acosh(ratio);
    }
    double forces[6];
    OK(ekl_solver_step(system->solver, 1));
    OK(ekl_particles_get(system->spheres, EKL_PARTICLE_FORCE, forces, 6));
    return log(forces[2] / forces[5]);
}

/* Each is measured over 4 nm, in a box with prime sides; without spheres, it is one cell
 * thick. The last two take multigrid in place of transforms. */
START_TEST(all_agree_on_the_debye_length) {
    static const flavour screened[] = {LINK_FLUX,  DEBYE_HUCKEL, POISSON_BOLTZMANN,
                                       LANGEVIN,   POINT_LB,     SCREENED_GGEM,
                                       IONIC_GGEM, LINK_FLUX,    DEBYE_HUCKEL};
    const flavour f = screened[_i];
    const bool has_field = is_resolved(f) || f == IONIC_GGEM;
    const double length = 6 * NM;
    test_system system = has_field ? water_box(1, 3, 23, NM) : water_box(29, 17, 17, 4 * NM);
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++) {
        OK(ekl_face_set_flow(system.lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
        OK(ekl_surface_set_potential(system.lattice, face, face == EKL_FACE_Z_LOW ? 1e-3 : -1e-3));
    }
    if (takes_species(f))
        add_salt(&system, WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY *
                              WATER_THERMAL_VOLTAGE / (2 * EKL_FARADAY_CONSTANT * length * length));
    if (!has_field) {
        OK(ekl_particles_create(system.lattice, 2, (double[]){0, 0, 6 * NM, 58 * NM, 0, 10 * NM},
                                4 * NM, &system.spheres));
        set_scalar(system.spheres, EKL_PARTICLE_ZETA, 0.02);
        set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    }
    OK(start_flavour(&system, f));
    if (f == SCREENED_GGEM)
        OK(ekl_solver_set_debye_length(system.solver, length));
    if (_i >= COUNT(screened) - 2)
        OK(ekl_solver_set_force_multigrid(system.solver, 1));
    CLOSE(diagnostic_of(&system, EKL_DIAGNOSTIC_DEBYE_LENGTH), length, 1e-9);
    CLOSE(4 * NM / screened_ratio(&system, f), length, 0.005);
    destroy_system(&system);
}
END_TEST

/* Two rows of points, as one layer or as three. */
static readings forces_in_layers(flavour f, int layers) {
    test_system system = water_box(layers, 7, 11, NM);
    ekl_particles *rows[2];
    if (takes_species(f))
        add_salt(&system, 200);
    for (int row = 0; row < 2; row++) {
        double positions[3][3];
        for (int i = 0; i < layers; i++)
            ekl_vec_to(ekl_scale(NM, ekl_vec(0.3 + i, 2.2 + 1.5 * row, 4.1 + row)), positions[i]);
        OK(ekl_particles_create(system.lattice, (size_t)layers, *positions, 0.3 * NM, &rows[row]));
        set_scalar(rows[row], EKL_PARTICLE_CHARGE, (0.5 - row) * EKL_ELEMENTARY_CHARGE);
        set_scalar(rows[row], EKL_PARTICLE_FIXED, f == LANGEVIN);
    }
    system.time_step = 1e-14;
    OK(start_flavour(&system, f));
    if (is_ggem(f))
        OK(ekl_solver_set_tolerance(system.solver, 1e-3));
    if (f == SCREENED_GGEM)
        OK(ekl_solver_set_debye_length(system.solver, 0.7 * NM));
    OK(ekl_solver_step(system.solver, 2));
    readings found = {0};
    ekl_vec_to(vector_of(rows[0], EKL_PARTICLE_FORCE), add_reading(&found, "force", 3, 0));
    ekl_vec_to(vector_of(rows[0], EKL_PARTICLE_VELOCITY), add_reading(&found, "velocity", 3, 0));
    ck_assert_double_gt(found.members[0].values[1], 0);
    destroy_system(&system);
    return found;
}

START_TEST(points_may_be_in_a_box_one_cell_thick) {
    const flavour f = (flavour)_i;
    assert_alike(forces_in_layers(f, 1), forces_in_layers(f, 3), is_ggem(f) ? 1e-2 : 1e-9, f);
}
END_TEST

/* ---- What is far too much is never silent ---- */

static void note_warning(const char *message, void *has_warned) {
    *(bool *)has_warned |= strstr(message, "field") || strstr(message, "fallen");
}

/* NaN after an error or a warning. A time step of zero is replaced by the solver's. */
static double speed_in_field(flavour f, double field, double *time_step) {
    blueprint plan = pair_for(f);
    plan.has_noise = f == LANGEVIN;
    test_system system = build(&plan, (viewpoint){0}, NULL);
    bool has_warned = false;
    OK(ekl_lattice_set_warning_callback(system.lattice, note_warning, &has_warned));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){field, 0, 0}));
    double speed = NAN;
    if (ekl_solver_set_time_step(system.solver, *time_step) == EKL_OK &&
        ekl_solver_step(system.solver, 5) == EKL_OK && !has_warned) {
        speed = vector_of(system.spheres, EKL_PARTICLE_VELOCITY).x;
        *time_step = time_step_of(&system);
    }
    destroy_system(&system);
    return speed;
}

/* A method that accepts it has to respond in proportion. */
START_TEST(a_field_far_too_strong_gives_no_silent_zero) {
    const flavour f = (flavour)_i;
    double time_step = 0;
    const double strong = speed_in_field(f, 1e11, &time_step);
    ck_assert(!isnan(strong) || moves_ions(f) || f == POINT_LB);
    if (!isnan(strong)) {
        const double none = speed_in_field(f, 0, &time_step);
        CLOSE(strong - none, 1e5 * (speed_in_field(f, 1e6, &time_step) - none), 0.05);
    }
}
END_TEST

static void note_landing(const char *message, void *has_warned) {
    *(bool *)has_warned |= strstr(message, "deep in a contact") != NULL;
}

START_TEST(a_step_that_ends_deep_in_a_contact_brings_a_warning) {
    test_system system = water_cube(8);
    bool has_warned = false;
    OK(ekl_lattice_set_warning_callback(system.lattice, note_landing, &has_warned));
    set_pace(&system, 2e-11, 1);
    system.time_step *= _i; /* first the solver's own */
    for (int face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++)
        OK(ekl_face_set_flow(system.lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
    add_sphere(&system, ekl_vec(0, 0, 1.05 * NM), NM);
    set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, 0, -1e-10));
    start_solver(&system, EKL_METHOD_LANGEVIN);
    (void)ekl_solver_run(system.solver, 1e-9); /* it may blow up as well */
    ck_assert_int_eq(has_warned, _i);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_unchecked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, a_shorter_time_step_gives_the_same_course, 0, FLAVOURS - 1);
    tcase_add_loop_test(tests, a_corner_of_the_box_is_like_any_other_place, 0, FLAVOURS);
    tcase_add_loop_test(tests, a_new_wall_keeps_the_concentrations, 0, EKL_METHOD_GGEM + 1);
    tcase_add_loop_test(tests, a_restart_keeps_the_walls, 0, FLAVOURS);
    tcase_add_loop_test(tests, uniform_salt_pushes_nothing, LINK_FLUX, LANGEVIN);
    tcase_add_loop_test(tests, neighbouring_seeds_share_no_noise, 0, COUNT(noisy));
    tcase_add_loop_test(tests, the_temperature_does_not_depend_on_the_time_step, 0, COUNT(noisy));
    tcase_add_loop_test(tests, noise_adds_to_the_drift, 0, 2 * COUNT(noisy));
    tcase_add_loop_test(tests, all_agree_on_the_debye_length, 0, 9);
    tcase_add_loop_test(tests, points_may_be_in_a_box_one_cell_thick, LANGEVIN, FLAVOURS);
    tcase_add_loop_test(tests, a_field_far_too_strong_gives_no_silent_zero, 0, FLAVOURS);
    tcase_add_loop_test(tests, a_step_that_ends_deep_in_a_contact_brings_a_warning, 0, 2);
}
