#include "support/colloid.h"

static const double LONG_STEP = 6e-11, PAPER_STEP = 3.1e-12, LATTICE_VISCOSITY = 2.78;

static bool is_clear(const double *positions, size_t last, double side, double distance) {
    for (size_t i = 0; i < last; i++) {
        ekl_vec3 apart;
        EKL_EACH_AXIS (axis)
            apart.at[axis] = remainder(positions[3 * i + axis] - positions[3 * last + axis], side);
        if (ekl_norm(apart) < distance)
            return false;
    }
    return true;
}

/* No two are closer than half of their mean distance. */
static void scatter_spheres(test_system *system, colloid spec) {
    const size_t count = (size_t)spec.copies * spec.copies * spec.copies;
    const double side = spec.copies * spec.side * NM;
    double *positions = new_values(3 * count);
    uint64_t seed = 1;
    for (size_t i = 0; i < count; i += is_clear(positions, i, side, spec.side * NM / 2))
        EKL_EACH_AXIS (axis)
            positions[3 * i + axis] = random_between(&seed, 0, side);
    OK(ekl_particles_create(system->lattice, count, positions, spec.radius, &system->spheres));
    free(positions);
}

test_system start_colloid(colloid spec) {
    test_system system = water_cube(spec.side * (spec.copies ? spec.copies : 1));
    add_salt(&system, spec.salt);
    if (spec.copies)
        scatter_spheres(&system, spec);
    else
        add_sphere(&system, ekl_add(box_centre(&system), spec.shift), spec.radius);
    set_pace(&system, LONG_STEP, LATTICE_VISCOSITY);
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY, 2 * solvent_of(&system, EKL_SOLVENT_DENSITY));
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, spec.fixed);
    charge_spheres(&system, spec.charges);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system.solver, !spec.whole_cells));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){spec.field, 0, 0}));
    return system;
}

double reduced_mobility(double mobility) {
    return mobility * 3 * WATER_VISCOSITY /
           (2 * WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY * WATER_THERMAL_VOLTAGE);
}

double measure_mobility(colloid spec, double tolerance) {
    test_system system = start_colloid(spec);
    double mobility = NAN;
    OK(ekl_solver_find_mobility(system.solver, system.spheres, tolerance, &mobility, 1));
    destroy_system(&system);
    return reduced_mobility(mobility);
}

double cell_model_mobility(colloid spec) {
    ekl_electrolyte *salt = NULL;
    OK(ekl_electrolyte_create(WATER_TEMPERATURE, WATER_VISCOSITY, WATER_RELATIVE_PERMITTIVITY,
                              (int[]){1, -1}, (double[]){ION_DIFFUSIVITY, ION_DIFFUSIVITY},
                              (double[]){spec.salt, spec.salt}, 2, &salt));
    double mobility = NAN, zeta = NAN;
    OK(ekl_theory_cell_mobility(salt, EKL_ONLY_COUNTER_ION, spec.radius,
                                spec.charges * EKL_ELEMENTARY_CHARGE, pow(spec.side * NM, 3),
                                &mobility, &zeta));
    ekl_electrolyte_destroy(salt);
    return reduced_mobility(mobility);
}

/* The time in which ions diffuse through one sphere's share of the box. */
static double relaxation_time(colloid spec) {
    return pow(spec.side * NM / (2 * EKL_PI), 2) / ION_DIFFUSIVITY;
}

/* The total momentum is constant, so the mean flow is too, but for a small recoil. */
static glide cross_one_cell(const test_system *system, double field) {
    const double start = vector_of(system->spheres, EKL_PARTICLE_POSITION).x;
    const double flow = mean_flow_of(system).x;
    double slowest = INFINITY, fastest = -INFINITY, sum = 0;
    int64_t steps = 0;
    for (; fabs(vector_of(system->spheres, EKL_PARTICLE_POSITION).x - start) < NM; steps++) {
        ck_assert_msg(steps < 1000000, "the spheres have stalled");
        OK(ekl_solver_step(system->solver, 1));
        const double speed = vector_of(system->spheres, EKL_PARTICLE_VELOCITY).x - flow;
        slowest = fmin(slowest, speed);
        fastest = fmax(fastest, speed);
        sum += speed;
    }
    const double mean = sum / (double)steps;
    return (glide){reduced_mobility(mean / field),
                   fmax(fastest - mean, mean - slowest) / fabs(mean)};
}

glide measure_glide(colloid spec, bool in_real_water) {
    test_system system = start_colloid(spec);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    OK(ekl_solver_run(system.solver, relaxation_time(spec) / 4));
    if (in_real_water) {
        OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_DENSITY, WATER_DENSITY));
        set_scalar(system.spheres, EKL_PARTICLE_DENSITY, 2 * WATER_DENSITY);
        OK(ekl_solver_set_time_step(system.solver, PAPER_STEP));
        OK(ekl_solver_step(system.solver, 500));
    }
    const glide result = cross_one_cell(&system, spec.field);
    destroy_system(&system);
    return result;
}

static double top_speed(const test_system *system) {
    double *velocity = field_of(system, EKL_FIELD_VELOCITY);
    const double speed = largest_magnitude(velocity, 3 * system->cells);
    free(velocity);
    return speed;
}

static double departure_from_boltzmann(const test_system *system, ekl_species *ion, int valence) {
    double *c = concentration_of(system, ion), *potential = field_of(system, EKL_FIELD_POTENTIAL);
    double *solid = field_of(system, EKL_FIELD_SOLID_FRACTION);
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < system->cells; i++)
        if (solid[i] < 1) {
            const double activity = c[i] * exp(valence * potential[i] / WATER_THERMAL_VOLTAGE);
            least = fmin(least, activity);
            most = fmax(most, activity);
        }
    free(c), free(potential), free(solid);
    return (most - least) / (most + least);
}

equilibrium measure_equilibrium(colloid spec) {
    spec.field = 0;
    spec.fixed = true;
    test_system system = start_colloid(spec);
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_vec(0.13 * NM, 0.29 * NM, 0.41 * NM));
    OK(ekl_solver_step(system.solver, 20));
    const double stirred = top_speed(&system);
    OK(ekl_solver_run(system.solver, 36 * relaxation_time(spec)));
    const equilibrium result = {fmax(departure_from_boltzmann(&system, system.cation, +1),
                                     departure_from_boltzmann(&system, system.anion, -1)),
                                top_speed(&system) / stirred};
    destroy_system(&system);
    return result;
}
