/* Resolved spheres and ions on a split grid, against one process. */
#include "mpi/ranks.h"
#include "support/systems.h"

static const double AGREEMENT = 1e-10;

typedef void scene(test_system *system);

static test_system start(cut how, scene *build, ekl_method method) {
    test_system system = {.shape = {18, 16, 20}, .cells = 18 * 16 * 20, .spacing = NM};
    system.lattice = new_cut_lattice(how, 18, 16, 20, NM);
    system.time_step = 1e-12;
    build(&system);
    if (!system.solver)
        start_solver(&system, method);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, -1e6, 3e6}));
    return system;
}

/* It keeps this speed (m/s) for longer than a test lasts. */
static void throw_sphere(test_system *system, ekl_vec3 position, double radius, ekl_vec3 velocity) {
    add_sphere(system, ekl_scale(NM, position), radius * NM);
    set_scalar(system->spheres, EKL_PARTICLE_DENSITY, 3e3 * WATER_DENSITY);
    set_vector(system->spheres, EKL_PARTICLE_VELOCITY, velocity);
    set_vector(system->spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(1e9, 2e9, -1e9));
}

/* Eight blocks meet at (9, 8, 10), and at the corners of the box. */
static void through_corners(test_system *system) {
    add_salt(system, 5);
    throw_sphere(system, ekl_vec(8.81, 7.83, 9.77), 2.6, ekl_vec(40, 37, 43));
    charge_spheres(system, 4);
    throw_sphere(system, ekl_vec(0.21, 0.17, 19.83), 2.2, ekl_vec(-40, -35, 41));
    charge_spheres(system, -2);
}

/* They collide across an edge and a face of the blocks. */
static void colliding(test_system *system) {
    add_salt(system, 5);
    throw_sphere(system, ekl_vec(6.42, 7.93, 9.94), 2.5, ekl_vec(30, 20, 20));
    throw_sphere(system, ekl_vec(11.51, 8.12, 10.31), 2.3, ekl_vec(-30, 0, -10));
    throw_sphere(system, ekl_vec(8.93, 12.27, 10.08), 2.1, ekl_vec(5, -25, 0));
    charge_spheres(system, 3);
}

static void attracting_whole_cells(test_system *system) {
    colliding(system);
    start_solver(system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system->solver, 0));
    OK(ekl_solver_set_hamaker(system->solver, 1e-20));
}

static void add_walls(test_system *system) {
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system->lattice, EKL_FACE_Z_HIGH, EKL_FLOW_FREE_SLIP));
    OK(ekl_surface_set_potential(system->lattice, EKL_FACE_Z_LOW, 0.01));
    OK(ekl_surface_set_charge_density(system->lattice, EKL_FACE_Z_HIGH, -2e-3));
    ekl_shape *bump;
    int wall;
    OK(ekl_shape_create_sphere((double[]){12.1 * NM, 8.2 * NM, 10.1 * NM}, 3.1 * NM, &bump));
    OK(ekl_lattice_add_wall(system->lattice, bump, &wall));
    OK(ekl_surface_set_charge_density(system->lattice, wall, 3e-3));
    OK(ekl_wall_set_relative_permittivity(system->lattice, wall, 10));
    ekl_shape_destroy(bump);
}

static void against_walls(test_system *system) {
    add_walls(system);
    add_salt(system, 5);
    throw_sphere(system, ekl_vec(6.33, 7.91, 9.87), 2.4, ekl_vec(20, 25, 15));
    set_scalar(system->spheres, EKL_PARTICLE_RELATIVE_PERMITTIVITY, 5);
    set_scalar(system->spheres, EKL_PARTICLE_CHARGE, 2 * EKL_ELEMENTARY_CHARGE);
    throw_sphere(system, ekl_vec(8.87, 0.13, 2.62), 2.3, ekl_vec(30, -30, -20));
    throw_sphere(system, ekl_vec(0.08, 7.89, 17.43), 2.2, ekl_vec(-30, 30, 20));
}

static void reacting(test_system *system) {
    colliding(system);
    OK(ekl_particles_set_regulation(system->spheres, system->cation, 1e17, -1, 2));
    ekl_species *product;
    ekl_particles *first;
    OK(ekl_species_create(system->lattice, "O2", 0, 2e-9, 1, &product));
    OK(ekl_lattice_get_particle_set(system->lattice, 0, &first));
    OK(ekl_particles_set_flux(first, product, 50, 5, 1));
    double charge;
    OK(ekl_lattice_get_net_charge(system->lattice, &charge));
    OK(ekl_lattice_neutralize(system->lattice, charge > 0 ? system->anion : system->cation));
}

static void zetas(test_system *system) {
    through_corners(system);
    set_scalar(system->spheres, EKL_PARTICLE_ZETA, 0.02);
}

static const struct {
    scene *build;
    ekl_method method;
    cut how;
} cases[] = {{through_corners, EKL_METHOD_LINK_FLUX, CUT_FREELY},
             {through_corners, EKL_METHOD_LINK_FLUX, CUT_ACROSS_Z},
             {colliding, EKL_METHOD_LINK_FLUX, CUT_ACROSS_Y},
             {attracting_whole_cells, EKL_METHOD_LINK_FLUX, CUT_FREELY},
             {against_walls, EKL_METHOD_LINK_FLUX, CUT_FREELY},
             {reacting, EKL_METHOD_LINK_FLUX, CUT_FREELY},
             {zetas, EKL_METHOD_DEBYE_HUCKEL, CUT_FREELY},
             {against_walls, EKL_METHOD_POISSON_BOLTZMANN, CUT_ACROSS_Z}};

