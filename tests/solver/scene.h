/* A system in which everything happens at once, and ways to describe it that must not matter. */
#ifndef EKL_TESTS_SOLVER_SCENE_H
#define EKL_TESTS_SOLVER_SCENE_H

#include "support/systems.h"

enum { SCENE_SPECIES = 4, SCENE_CELL_VALUES = 4 + SCENE_SPECIES, SCENE_SPHERE_VALUES = 6 };

/* All zero is the plain description. */
typedef struct {
    double log_scale; /* of all lengths, with everything else such that the physics is similar */
    int turns;        /* of the axes, x to y to z */
    int shift[3];     /* cells, along the plain axes */
    bool reversed_species, whole_cells;
    int extra_cells; /* along x */
} description;

typedef struct {
    test_system system;
    description as;
    ekl_species *species[SCENE_SPECIES];
} scene;

static inline ekl_vec3 described(description as, double factor, ekl_vec3 plain) {
    ekl_vec3 vector;
    EKL_EACH_AXIS (axis)
        vector.at[(axis + as.turns) % 3] = factor * plain.at[axis];
    return vector;
}

static inline void add_scene_spheres(scene *s, double scale) {
    const ekl_vec3 shift = ekl_vec(s->as.shift[0], s->as.shift[1], s->as.shift[2]);
    const ekl_vec3 positions[] = {
        described(s->as, scale * NM, ekl_add(shift, ekl_vec(0.13, 12.71, 0.41))),
        described(s->as, scale * NM, ekl_add(shift, ekl_vec(5.37, 6.19, 7.83)))};
    OK(ekl_particles_create(s->system.lattice, 2, (const double *)positions, 2.7 * scale * NM,
                            &s->system.spheres));
    OK(ekl_particles_set(s->system.spheres, EKL_PARTICLE_CHARGE,
                         (double[]){9 * EKL_ELEMENTARY_CHARGE, -4 * EKL_ELEMENTARY_CHARGE}, 2));
    set_vector(s->system.spheres, EKL_PARTICLE_EXTERNAL_FORCE,
               described(s->as, 1e-11 / scale, ekl_vec(-3, 2, 1)));
}

static inline scene start_scene(description as) {
    static const char *const names[] = {"K+", "Cl-", "sugar", "Ca2+"};
    static const int valences[] = {1, -1, 0, 2};
    const double scale = pow(10, as.log_scale);
    const ekl_vec3 n = described(as, 1, ekl_vec(11 + as.extra_cells, 13, 17));
    scene s = {.system = water_box((int)n.x, (int)n.y, (int)n.z, scale * NM), .as = as};
    ekl_lattice *lattice = s.system.lattice;
    OK(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_RELATIVE_PERMITTIVITY, 80 / scale));
    set_pace(&s.system, 2e-11 * pow(scale, 3), 0.8);
    for (int i = 0; i < SCENE_SPECIES; i++) {
        const int k = as.reversed_species ? SCENE_SPECIES - 1 - i : i;
        OK(ekl_species_create(lattice, names[k], valences[k], (1 + 0.3 * k) * 1e-9 / scale,
                              (2 - 0.5 * k) / pow(scale, 3), &s.species[k]));
    }
    add_scene_spheres(&s, scale);
    OK(ekl_lattice_neutralize(lattice, s.species[1]));
    start_solver(&s.system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(s.system.solver, !as.whole_cells));
    OK(ekl_solver_set_electric_field(s.system.solver,
                                     described(as, 1e6 / scale, ekl_vec(2, -3, 1)).at));
    return s;
}

static inline size_t state_length(const scene *s) {
    return SCENE_CELL_VALUES * s->system.cells + SCENE_SPHERE_VALUES;
}

/* Where a cell lies in the plain description. */
static inline size_t plain_cell(const scene *s, size_t cell) {
    size_t plain = 0;
    EKL_EACH_AXIS (axis) {
        const int turned = (axis + s->as.turns) % 3;
        const int64_t n = s->system.shape[turned];
        const int64_t at = (int64_t)(cell_centre(&s->system, cell).at[turned] / s->system.spacing);
        plain = plain * n + ((at - s->as.shift[axis]) % n + n) % n;
    }
    return plain;
}

/* Flow, potential, concentrations and the spheres' motion in the plain description, in units that
 * make them of order one. The caller frees it. */
static inline double *state_of(const scene *s) {
    const test_system *system = &s->system;
    const double scale = system->spacing / NM;
    double *state = new_values(state_length(s)), *spheres = state + state_length(s) - 6;
    double *u = field_of(system, EKL_FIELD_VELOCITY), *phi = field_of(system, EKL_FIELD_POTENTIAL);
    for (int k = 0; k < SCENE_SPECIES; k++) {
        double *c = concentration_of(system, s->species[k]);
        for (size_t i = 0; i < system->cells; i++)
            state[SCENE_CELL_VALUES * plain_cell(s, i) + 4 + k] = c[i] * pow(scale, 3) / 10;
        free(c);
    }
    EKL_EACH_AXIS (axis) {
        const int turned = (axis + s->as.turns) % 3;
        for (size_t i = 0; i < system->cells; i++) {
            double *cell = state + SCENE_CELL_VALUES * plain_cell(s, i);
            cell[axis] = u[3 * i + turned] * scale * scale;
            cell[3] = phi[i] / WATER_THERMAL_VOLTAGE;
        }
        spheres[axis] =
            vector_of(system->spheres, EKL_PARTICLE_POSITION).at[turned] / system->spacing -
            s->as.shift[axis];
        spheres[3 + axis] = vector_of(system->spheres, EKL_PARTICLE_ANGULAR_VELOCITY).at[turned] *
                            1e-9 * pow(scale, 3);
    }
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
