/* The tours of the six methods. */
#include "support/tour.h"

static const double ORIGIN[3] = {0}, ALONG_X[3] = {1, 0, 0};

/* Beads of the size of a wall's markers need the fewest tables. */
static const double MARKER_RADIUS = 0.7 * NM;

/* ---- Parts of a system ---- */

static void add_ions(tour *t) {
    CALL(t, ekl_species_create(t->lattice, "K+", +1, 2e-9, 5, &t->cation));
    CALL(t, ekl_species_create(t->lattice, "Cl-", -1, 2e-9, 5, &t->anion));
}

static void add_slit(tour *t) {
    CALL(t, ekl_face_set_flow(t->lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    CALL(t, ekl_face_set_flow(t->lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
}

/* A charged rod along x, with a notch. */
static void add_rod(tour *t) {
    ekl_shape *rod = NULL, *notch = NULL, *outside = NULL, *notched = NULL, *twice = NULL;
    const double axis[] = {0, 0, 6.5 * NM};
    LOCAL_CALL(t, ekl_shape_create_cylinder(axis, ALONG_X, 1.2 * NM, INFINITY, &rod));
    LOCAL_CALL(t, ekl_shape_create_sphere(axis, 0.8 * NM, &notch));
    LOCAL_CALL(t, ekl_shape_create_complement(notch, &outside));
    LOCAL_CALL(t, ekl_shape_create_intersection(rod, outside, &notched));
    LOCAL_CALL(t, ekl_shape_create_union(notched, notched, &twice));
    CALL(t, ekl_lattice_add_wall(t->lattice, twice, NULL));
    CALL(t, ekl_surface_set_charge_density(t->lattice, EKL_FIRST_WALL, -1e-3));
    ekl_shape_destroy(rod);
    ekl_shape_destroy(notch);
    ekl_shape_destroy(outside);
    ekl_shape_destroy(notched);
    ekl_shape_destroy(twice);
}

static void add_grain(tour *t, double charge_density) {
    const uint8_t voxels[CELLS] = {[3 * SIDE * SIDE + SIDE + 1] = 1}; /* at the edge of a block */
    int wall = 0;
    CALL(t, ekl_lattice_add_voxel_wall(t->lattice, voxels, CELLS, &wall));
    CALL(t, ekl_surface_set_charge_density(t->lattice, wall, charge_density));
}

static void add_walls(tour *t) {
    add_rod(t);
    add_slit(t);
    CALL(t, ekl_surface_set_potential(t->lattice, EKL_FACE_Z_LOW, 0.01));
    add_grain(t, -1e-3);
}

/* The two nearly touch, and the first is about to leave its block. */
static void add_spheres(tour *t, double radius) {
    const double z = radius > NM ? radius + 0.2 * NM : 3 * NM;
    const double positions[] = {3.999 * NM, 4 * NM, z, 4 * NM + 2.1 * radius, 4.3 * NM, z};
    CALL(t, ekl_particles_create(t->lattice, 2, positions, radius, &t->spheres));
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_CHARGE,
                              (double[]){EKL_ELEMENTARY_CHARGE, -EKL_ELEMENTARY_CHARGE}, 2));
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_EXTERNAL_FORCE,
                              (double[]){1e-11, 0, 0, -1e-11, 0, 0}, 6));
}

static void remove_forces(tour *t) {
    CALL(t, ekl_particles_fill(t->spheres, EKL_PARTICLE_EXTERNAL_FORCE, ORIGIN, 3));
}

static void join_spheres(tour *t) {
    CALL(t, ekl_particles_join(t->spheres, 2, EKL_SPRING_HARMONIC, 1e-3, NM, INFINITY));
}

/* ---- Parts of a run ---- */

static void create(tour *t, ekl_method method) {
    CALL(t, ekl_solver_create(t->lattice, method, &t->solver));
    t->has_beads_in_ions = method == EKL_METHOD_GGEM && t->cation;
    if (method == EKL_METHOD_GGEM)
        CALL(t, ekl_solver_set_tolerance(t->solver, 0.1));
    if (method != EKL_METHOD_LANGEVIN && method != EKL_METHOD_POINT_LB) /* they would refuse it */
        CALL(t, ekl_solver_set_electric_field(t->solver, (double[]){1e6, 0, 0}));
}

static int64_t steps_of(const ekl_solver *solver) {
    int64_t steps = 0;
    return solver && ekl_solver_get_step_count(solver, &steps) == EKL_OK ? steps : 0;
}

/* A call that fails may have made its step, or a part of it: if an array was to grow, or between
 * the move of ggem's beads and that of their ions. */
static void step(tour *t, ekl_solver *solver) {
    const int64_t goal = steps_of(solver) + 1;
    MAKE_CALL(t, ekl_solver_step(solver, goal - steps_of(solver)),
              !has_failed_to_enlarge() && !t->has_beads_in_ions);
}

/* In between, the host moves a sphere into the next block. */
static void take_steps(tour *t) {
    step(t, t->solver);
    CALL(t, ekl_particles_get(t->spheres, EKL_PARTICLE_POSITION, t->values, 6));
    t->values[0] += 0.002 * NM;
    t->values[1] -= 0.3 * NM;
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_POSITION, t->values, 6));
    step(t, t->solver);
}

