#include "support/systems.h"

#include "core/timer.h"
#include "solver/solver.h"
#include "support/compare.h"

#include <stdlib.h>

static ekl_solver *solver_of(ekl_lattice *lattice, ekl_method method) {
    ekl_solver *solver = NULL;
    check(ekl_solver_create(lattice, method, &solver));
    ekl_lattice_destroy(lattice);
    return solver;
}

ekl_solver *plain_fluid(int64_t side) {
    ekl_lattice *lattice = NULL;
    check(ekl_lattice_create(side, side, side, 1e-6, &lattice));
    ekl_solver *solver = solver_of(lattice, EKL_METHOD_LINK_FLUX);
    const size_t cells = (size_t)(side * side * side);
    double *velocity = calloc(3 * cells, sizeof *velocity);
    if (!velocity)
        exit(EXIT_FAILURE);
    for (size_t i = 0; i < cells; i++)
        velocity[3 * i] = 1e-3 * sin(2 * EKL_PI * (double)i / (double)side);
    check(ekl_solver_set_field(solver, EKL_FIELD_VELOCITY, velocity, 3 * cells));
    free(velocity);
    return solver;
}

static ekl_particles *add_sphere(ekl_lattice *lattice, int64_t side, double fixed) {
    const double middle = (double)side * 1e-9 / 2;
    ekl_particles *sphere = NULL;
    check(ekl_particles_create(lattice, 1, (double[]){middle, middle, middle}, 4e-9, &sphere));
    check(
        ekl_particles_fill(sphere, EKL_PARTICLE_CHARGE, (double[]){30 * EKL_ELEMENTARY_CHARGE}, 1));
    check(ekl_particles_fill(sphere, EKL_PARTICLE_DENSITY, (double[]){2 * 997.04}, 1));
    check(ekl_particles_fill(sphere, EKL_PARTICLE_FIXED, &fixed, 1));
    return sphere;
}

static void add_slit(ekl_lattice *lattice, int axis) {
    for (int face = 2 * axis; face < 2 * axis + 2; face++) {
        check(ekl_face_set_flow(lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
        check(ekl_surface_set_charge_density(lattice, face, -5e-3));
    }
}

static const double FIELD = 256.9e3;

static ekl_lattice *salt_water(int64_t side, ekl_species **cation, ekl_species **anion) {
    ekl_lattice *lattice = NULL;
    check(ekl_lattice_create(side, side, side, 1e-9, &lattice));
    check(ekl_species_create(lattice, "K+", +1, 2e-9, 1.0, cation));
    check(ekl_species_create(lattice, "Cl-", -1, 2e-9, 1.0, anion));
    return lattice;
}

ekl_solver *fresh_colloid(int64_t side, double density_ratio, ekl_particles **sphere) {
    ekl_species *anion = NULL;
    ekl_lattice *lattice = salt_water(side, NULL, &anion);
    check(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_DENSITY, density_ratio * 997.04));
    *sphere = add_sphere(lattice, side, 0);
    check(ekl_particles_fill(*sphere, EKL_PARTICLE_DENSITY, (double[]){2 * density_ratio * 997.04},
                             1));
    check(ekl_lattice_neutralize(lattice, anion));
    ekl_solver *solver = solver_of(lattice, EKL_METHOD_LINK_FLUX);
    check(ekl_solver_set_electric_field(solver, (double[]){FIELD, 0, 0}));
    return solver;
}

ekl_solver *table_one(table_one_variant variant) {
    ekl_species *cation = NULL, *anion = NULL;
    ekl_lattice *lattice = salt_water(64, &cation, &anion);
    if (variant < NO_SPHERE)
        add_sphere(lattice, 64, variant == FIXED_SPHERE);
    if (variant > NO_SPHERE)
        add_slit(lattice, (int)variant - SLIT_ACROSS_X);
    check(ekl_lattice_neutralize(lattice, variant > NO_SPHERE ? cation : anion));

    ekl_solver *solver = solver_of(lattice, EKL_METHOD_LINK_FLUX);
    double field[3] = {0};
    field[variant == SLIT_ACROSS_X] = FIELD;
    check(ekl_solver_set_electric_field(solver, field));
    check(ekl_solver_set_time_step(solver, 3.1e-12));
    check(ekl_solver_step(solver, 200));
    return solver;
}

static void add_sphere_array(ekl_lattice *lattice, double first) {
    int64_t offset[3], size[3], spheres[3];
    check(ekl_lattice_get_block(lattice, offset, size));
    EKL_EACH_AXIS (axis)
        spheres[axis] = size[axis] / SPHERE_PITCH;
    const size_t count = (size_t)(spheres[0] * spheres[1] * spheres[2]);
    double *positions = calloc(3 * count, sizeof *positions);
    if (!positions)
        exit(EXIT_FAILURE);
    for (size_t i = 0; i < count; i++)
        for (size_t axis = 3, rest = i; axis-- > 0; rest /= (size_t)spheres[axis])
            positions[3 * i + axis] =
                SPHERE_SPACING * ((double)offset[axis] + first +
                                  SPHERE_PITCH * (double)(rest % (size_t)spheres[axis]));
    ekl_particles *set = NULL;
    check(ekl_particles_create_local(lattice, count, positions, 6 * SPHERE_SPACING, &set));
    check(ekl_particles_fill(set, EKL_PARTICLE_ZETA, (double[]){10e-3}, 1));
    check(ekl_particles_fill(set, EKL_PARTICLE_DENSITY, (double[]){1195}, 1));
    free(positions);
}

ekl_solver *spheres_in(ekl_lattice *lattice, ekl_method method, bool is_duct) {
    check(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_TEMPERATURE, 293));
    check(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_VISCOSITY, 1e-3));
    check(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_DENSITY, 1000));
    for (int face = EKL_FACE_X_LOW; face <= EKL_FACE_Z_HIGH; face++)
        if (is_duct && face / 2 != 1)
            check(ekl_face_set_flow(lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
    check(ekl_species_create(lattice, "K+", +1, 2e-9, 0.016, NULL));
    check(ekl_species_create(lattice, "Cl-", -1, 2e-9, 0.016, NULL));
    add_sphere_array(lattice, is_duct ? 19 : 1);

    ekl_solver *solver = solver_of(lattice, method);
    check(ekl_solver_set_applied_field(solver, EKL_APPLIED_FIELD_UNIFORM));
    check(ekl_solver_set_electric_field(solver, (double[]){0, 38e6, 0}));
    check(ekl_solver_set_time_step(solver, 45.8e-12));
    return solver;
}

ekl_solver *sphere_block(ekl_method method, const int64_t spheres[3]) {
    ekl_lattice *lattice = NULL;
    check(ekl_lattice_create(SPHERE_PITCH * spheres[0], SPHERE_PITCH * spheres[1],
                             SPHERE_PITCH * spheres[2], SPHERE_SPACING, &lattice));
    return spheres_in(lattice, method, true);
}

double time_cycle(void *context) {
    ekl_solver *solver = context;
    const ekl_layer *layer = &solver->sim.layer;
    const int64_t first = solver->sim.clock.step;
    const double start = ekl_now();
    for (const int64_t before = layer->iterations; layer->iterations == before;)
        check(ekl_solver_step(solver, 1));
    return (ekl_now() - start) / (double)(solver->sim.clock.step - first);
}