/* The spheres move by about a cell. */
static void fly(test_system *system) {
    OK(ekl_solver_run(system->solver, 2.5e-11));
}

static int64_t owner_of_last_sphere(const test_system *system) {
    size_t count;
    OK(ekl_particles_get_local_count(system->spheres, &count));
    int64_t sum = (int64_t)count * world_rank();
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

typedef struct {
    ekl_vec3 flow, force_on_wall;
} outcome;

static outcome fly_case(int number, cut how, test_system *system) {
    *system = start(how, cases[number].build, cases[number].method);
    fly(system);
    outcome result = {.flow = mean_flow_of(system)};
    if (cases[number].build == against_walls)
        OK(ekl_solver_get_surface_force(system->solver, EKL_FIRST_WALL, result.force_on_wall.at));
    return result;
}

START_TEST(ranks_agree_with_one_process) {
    test_system split, whole = {0};
    const outcome result = fly_case(_i, cases[_i].how, &split);
    const outcome expected =
        world_rank() == _i % world_size() ? fly_case(_i, NOT_CUT, &whole) : result;
    assert_runs_agree(split.solver, whole.solver, AGREEMENT);
    assert_arrays_agree("the mean flow", result.flow.at, expected.flow.at, 3, AGREEMENT);
    assert_arrays_agree("the force on the wall", result.force_on_wall.at, expected.force_on_wall.at,
                        3, AGREEMENT);
    destroy_system(&split);
    destroy_system(&whole);
}

START_TEST(ions_and_momentum_are_conserved) {
    test_system system = start(CUT_FREELY, through_corners, EKL_METHOD_LINK_FLUX);
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    const ekl_vec3 before = momentum_of(&system);
    const int64_t first_owner = owner_of_last_sphere(&system);
    fly(&system);
    ck_assert(world_size() == 1 || owner_of_last_sphere(&system) != first_owner);
    CLOSE(amount_of(system.cation), cations, 1e-13);
    CLOSE(amount_of(system.anion), anions, 1e-13);
    assert_arrays_agree("the momentum", momentum_of(&system).at, before.at, 3, 1e-12);
    destroy_system(&system);
}

/* One rank makes the serial run. */
static void assert_agrees_after(scene *act, cut how, double agreement) {
    test_system split = start(how, through_corners, EKL_METHOD_LINK_FLUX), whole = {0};
    act(&split);
    if (world_rank() == 0) {
        whole = start(NOT_CUT, through_corners, EKL_METHOD_LINK_FLUX);
        act(&whole);
    }
    assert_runs_agree(split.solver, whole.solver, agreement);
    destroy_system(&split);
    destroy_system(&whole);
}

static void move_far(test_system *system) {
    OK(ekl_solver_step(system->solver, 2));
    set_vector(system->spheres, EKL_PARTICLE_POSITION, ekl_scale(NM, ekl_vec(4.4, 4.3, 4.1)));
    OK(ekl_solver_step(system->solver, 3));
}

START_TEST(the_host_moves_a_sphere_to_a_far_block) {
    assert_agrees_after(move_far, (cut)_i, AGREEMENT);
}

/* The first sphere crosses a face of the blocks in a step that makes up for several. */
static void lag_behind(test_system *system) {
    OK(ekl_solver_set_time_step(system->solver, 5e-14));
    OK(ekl_solver_set_transport_lag(system->solver, 1));
    int lagging = 0;
    for (int step = 0; step < 120; step++) {
        double reached;
        OK(ekl_solver_step(system->solver, 1));
        OK(ekl_solver_get_transport_time(system->solver, &reached));
        lagging += reached < time_of(system);
    }
    ck_assert_int_gt(lagging, 60);
}

START_TEST(transport_lags_alike_on_all_ranks) {
    assert_agrees_after(lag_behind, CUT_FREELY, AGREEMENT);
}

static void go_on_in_floats(test_system *system) {
    OK(ekl_solver_step(system->solver, 3));
    OK(ekl_solver_set_precision(system->solver, EKL_PRECISION_SINGLE));
    OK(ekl_solver_step(system->solver, 10));
}

START_TEST(single_precision_agrees_within_its_rounding) {
    assert_agrees_after(go_on_in_floats, CUT_FREELY, 1e-6);
}

START_TEST(an_overlap_in_one_block_is_refused_by_all) {
    test_system system = start(CUT_FREELY, through_corners, EKL_METHOD_LINK_FLUX);
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_scale(NM, ekl_vec(7, 7, 8)));
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "overlaps another particle");
    set_vector(system.spheres, EKL_PARTICLE_POSITION, ekl_scale(NM, ekl_vec(14, 13, 15)));
    OK(ekl_solver_step(system.solver, 1));
    destroy_system(&system);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, ranks_agree_with_one_process, 0, COUNT(cases));
    tcase_add_test(tests, ions_and_momentum_are_conserved);
    tcase_add_loop_test(tests, the_host_moves_a_sphere_to_a_far_block, 0, CUTS);
    tcase_add_test(tests, transport_lags_alike_on_all_ranks);
    tcase_add_test(tests, single_precision_agrees_within_its_rounding);
    tcase_add_test(tests, an_overlap_in_one_block_is_refused_by_all);
}
