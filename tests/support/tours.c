#include "support/tours.h"

#include "support/starve.h"
#include "support/systems.h"

#include <stdio.h>

enum { SIDE = 12, CELLS = SIDE * SIDE * SIDE };

typedef struct {
    tour_setting setting;
    int number;
    bool has_starved;
    ekl_lattice *lattice;
    ekl_species *cation, *anion;
    ekl_particles *spheres;
    ekl_solver *solver;
    double values[3 * CELLS];
} tour;

/* Returns whether the call is to be made again. */
static bool has_just_starved(tour *t, ekl_status status, const char *call) {
    watch_allocations(false);
    if (status == EKL_OK)
        return false;
    ck_assert_msg(status == EKL_ERROR_MEMORY && !t->has_starved &&
                      strstr(ekl_last_error(), "memory"),
                  "tour %d, %s: status %d, %s", t->number, call, status, ekl_last_error());
    return t->has_starved = true;
}

#define CALL(t, call)                                                                              \
    for (bool again = !(t)->has_starved; again;)                                                   \
    again = has_just_starved(t, (watch_allocations(true), call), #call)

static void add_ions(tour *t) {
    CALL(t, ekl_species_create(t->lattice, "K+", +1, 2e-9, 5, &t->cation));
    CALL(t, ekl_species_create(t->lattice, "Cl-", -1, 2e-9, 5, &t->anion));
}

static ekl_status make_rod(ekl_shape **rod) {
    return ekl_shape_create_cylinder((double[]){0, 0, 10 * NM}, (double[]){1, 0, 0}, 1.7 * NM,
                                     INFINITY, rod);
}

static void add_walls(tour *t) {
    ekl_shape *rod = NULL;
    uint8_t voxels[CELLS] = {[SIDE * SIDE + SIDE + 1] = 1};
    int wall = 0;
    CALL(t, ekl_face_set_flow(t->lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    CALL(t, ekl_face_set_flow(t->lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    CALL(t, ekl_surface_set_potential(t->lattice, EKL_FACE_Z_LOW, 0.01));
    if (t->setting.is_distributed) /* a shape belongs to one rank, and its failure too */
        OK(make_rod(&rod));
    else
        CALL(t, make_rod(&rod));
    CALL(t, ekl_lattice_add_wall(t->lattice, rod, &wall));
    CALL(t, ekl_surface_set_charge_density(t->lattice, wall, -1e-3));
    CALL(t, ekl_lattice_add_voxel_wall(t->lattice, voxels, CELLS, &wall));
    ekl_shape_destroy(rod);
}

/* The first two nearly touch, and the first is about to leave its block. */
static void add_spheres(tour *t, double radius) {
    const double positions[] = {5.999 * NM, 6 * NM, 5 * NM, 6 * NM + 2.1 * radius,
                                6.5 * NM,   5 * NM};
    CALL(t, ekl_particles_create(t->lattice, 2, positions, radius, &t->spheres));
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_CHARGE,
                              (double[]){EKL_ELEMENTARY_CHARGE, -EKL_ELEMENTARY_CHARGE}, 2));
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_EXTERNAL_FORCE,
                              (double[]){1e-10, 0, 0, -1e-10, 0, 0}, 6));
}

static void start(tour *t, ekl_method method) {
    CALL(t, ekl_solver_create(t->lattice, method, &t->solver));
    if (method != EKL_METHOD_LANGEVIN && method != EKL_METHOD_POINT_LB) /* they would refuse it */
        CALL(t, ekl_solver_set_electric_field(t->solver, (double[]){1e6, 0, 0}));
    CALL(t, ekl_solver_step(t->solver, 2));
    CALL(t, ekl_particles_get(t->spheres, EKL_PARTICLE_POSITION, t->values, 6));
    t->values[1] += 0.3 * NM;
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_POSITION, t->values, 6));
    CALL(t, ekl_solver_step(t->solver, 1));
}

static void periodic_ions(tour *t) {
    add_ions(t);
    add_spheres(t, 2 * NM);
    start(t, EKL_METHOD_LINK_FLUX);
    CALL(t, ekl_solver_run_to_steady_state(t->solver, 0.5, 0));
}

