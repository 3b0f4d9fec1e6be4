/* The table of results in doc/methods.md. */
#include "support/scratch_files.h"
#include "support/trials.h"

static const double FIELD = 3e6;

static double stokes_speed(const trial *t) {
    return TRIAL_FORCE / (6 * EKL_PI * WATER_VISCOSITY * t->radius);
}

/* Opposite ways, so that there is a steady state. */
static void pull_pair(trial *t) {
    add_distant_pair(t);
    for (int i = 0; i < 2; i++)
        set_vector(t->pair[i], EKL_PARTICLE_EXTERNAL_FORCE,
                   ekl_vec(0, (1 - 2 * i) * t->on * TRIAL_FORCE, 0));
}

static double steady_state(trial *t) {
    pull_pair(t);
    ask(t, ekl_solver_run_to_steady_state(solver_of(t), 0.03, 0));
    ck_assert_double_eq(time_of(&t->system), 0);
    return vector_of(t->pair[0], EKL_PARTICLE_VELOCITY).y / stokes_speed(t);
}

/* A dumbbell that starts at its rest length gains about kT / 2. */
static double equilibration(trial *t) {
    t->radius = 0.8 * t->radius;
    t->system.time_step = 0;
    add_pair(t, 2 * t->radius + NM / 2, 4 * NM);
    OK(ekl_lattice_add_springs(t->system.lattice, 1, (int64_t[]){0, 1}, EKL_SPRING_HARMONIC, 0.2,
                               2 * t->radius + NM / 2, INFINITY));
    double mean = 0;
    for (int i = 0; i < 10 * t->on; i++) {
        double energy;
        ask(t, ekl_solver_equilibrate(solver_of(t), 100, 0));
        OK(ekl_solver_get_potential_energy(solver_of(t), &energy));
        mean += energy / 10;
    }
    return mean / (EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE / 2);
}

static double mobility(trial *t) {
    double found = 0;
    add_distant_pair(t);
    charge_pair(t, 1);
    if (t->on)
        ask(t, ekl_solver_find_mobility(solver_of(t), t->pair[0], 0.03, &found, 1));
    return found * TRIAL_FORCE / (EKL_ELEMENTARY_CHARGE * stokes_speed(t));
}

static double conductivity(void) {
    return 2 * TRIAL_SALT * EKL_FARADAY_CONSTANT * ION_DIFFUSIVITY / WATER_THERMAL_VOLTAGE;
}

static double transport_matrix(trial *t) {
    double matrix[4] = {0};
    bound_z(t, EKL_FLOW_NO_SLIP);
    if (t->on)
        ask(t, ekl_solver_find_transport_matrix(solver_of(t), 0, 0.03, matrix));
    return matrix[3] / conductivity();
}

static double current(trial *t) {
    double found;
    OK(ekl_solver_set_electric_field(solver_of(t), (double[]){t->on * FIELD, 0, 0}));
    ask(t, ekl_solver_get_current(solver_of(t), 0, 0, &found));
    return found / (conductivity() * FIELD * TRIAL_Y * TRIAL_Z * NM * NM);
}

static const double LID_SPEED = 0.5;

static void shear(trial *t) {
    bound_z(t, EKL_FLOW_NO_SLIP);
    OK(ekl_face_set_velocity(t->system.lattice, EKL_FACE_Z_HIGH,
                             (double[]){t->on * LID_SPEED, 0, 0}));
    ask(t, ekl_solver_step(solver_of(t), is_resolved(t->flavour) ? 60 : 1));
}

static double flow_rate(trial *t) {
    double rate;
    ask(t, ekl_solver_get_flow_rate(solver_of(t), 0, 0, &rate));
    shear(t);
    OK(ekl_solver_get_flow_rate(solver_of(t), 0, 0, &rate));
    return rate / (LID_SPEED / 2 * TRIAL_Y * TRIAL_Z * NM * NM);
}

