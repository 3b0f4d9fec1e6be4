/* The table of particles in doc/methods.md. */
#include "support/trials.h"

static const double APART = 3.4 * NM;

static double friction(const trial *t) {
    return 6 * EKL_PI * WATER_VISCOSITY * t->radius;
}

static double coulomb(double charge) {
    return charge * charge / (4 * EKL_PI * TRIAL_PERMITTIVITY * APART * APART);
}

static double external_force(trial *t) {
    add_distant_pair(t);
    set_vector(t->pair[0], EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, t->on * TRIAL_FORCE, 0));
    return drift(t).y / TRIAL_FORCE;
}

static double torque(trial *t) {
    const double size = TRIAL_FORCE * NM;
    add_distant_pair(t);
    set_vector(t->pair[0], EKL_PARTICLE_EXTERNAL_TORQUE, ekl_vec(0, 0, t->on * size));
    run(t);
    return vector_of(t->pair[0], EKL_PARTICLE_ANGULAR_VELOCITY).z * 8 * EKL_PI * WATER_VISCOSITY *
           pow(t->radius, 3) / size;
}

static double gravity(trial *t) {
    const double density = solvent_of(&t->system, EKL_SOLVENT_DENSITY);
    const double g = TRIAL_FORCE / (density * 4 * EKL_PI / 3 * pow(t->radius, 3));
    add_distant_pair(t);
    set_scalar(t->pair[0], EKL_PARTICLE_DENSITY, 2 * density);
    ask(t, ekl_solver_set_gravity(solver_of(t), (double[]){0, t->on * g, 0}));
    return drift(t).y / TRIAL_FORCE;
}

static double towing(trial *t) {
    const double speed = 0.5;
    add_distant_pair(t);
    set_scalar(t->pair[0], EKL_PARTICLE_FIXED, 1);
    set_vector(t->pair[0], EKL_PARTICLE_VELOCITY, ekl_vec(0, t->on * speed, 0));
    set_vector(t->pair[0], EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(0, -t->on * TRIAL_FORCE, 0));
    return drift(t).y / (friction(t) * speed);
}

static double charge(trial *t) {
    add_pair(t, APART, 4 * NM);
    charge_pair(t, t->on);
    return load(t).x / coulomb(EKL_ELEMENTARY_CHARGE);
}

static double zeta(trial *t) {
    const double volts = 0.01;
    add_pair(t, APART, 4 * NM);
    oppose(t, EKL_PARTICLE_ZETA, t->on * volts);
    const double thinness = t->radius / (FLAVOUR_DEBYE_CELLS * NM);
    return load(t).x /
           coulomb(4 * EKL_PI * TRIAL_PERMITTIVITY * t->radius * (1 + thinness) * volts);
}

/* A sphere that is hard to polarise is pushed out of its neighbour's field. */
static double permittivity(trial *t) {
    add_pair(t, APART, 4 * NM);
    charge_pair(t, 1);
    set_scalar(t->pair[0], EKL_PARTICLE_RELATIVE_PERMITTIVITY,
               t->on ? 2 : WATER_RELATIVE_PERMITTIVITY);
    return -load(t).x / (coulomb(EKL_ELEMENTARY_CHARGE) * pow(t->radius / APART, 3));
}

static double van_der_waals(trial *t) {
    const double hamaker = 2e-21, a = t->radius, r = 2 * a + 0.3 * NM;
    add_pair(t, r, 4 * NM);
    for (int i = 0; i < 2; i++)
        set_scalar(t->pair[i], EKL_PARTICLE_FIXED, 1);
    ask(t, ekl_solver_set_hamaker(solver_of(t), t->on * hamaker));
    return load(t).x / (32 * hamaker * pow(a, 6) / (3 * pow(r, 3) * pow(r * r - 4 * a * a, 2)));
}

static double lubrication(trial *t) {
    const double gap = 0.05 * NM, speed = 0.01;
    add_pair(t, 2 * t->radius + gap, 4 * NM);
    set_scalar(t->pair[1], EKL_PARTICLE_FIXED, 1);
    set_vector(t->pair[1], EKL_PARTICLE_VELOCITY, ekl_vec(speed, 0, 0));
    ask(t, ekl_solver_set_lubrication(solver_of(t), t->on != 0));
    return load(t).x / (friction(t) * speed * t->radius / (4 * gap));
}

/* At 2.09 radii, rigid spheres settle along their line at 1.5376 of Stokes's speed. */
static double pair_corrections(trial *t) {
    const double r = 2.0907, rpy = 1 + 1.5 / r - 1 / pow(r, 3);
    double velocity[3];
    add_pair(t, r * t->radius, 4 * NM);
    ask(t, ekl_solver_set_pair_corrections(solver_of(t), t->on != 0));
    ask(t, ekl_solver_get_settling_velocity(solver_of(t), (double[]){TRIAL_FORCE, 0, 0}, velocity));
    return velocity[0] * friction(t) / TRIAL_FORCE / (1.5376 - rpy);
}

/* A sphere drags its neighbour along, by 3a / 2r less what a periodic box takes from both. */
static double hydrodynamics(trial *t) {
    const double apart = 2.2 * t->radius;
    double flow[3];
    add_pair(t, apart, 4 * NM);
    set_vector(t->pair[1], EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(t->on * TRIAL_FORCE, 0, 0));
    ask(t, ekl_solver_get_mean_fluid_velocity(solver_of(t), flow));
    return drift(t).x / TRIAL_FORCE / (1.5 * t->radius / apart - 2.837 * t->radius / (8 * NM));
}

static double noise(trial *t) {
    add_distant_pair(t);
    if (t->flavour != LANGEVIN) /* which has no switch */
        ask(t, ekl_solver_set_brownian(solver_of(t), 1));
    double square = 0;
    for (int i = 0; i < 4 * t->on; i++)
        square += pow(ekl_norm(drift(t)), 2) / 4;
    return square * TRIAL_DURATION / (6 * EKL_BOLTZMANN_CONSTANT * WATER_TEMPERATURE * friction(t));
}

static double springs(trial *t) {
    const double constant = 1e-3, stretch = NM;
    add_pair(t, APART, 4 * NM);
    OK(ekl_lattice_add_springs(t->system.lattice, 1, (int64_t[]){0, 1}, EKL_SPRING_HARMONIC,
                               constant, APART - t->on * stretch, INFINITY));
    return load(t).x / (constant * stretch);
}

static const feature features[] = {{.name = "External force", external_force, ROUGHLY},
                                   {.name = "Torque and spin", torque, ROUGHLY},
                                   {.name = "`gravity`", gravity, ROUGHLY},
                                   {.name = "Fixed or towed", towing, EXACTLY},
                                   {.name = "`charge`", charge, ROUGHLY},
                                   {.name = "`zeta`", zeta, ROUGHLY},
                                   {.name = "A permittivity of their own", permittivity, ROUGHLY},
                                   {.name = "Van der Waals attraction", van_der_waals, 1.1},
                                   {.name = "Hydrodynamic interactions", hydrodynamics, ROUGHLY},
                                   {.name = "`lubrication`", lubrication, ROUGHLY},
                                   {.name = "`pair_corrections`", pair_corrections, ROUGHLY},
                                   {.name = "Thermal noise", noise, ROUGHLY},
                                   {.name = "Springs", springs, EXACTLY}};

START_TEST(each_cell_is_as_the_page_says) {
    check_cell(OF_PARTICLES, features, COUNT(features), _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_cell_is_as_the_page_says, 0, COUNT(features) * FLAVOURS);
}