static void ions_among_walls(tour *t) {
    add_ions(t);
    add_walls(t);
    add_spheres(t, 2 * NM);
    CALL(t, ekl_particles_set_flux(t->spheres, t->anion, 1e-3, 0, 1));
    CALL(t, ekl_surface_set_regulation(t->lattice, EKL_FACE_Z_HIGH, t->cation, 1e16, -1, 1));
    start(t, EKL_METHOD_LINK_FLUX);
    CALL(t, ekl_solver_get_surface_force(t->solver, EKL_FIRST_WALL, t->values));
    CALL(t, ekl_solver_get_current(t->solver, 0, 0, t->values));
}

static void layers_among_walls(tour *t) {
    add_ions(t);
    add_walls(t);
    add_spheres(t, 2 * NM);
    CALL(t, ekl_particles_fill(t->spheres, EKL_PARTICLE_ZETA, (double[]){0.01}, 1));
    start(t, EKL_METHOD_DEBYE_HUCKEL);
}

static void langevin_among_walls(tour *t) {
    add_ions(t);
    add_walls(t);
    add_spheres(t, 0.5 * NM);
    CALL(t, ekl_particles_create_random(t->lattice, 6, (double[]){0.4 * NM}, 1, 0.1 * NM, 1, NULL));
    start(t, EKL_METHOD_LANGEVIN);
    CALL(t, ekl_solver_get_potential_energy(t->solver, t->values));
}

static void points_in_fluid(tour *t) {
    add_ions(t);
    add_spheres(t, 0.5 * NM);
    start(t, EKL_METHOD_POINT_LB);
    CALL(t, ekl_solver_set_frozen(t->solver, 1));
    CALL(t, ekl_solver_run_to_steady_state(t->solver, 0.5, 0));
    CALL(t, ekl_solver_get_field(t->solver, EKL_FIELD_VELOCITY, t->values, 3 * CELLS));
}

static void beads(tour *t) {
    add_spheres(t, 1.5 * NM);
    start(t, EKL_METHOD_GGEM);
    CALL(t, ekl_solver_apply_mobility(t->solver, t->values, t->values, 6));
    CALL(t, ekl_solver_get_field(t->solver, EKL_FIELD_VELOCITY, t->values, 3 * CELLS));
}

static void (*const tours[])(tour *) = {periodic_ions,        ions_among_walls, layers_among_walls,
                                        langevin_among_walls, points_in_fluid,  beads};
const int tour_count = COUNT(tours);

static void use_files(tour *t) {
    char path[200];
    const tour_setting setting = t->setting;
    (void)snprintf(path, sizeof path, "%s/%d.xyz", setting.folder, t->number);
    CALL(t, ekl_solver_write_xyz(t->solver, path));
    (void)snprintf(path, sizeof path, "%s/%d.ekl", setting.folder, t->number);
    CALL(t, ekl_solver_save(t->solver, path));
    ekl_solver *loaded = NULL;
    CALL(t, setting.is_distributed
                ? ekl_solver_load_distributed(setting.communicator, NULL, path, &loaded)
                : ekl_solver_load(path, &loaded));
    ekl_solver_destroy(loaded);
}

bool take_tour(int number, tour_setting setting, double position[3]) {
    tour t = {.setting = setting, .number = number};
    CALL(&t, setting.is_distributed
                 ? ekl_lattice_create_distributed(setting.communicator, NULL, SIDE, SIDE, SIDE, NM,
                                                  &t.lattice)
                 : ekl_lattice_create(SIDE, SIDE, SIDE, NM, &t.lattice));
    tours[number](&t);
    if (setting.folder)
        use_files(&t);
    CALL(&t, ekl_particles_get(t.spheres, EKL_PARTICLE_POSITION, t.values, 6));
    memcpy(position, t.values, 3 * sizeof *position);
    if (t.solver && ekl_solver_step(t.solver, 1) != EKL_OK)
        ck_abort_msg("tour %d cannot go on: %s", number, ekl_last_error());
    ekl_solver_destroy(t.solver);
    ekl_lattice_destroy(t.lattice);
    return t.has_starved;
}
