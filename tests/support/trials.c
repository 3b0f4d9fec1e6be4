#include "support/trials.h"

/* ---- What a trial is made of ---- */

void ask(trial *t, ekl_status status) {
    t->refusal = status;
    if (status != EKL_OK)
        longjmp(t->escape, 1);
}

void add_pair(trial *t, double apart, double height) {
    for (int i = 0; i < 2; i++) {
        add_sphere(&t->system, ekl_vec(5 * NM + (i - 0.5) * apart, 3 * NM, height), t->radius);
        t->pair[i] = t->system.spheres;
    }
}

void add_distant_pair(trial *t) {
    add_pair(t, TRIAL_X * NM / 2, TRIAL_Z * NM / 2);
}

void oppose(trial *t, ekl_particle_property property, double value) {
    set_scalar(t->pair[0], property, value);
    set_scalar(t->pair[1], property, -value);
}

void charge_pair(trial *t, double charges) {
    oppose(t, EKL_PARTICLE_CHARGE, charges * EKL_ELEMENTARY_CHARGE);
}

void need_salt(trial *t) {
    if (!t->system.cation)
        add_salt(&t->system, TRIAL_SALT);
}

void bound_z(trial *t, ekl_face_flow flow) {
    OK(ekl_face_set_flow(t->system.lattice, EKL_FACE_Z_LOW, flow));
    OK(ekl_face_set_flow(t->system.lattice, EKL_FACE_Z_HIGH, flow));
}

ekl_solver *solver_of(trial *t) {
    if (t->system.solver)
        return t->system.solver;
    ask(t, start_flavour(&t->system, t->flavour));
    if (is_ggem(t->flavour))
        OK(ekl_solver_set_kernel(t->system.solver, EKL_KERNEL_RPY));
    return t->system.solver;
}

void run(trial *t) {
    ask(t, ekl_solver_run(solver_of(t), TRIAL_DURATION));
}

void let_settle(trial *t) {
    if (moves_ions(t->flavour))
        ask(t, ekl_solver_run_to_steady_state(solver_of(t), 0.03, 0));
    else
        run(t);
}

ekl_vec3 drift(trial *t) {
    const ekl_vec3 start = vector_of(t->pair[0], EKL_PARTICLE_POSITION);
    run(t);
    return ekl_scale(6 * EKL_PI * WATER_VISCOSITY * t->radius / TRIAL_DURATION,
                     ekl_sub(vector_of(t->pair[0], EKL_PARTICLE_POSITION), start));
}

ekl_vec3 load(trial *t) {
    for (int i = 0; i < 2; i++)
        set_scalar(t->pair[i], EKL_PARTICLE_FIXED, 1);
    ask(t, ekl_solver_step(solver_of(t), is_resolved(t->flavour) ? 4 : 1));
    return vector_of(t->pair[0], EKL_PARTICLE_FORCE);
}

/* ---- Judging ---- */

static void hear(const char *message, void *context) {
    trial *t = context;
    t->has_warned |= t->awaited && strstr(message, t->awaited);
}

/* NaN if it is refused. */
static double measure_or_escape(trial *t, const feature *tried) {
    if (setjmp(t->escape))
        return NAN;
    return tried->measure(t);
}

static double make_trial(trial *t, const feature *tried, flavour f, int on) {
    *t = (trial){.system = water_box(TRIAL_X, TRIAL_Y, TRIAL_Z, NM),
                 .flavour = f,
                 .on = on,
                 .radius = (is_resolved(f) ? 1.4 : 1) * NM,
                 .awaited = tried->warning};
    set_pace(&t->system, TRIAL_DURATION / 6, 1);
    if (takes_species(f))
        add_salt(&t->system, TRIAL_SALT);
    OK(ekl_lattice_set_warning_callback(t->system.lattice, hear, t));
    const double found = measure_or_escape(t, tried);
    destroy_system(&t->system);
    return found;
}

static void check_feature(const feature *tried, flavour f, verdict expected) {
    const char *name = tried->name, *method = flavour_names[f];
    ck_assert_msg((expected == NEEDS_IONS) == (tried->needs_ions && f == BARE_GGEM),
                  "%s, %s: a dash is for what means nothing without ions", name, method);
    if (expected == NEEDS_IONS)
        return;
    trial t;
    const double with = make_trial(&t, tried, f, 1);
    if (expected == IS_REFUSED) {
        ck_assert_msg(t.refusal == EKL_ERROR_UNSUPPORTED || t.refusal == EKL_ERROR_SETUP,
                      "%s, %s: not refused, but status %d", name, method, t.refusal);
        ck_assert_msg(strchr(ekl_last_error(), ';'), "no remedy in: %s", ekl_last_error());
        return;
    }
    ck_assert_msg(t.refusal == EKL_OK, "%s, %s: %s", name, method, ekl_last_error());
    ck_assert_msg(t.has_warned == (expected == WARNS), "%s, %s: %s warning", name, method,
                  t.has_warned ? "a" : "no");
    const double effect = with - make_trial(&t, tried, f, 0);
    ck_assert_msg(!t.has_warned, "%s, %s: a warning without the feature", name, method);
    ck_assert_msg(expected == WARNS || (effect >= 1 / tried->within && effect <= tried->within),
                  "%s, %s: the effect is %g times the estimate", name, method, effect);
}

void check_cell(matrix_table table, const feature *features, int count, int number) {
    matrix_row rows[MOST_ROWS];
    const int row = number / FLAVOURS;
    const flavour f = (flavour)(number % FLAVOURS);
    ck_assert_int_eq(read_matrix(table, rows), count);
    ck_assert_str_eq(rows[row].name, features[row].name);
    check_feature(&features[row], f, rows[row].cells[f]);
}