static double surface_force(trial *t) {
    double force[3];
    bound_z(t, EKL_FLOW_NO_SLIP);
    ask(t, ekl_solver_get_surface_force(solver_of(t), EKL_FACE_Z_LOW, force));
    shear(t);
    OK(ekl_solver_get_surface_force(solver_of(t), EKL_FACE_Z_LOW, force));
    return force[0] / (WATER_VISCOSITY * LID_SPEED * TRIAL_X * TRIAL_Y * NM / TRIAL_Z);
}

/* ---- Files, which must be in SI units ---- */

/* The velocity is the first array, and z is the slowest index. */
static double vtk(trial *t) {
    double u[TRIAL_X][TRIAL_Y][TRIAL_Z][3], written[TRIAL_Z][TRIAL_Y][TRIAL_X][3];
    pull_pair(t);
    run(t);
    ask(t, ekl_solver_write_vtk(solver_of(t), "frame.vti"));
    OK(ekl_solver_get_field(solver_of(t), EKL_FIELD_VELOCITY, ***u, 3 * (size_t)TRIAL_CELLS));
    const contents file = contents_of("frame.vti");
    const char *text = (const char *)file.bytes;
    CLOSE(strtod(strstr(text, "Spacing=\"") + strlen("Spacing=\""), NULL), NM, 1e-15);
    memcpy(written, strstr(text, "\n_") + 2 + sizeof(uint64_t), sizeof written);
    free(file.bytes);
    CLOSE(written[4][3][2][1], u[2][3][4][1], 0);
    return written[4][3][2][1] / stokes_speed(t);
}

/* The first particle is on the third line, after its name. */
static double xyz(trial *t) {
    pull_pair(t);
    run(t);
    ask(t, ekl_solver_write_xyz(solver_of(t), "frame.xyz"));
    const contents file = contents_of("frame.xyz");
    char *at = strchr(strchr(strchr((char *)file.bytes, '\n') + 1, '\n'), ' ');
    ekl_vec3 position;
    EKL_EACH_AXIS (axis) {
        position.at[axis] = strtod(at, &at);
        CLOSE(position.at[axis], vector_of(t->pair[0], EKL_PARTICLE_POSITION).at[axis], 1e-15);
    }
    free(file.bytes);
    return position.y / (stokes_speed(t) * TRIAL_DURATION);
}

/* The loaded solver makes the run. */
static double checkpoint(trial *t) {
    ekl_solver *loaded;
    ekl_lattice *lattice;
    ekl_particles *first;
    pull_pair(t);
    ask(t, ekl_solver_save(solver_of(t), "run.ekl"));
    OK(ekl_solver_load("run.ekl", &loaded));
    OK(ekl_solver_run(loaded, TRIAL_DURATION));
    OK(ekl_solver_get_lattice(loaded, &lattice));
    OK(ekl_lattice_get_particle_set(lattice, 0, &first));
    const double y = vector_of(first, EKL_PARTICLE_POSITION).y;
    OK(ekl_solver_destroy(loaded));
    run(t);
    CLOSE(y, vector_of(t->pair[0], EKL_PARTICLE_POSITION).y, 0);
    return y / (stokes_speed(t) * TRIAL_DURATION);
}

static const feature features[] = {{.name = "`run_to_steady_state`", steady_state, ROUGHLY},
                                   {.name = "`equilibrate`", equilibration, ROUGHLY},
                                   {.name = "`find_mobility`", mobility, ROUGHLY},
                                   {.name = "`find_transport_matrix`", transport_matrix, 1.05},
                                   {.name = "Currents", current, 1.01},
                                   {.name = "Flow rates", flow_rate, 1.01},
                                   {.name = "Forces on surfaces", surface_force, 1.01},
                                   {.name = "Fields, and VTK files", vtk, ROUGHLY},
                                   {.name = "XYZ files", xyz, ROUGHLY},
                                   {.name = "Checkpoints", checkpoint, ROUGHLY}};

START_TEST(each_cell_is_as_the_page_says) {
    check_cell(OF_RESULTS, features, COUNT(features), _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_unchecked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
    tcase_add_loop_test(tests, each_cell_is_as_the_page_says, 0, COUNT(features) * FLAVOURS);
}