static void start(tour *t, ekl_method method) {
    create(t, method);
    take_steps(t);
}

static void read_field(tour *t, ekl_field field) {
    const bool is_vector = field == EKL_FIELD_VELOCITY || field == EKL_FIELD_ELECTRIC_FIELD;
    CALL(t, ekl_solver_get_field(t->solver, field, t->values, is_vector ? 3 * CELLS : CELLS));
}

static void read_fields(tour *t) {
    CALL(t, ekl_solver_get_mean_fluid_velocity(t->solver, t->values));
    read_field(t, EKL_FIELD_VELOCITY);
    read_field(t, EKL_FIELD_ELECTRIC_FIELD);
}

static void save_and_load(tour *t) {
    const tour_setting setting = t->setting;
    const tour_path path = path_for(t, "ekl");
    ekl_solver *loaded = NULL;
    CALL(t, ekl_solver_save(t->solver, path.text));
    CALL(t, setting.is_distributed
                ? ekl_solver_load_distributed(setting.communicator, NULL, path.text, &loaded)
                : ekl_solver_load(path.text, &loaded));
    step(t, loaded);
    ekl_solver_destroy(loaded);
}

/* Its first iterations take all that it will. */
static ekl_status start_search(ekl_solver *solver) {
    const ekl_status status = ekl_solver_run_to_steady_state(solver, 1e-9, 2);
    return status == EKL_ERROR_CONVERGENCE ? EKL_OK : status;
}

/* ---- Resolved spheres ---- */

void tour_periodic_ions(tour *t) {
    add_ions(t);
    add_spheres(t, 1.5 * NM);
    CALL(t, ekl_particles_fill(t->spheres, EKL_PARTICLE_ZETA, (double[]){0.005}, 1));
    CALL(t, ekl_lattice_neutralize(t->lattice, t->anion));
    start(t, EKL_METHOD_LINK_FLUX);
    save_and_load(t);
    SEARCH(t, start_search(t->solver));
}

void tour_ions_among_walls(tour *t) {
    add_ions(t);
    add_walls(t);
    add_spheres(t, 1.5 * NM);
    CALL(t, ekl_particles_set_flux(t->spheres, t->anion, 1e-3, 0, 1));
    CALL(t, ekl_surface_set_regulation(t->lattice, EKL_FACE_Z_HIGH, t->cation, 1e16, -1, 1));
    CALL(t, ekl_surface_set_charge_pattern(t->lattice, EKL_FIRST_WALL + 1, t->values, CELLS));
    CALL(t, ekl_wall_set_relative_permittivity(t->lattice, EKL_FIRST_WALL, 4));
    start(t, EKL_METHOD_LINK_FLUX);
    CALL(t, ekl_solver_get_surface_force(t->solver, EKL_FIRST_WALL, t->values));
    CALL(t, ekl_solver_get_electrode_charge(t->solver, EKL_FACE_Z_LOW, t->values));
    CALL(t, ekl_solver_get_current(t->solver, 0, 0, t->values));
    read_fields(t);
    save_and_load(t);
}

void tour_channel(tour *t) {
    add_ions(t);
    add_slit(t);
    create(t, EKL_METHOD_LINK_FLUX);
    SEARCH(t, ekl_solver_find_transport_matrix(t->solver, 0, 0.5, t->values));
    CALL(t, ekl_solver_set_precision(t->solver, EKL_PRECISION_SINGLE));
    step(t, t->solver);
}

void tour_layers_among_walls(tour *t) {
    add_ions(t);
    add_walls(t);
    add_spheres(t, 1.5 * NM);
    CALL(t, ekl_particles_fill(t->spheres, EKL_PARTICLE_ZETA, (double[]){0.01}, 1));
    start(t, EKL_METHOD_DEBYE_HUCKEL);
    CALL(t, ekl_solver_get_surface_force(t->solver, EKL_FIRST_WALL, t->values));
    save_and_load(t);
}

void tour_nonlinear_layers(tour *t) {
    add_ions(t);
    add_spheres(t, 1.5 * NM);
    start(t, EKL_METHOD_POISSON_BOLTZMANN);
    read_fields(t);
    save_and_load(t);
    remove_forces(t);
    SEARCH(t, ekl_solver_find_mobility(t->solver, t->spheres, 0.5, t->values, 2));
}

/* ---- Points ---- */

void tour_langevin_among_walls(tour *t) {
    add_ions(t);
    add_walls(t);
    add_spheres(t, 0.5 * NM);
    CALL(t, ekl_particles_create_random(t->lattice, 6, (double[]){0.4 * NM}, 1, 0.1 * NM, 1, NULL));
    join_spheres(t);
    start(t, EKL_METHOD_LANGEVIN);
    CALL(t, ekl_solver_get_potential_energy(t->solver, t->values));
    CALL(t, ekl_lattice_get_spring_pairs(t->lattice, (int64_t[2]){0}, 2));
    CALL(t, ekl_lattice_get_spring_tensions(t->lattice, t->values, 1));
    save_and_load(t);
}

