/* A system of link-flux in which everything happens at once. */
#ifndef EKL_TESTS_SOLVER_SCENE_H
#define EKL_TESTS_SOLVER_SCENE_H

#include "support/systems.h"

enum { SCENE_SPECIES = 4, SCENE_CELL_VALUES = 4 + SCENE_SPECIES, SCENE_SPHERE_VALUES = 6 };

typedef struct {
    bool whole_cells;
    int extra_cells; /* along x */
} description;

typedef struct {
    test_system system;
    ekl_species *species[SCENE_SPECIES];
} scene;

static inline void add_scene_spheres(test_system *system) {
    const ekl_vec3 positions[] = {ekl_scale(NM, ekl_vec(0.13, 12.71, 0.41)),
                                  ekl_scale(NM, ekl_vec(5.37, 6.19, 7.83))};
    OK(ekl_particles_create(system->lattice, 2, (const double *)positions, 2.7 * NM,
                            &system->spheres));
    OK(ekl_particles_set(system->spheres, EKL_PARTICLE_CHARGE,
                         (double[]){9 * EKL_ELEMENTARY_CHARGE, -4 * EKL_ELEMENTARY_CHARGE}, 2));
    set_vector(system->spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(-3e-11, 2e-11, 1e-11));
}

static inline scene start_scene(description as) {
    static const char *const names[] = {"K+", "Cl-", "sugar", "Ca2+"};
    static const int valences[] = {1, -1, 0, 2};
    scene s = {.system = water_box(11 + as.extra_cells, 13, 17, NM)};
    ekl_lattice *lattice = s.system.lattice;
    OK(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_RELATIVE_PERMITTIVITY, 80));
    set_pace(&s.system, 2e-11, 0.8);
    for (int k = 0; k < SCENE_SPECIES; k++)
        OK(ekl_species_create(lattice, names[k], valences[k], (1 + 0.3 * k) * 1e-9, 2 - 0.5 * k,
                              &s.species[k]));
    add_scene_spheres(&s.system);
    OK(ekl_lattice_neutralize(lattice, s.species[1]));
    start_solver(&s.system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(s.system.solver, !as.whole_cells));
    OK(ekl_solver_set_electric_field(s.system.solver, (double[]){2e6, -3e6, 1e6}));
    return s;
}

static inline size_t state_length(const scene *s) {
    return SCENE_CELL_VALUES * s->system.cells + SCENE_SPHERE_VALUES;
}

/* Flow, potential, concentrations and the spheres' motion, in units that make them of order one.
 * The caller frees it. */
static inline double *state_of(const scene *s) {
    const test_system *system = &s->system;
    double *state = new_values(state_length(s)), *spheres = state + state_length(s) - 6;
    double *u = field_of(system, EKL_FIELD_VELOCITY), *phi = field_of(system, EKL_FIELD_POTENTIAL);
    for (int k = 0; k < SCENE_SPECIES; k++) {
        double *c = concentration_of(system, s->species[k]);
        for (size_t i = 0; i < system->cells; i++)
            state[SCENE_CELL_VALUES * i + 4 + k] = c[i] / 10;
        free(c);
    }
    for (size_t i = 0; i < system->cells; i++) {
        ekl_vec_to(ekl_vec_from(u + 3 * i), state + SCENE_CELL_VALUES * i);
        state[SCENE_CELL_VALUES * i + 3] = phi[i] / WATER_THERMAL_VOLTAGE;
    }
    ekl_vec_to(ekl_scale(1 / NM, vector_of(system->spheres, EKL_PARTICLE_POSITION)), spheres);
    ekl_vec_to(ekl_scale(1e-9, vector_of(system->spheres, EKL_PARTICLE_ANGULAR_VELOCITY)),
               spheres + 3);
    free(u), free(phi);
    return state;
}

/* Ends both. */
static inline double difference_between(scene *a, scene *b) {
    double *first = state_of(a), *second = state_of(b);
    const double difference = largest_difference(first, second, state_length(a));
    free(first), free(second);
    destroy_system(&a->system);
    destroy_system(&b->system);
    return difference;
}

static inline double difference_after(int steps, scene *a, scene *b) {
    OK(ekl_solver_step(a->system.solver, steps));
    OK(ekl_solver_step(b->system.solver, steps));
    return difference_between(a, b);
}

#endif