/* Like spheres have a table of their forces. */
void tour_langevin_crowd(tour *t) {
    ekl_particles *crowd = NULL;
    CALL(t, ekl_species_create(t->lattice, "K+", +1, 2e-9, 500, NULL));
    CALL(t, ekl_species_create(t->lattice, "Cl-", -1, 2e-9, 500, NULL));
    CALL(t,
         ekl_particles_create_random(t->lattice, 20, (double[]){0.5 * NM}, 1, 0.2 * NM, 1, &crowd));
    CALL(t, ekl_particles_fill(crowd, EKL_PARTICLE_ZETA, (double[]){0.03}, 1));
    create(t, EKL_METHOD_LANGEVIN);
    step(t, t->solver);
    CALL(t, ekl_particles_get(crowd, EKL_PARTICLE_POSITION, t->values, 60));
}

void tour_points_in_fluid(tour *t) {
    add_ions(t);
    add_spheres(t, 0.5 * NM);
    start(t, EKL_METHOD_POINT_LB);
    read_field(t, EKL_FIELD_VELOCITY);
    save_and_load(t);
    CALL(t, ekl_solver_set_frozen(t->solver, 1));
    SEARCH(t, start_search(t->solver));
}

/* ---- Beads ---- */

void tour_beads(tour *t) {
    add_spheres(t, NM);
    CALL(t, ekl_particles_set(t->spheres, EKL_PARTICLE_RADIUS, (double[]){NM, 0.9 * NM}, 2));
    start(t, EKL_METHOD_GGEM);
    CALL(t, ekl_solver_apply_mobility(t->solver, (double[6]){1e-12}, t->values, 6));
    CALL(t, ekl_solver_get_settling_velocity(t->solver, ALONG_X, t->values));
    CALL(t, ekl_solver_get_electrostatic_energy(t->solver, t->values));
    read_fields(t);
    save_and_load(t);
}

void tour_corrected_chain(tour *t) {
    add_spheres(t, NM);
    join_spheres(t);
    create(t, EKL_METHOD_GGEM);
    CALL(t, ekl_solver_set_kernel(t->solver, EKL_KERNEL_RPY));
    CALL(t, ekl_solver_set_brownian(t->solver, 0));
    CALL(t, ekl_solver_set_pair_corrections(t->solver, 1));
    step(t, t->solver);
}

void tour_beads_with_ions(tour *t) {
    add_ions(t);
    add_spheres(t, 1.8 * NM);
    start(t, EKL_METHOD_GGEM);
    read_fields(t);
    save_and_load(t);
    remove_forces(t);
    SEARCH(t, ekl_solver_find_mobility(t->solver, t->spheres, 0.5, t->values, 2));
}

void tour_beads_in_slit(tour *t) {
    add_slit(t);
    add_spheres(t, NM);
    start(t, EKL_METHOD_GGEM);
    read_fields(t);
}

void tour_ions_in_slit(tour *t) {
    add_ions(t);
    add_slit(t);
    CALL(t, ekl_surface_set_potential(t->lattice, EKL_FACE_Z_LOW, 0.01));
    add_spheres(t, 1.5 * NM);
    start(t, EKL_METHOD_GGEM);
    read_fields(t);
    save_and_load(t);
}

void tour_screened_pore(tour *t) {
    add_grain(t, 0);
    add_spheres(t, MARKER_RADIUS);
    create(t, EKL_METHOD_GGEM);
    CALL(t, ekl_solver_set_debye_length(t->solver, NM));
    CALL(t, ekl_surface_set_charge_density(t->lattice, EKL_FIRST_WALL, -1e-3));
    step(t, t->solver);
    read_fields(t);
}

void tour_ions_in_pore(tour *t) {
    add_ions(t);
    add_grain(t, -1e-3);
    add_spheres(t, MARKER_RADIUS);
    CALL(t, ekl_lattice_neutralize(t->lattice, t->cation));
    create(t, EKL_METHOD_GGEM);
    CALL(t, ekl_solver_set_brownian(t->solver, 0));
    step(t, t->solver);
    read_fields(t);
    save_and_load(t);
}

/* ---- Files ---- */

/* The second handle carries on what the first has left. */
static void write_series(tour *t, const char *extension) {
    for (int round = 0; round < 2; round++) {
        ekl_series *series = NULL;
        CALL(t, ekl_series_create(t->solver, path_for(t, extension).text, &series));
        CALL(t, ekl_series_write(series, t->solver));
        ekl_series_destroy(series);
    }
}

void tour_output(tour *t) {
    add_ions(t);
    add_spheres(t, 0.5 * NM);
    join_spheres(t);
    create(t, EKL_METHOD_POINT_LB);
    CALL(t, ekl_solver_write_xyz(t->solver, path_for(t, "xyz").text));
    CALL(t, ekl_solver_write_springs(t->solver, path_for(t, "vtp").text));
    CALL(t, ekl_solver_write_vtk(t->solver, path_for(t, "vti").text));
    CALL(t, ekl_solver_write_vtk(t->solver, path_for(t, "pvti").text));
    write_series(t, "extxyz");
    write_series(t, "pvd");
}
