/* Lubrication and van der Waals attraction. */
#include "support/crowds.h"

#include <stdbool.h>

static const double RADIUS = 3, SPEED = 1e-3, HAMAKER = 1e-20;

static void add_fixed(test_system *system, ekl_vec3 centre, double radius) {
    add_sphere(system, ekl_scale(system->spacing, centre), radius * system->spacing);
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
}

static void add_solid_behind(test_system *system, ekl_vec3 point, ekl_vec3 normal) {
    ekl_shape *plane;
    OK(ekl_shape_create_plane(ekl_scale(system->spacing, point).at, normal.at, &plane));
    OK(ekl_lattice_add_wall(system->lattice, plane, NULL));
    OK(ekl_shape_destroy(plane));
}

static test_system closed_box(int side) {
    test_system system = water_cube(side);
    for (int face = 0; face < EKL_FIRST_WALL; face++)
        OK(ekl_face_set_flow(system.lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
    return system;
}

/* What lubrication adds to the force or the torque in a first step, over the viscosity. */
static ekl_vec3 film_share(test_system *system, ekl_particle_property property) {
    ekl_vec3 share = {0};
    for (int enabled = 0; enabled < 2; enabled++) {
        OK(ekl_solver_destroy(system->solver));
        start_solver(system, EKL_METHOD_LINK_FLUX);
        OK(ekl_solver_set_lubrication(system->solver, enabled));
        OK(ekl_solver_set_time_step(system->solver, 1e-17)); /* too short for anything to move */
        OK(ekl_solver_step(system->solver, 1));
        ekl_accumulate(&share, (2 * enabled - 1) / WATER_VISCOSITY,
                       vector_of(system->spheres, property));
    }
    return share;
}

START_TEST(a_narrow_gap_has_brenners_drag) {
    const double gap = _i ? 0.04 : 0.01;
    const ekl_vec3 centre = ekl_vec(0.2, 0.4, RADIUS * (1 + gap));
    const ekl_vec3 half = ekl_scale(RADIUS * (1 + gap / 2) / 7, ekl_vec(2, -3, 6));
    CLOSE(measure_approach(EKL_FLOW_NO_SLIP, 18, centre, RADIUS), brenner_drag(gap), 0.05);
    CLOSE(measure_approach(EKL_FLOW_FREE_SLIP, 18, centre, RADIUS), mirror_drag(gap), 0.05);
    CLOSE(measure_pair_approach(22, ekl_vec(0.3, 0, 0.1), half, RADIUS), mirror_drag(gap / 2),
          0.05);
}
END_TEST

/* The second of two spheres along x feels this when one of them moves or turns. */
static ekl_vec3 pair_film(double gap, bool own, ekl_particle_property motion, ekl_vec3 rate,
                          ekl_particle_property load) {
    test_system system = water_cube(20);
    add_fixed(&system, ekl_vec(17 + RADIUS + gap + 5, 0.3, 0.1), 5);
    ekl_particles *other = system.spheres;
    add_fixed(&system, ekl_vec(17, 0.3, 0.1), RADIUS);
    set_vector(own ? system.spheres : other, motion, rate);
    const ekl_vec3 share = film_share(&system, load);
    destroy_system(&system);
    return share;
}

/* Its growth as the gap shrinks from 0.02 cells by a factor of e. */
static ekl_vec3 growth(bool own, ekl_particle_property motion, ekl_vec3 rate,
                       ekl_particle_property load) {
    return ekl_sub(pair_film(0.02 / exp(1), own, motion, rate, load),
                   pair_film(0.02, own, motion, rate, load));
}

/* The singular terms as Jeffrey and Onishi write them, by the ratio b of the radii. */
START_TEST(unequal_spheres_have_the_singular_resistances) {
    const double a = RADIUS * NM, b = 5 / RADIUS, spin = SPEED / a, cube = pow(1 + b, 3);
    const ekl_particle_property moves = EKL_PARTICLE_VELOCITY, force = EKL_PARTICLE_FORCE;
    const ekl_particle_property turns = EKL_PARTICLE_ANGULAR_VELOCITY, torque = EKL_PARTICLE_TORQUE;
    const ekl_vec3 forth = ekl_vec(SPEED, 0, 0), aside = ekl_vec(0, SPEED, 0);
    const ekl_vec3 about = ekl_vec(0, 0, spin);
    const double inverse_xi = (exp(1) - 1) * (RADIUS + 5) / (2 * 0.02);
    CLOSE(-growth(true, moves, forth, force).x / (6 * EKL_PI * a * SPEED),
          (2 * b * b * inverse_xi + b * (1 + 7 * b + b * b) / 5) / cube, 1e-4);
    CLOSE(-growth(true, moves, aside, force).y / (6 * EKL_PI * a * SPEED),
          4 * b * (2 + b + 2 * b * b) / (15 * cube), 1e-4);
    const double coupling = 4 * EKL_PI * a * a * b * (4 + b) / (5 * (1 + b) * (1 + b));
    CLOSE(-growth(true, moves, aside, torque).z, coupling * SPEED, 0.02);
    CLOSE(-growth(true, turns, about, force).y, coupling * spin, 0.02);
    CLOSE(-growth(true, turns, about, torque).z / (8 * EKL_PI * a * a * a * spin),
          2 * b / (5 * (1 + b)), 0.02);
    CLOSE(-growth(false, turns, about, torque).z / (EKL_PI * a * a * a * spin),
          4 * b * b / (5 * (1 + b)), 0.02);
}
END_TEST

/* Goldman, Cox and Brenner, Chem. Eng. Sci. 22, 637 (1967). */
START_TEST(a_sphere_that_spins_at_a_wall_has_the_known_torque) {
    const double gap = 0.003202, a = RADIUS * NM, spin = SPEED / a;
    test_system system = floored_box(18, 18, EKL_FLOW_NO_SLIP);
    add_fixed(&system, ekl_vec(0.2, 0.4, RADIUS * (1 + gap)), RADIUS);
    set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(0, spin, 0));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    CLOSE(-vector_of(system.spheres, EKL_PARTICLE_TORQUE).y,
          8 * EKL_PI * WATER_VISCOSITY * a * a * a * spin * (0.3817 - 0.4 * log(gap)), 0.05);
    destroy_system(&system);
}
END_TEST

START_TEST(only_motion_against_a_sliding_face_counts) {
    ekl_vec3 forces[2];
    for (int slides = 0; slides < 2; slides++) {
        test_system system = floored_box(10, 10, EKL_FLOW_NO_SLIP);
        add_fixed(&system, ekl_vec(0.2, 0.4, RADIUS + 0.01), RADIUS);
        if (slides)
            OK(ekl_face_set_velocity(system.lattice, EKL_FACE_Z_LOW, (double[]){SPEED, 0, 0}));
        else
            set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(-SPEED, 0, 0));
        forces[slides] = film_share(&system, EKL_PARTICLE_FORCE);
        destroy_system(&system);
    }
    ck_assert(forces[0].x > 0);
    CLOSE(forces[1].x, forces[0].x, 1e-6);
}
END_TEST

/* In a corner of two walls, of a wall and a face, and of two faces. */
START_TEST(walls_and_faces_lubricate_alike) {
    ekl_vec3 forces[3];
    for (int faces = 0; faces < 3; faces++) {
        const ekl_vec3 corner = ekl_vec(faces < 2 ? 2 : 0, 0, faces < 1 ? 1 : 0);
        test_system system = closed_box(12);
        if (corner.x > 0)
            add_solid_behind(&system, corner, ekl_vec(1, 0, 0));
        if (corner.z > 0)
            add_solid_behind(&system, corner, ekl_vec(0, 0, 1));
        add_fixed(&system, ekl_add(corner, ekl_vec(RADIUS + 0.02, 6, RADIUS + 0.04)), RADIUS);
        set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(-SPEED, SPEED, -SPEED));
        forces[faces] = film_share(&system, EKL_PARTICLE_FORCE);
        destroy_system(&system);
    }
    const double stokes = 6 * EKL_PI * RADIUS * NM * SPEED;
    CLOSE(forces[2].x, stokes * RADIUS / 0.02, 0.05);
    CLOSE(forces[2].z, stokes * RADIUS / 0.04, 0.05);
    for (int faces = 0; faces < 2; faces++)
        EKL_EACH_AXIS (axis)
            CLOSE(forces[faces].at[axis], forces[2].at[axis], 1e-5);
}
END_TEST

/* The sphere is equally near to the edges of two steps, and not quite in line with either. */
START_TEST(the_steps_of_a_sloping_wall_share_one_film) {
    const double radius = 5, gap = 0.02, height = sqrt(pow(radius + gap, 2) - 0.5) / sqrt(2);
    test_system system = closed_box(22);
    add_solid_behind(&system, ekl_vec(8.2, 0, 8.2), ekl_vec(1, 0, 1));
    add_fixed(&system, ekl_vec(8.5 + height, 11, 8.5 + height), radius);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(-SPEED, 0, -SPEED));
    const ekl_vec3 force = film_share(&system, EKL_PARTICLE_FORCE);
    CLOSE(force.x, 6 * EKL_PI * radius * NM * SPEED * radius / gap, 0.05);
    CLOSE(force.z, force.x, 1e-6);
    destroy_system(&system);
}
END_TEST

START_TEST(the_level_of_the_pressure_does_not_press_on_contacts) {
    const double pressure = 1e5;
    test_system system = floored_box(14, 14, _i ? EKL_FLOW_FREE_SLIP : EKL_FLOW_NO_SLIP);
    add_fixed(&system, ekl_vec(4.5, 0.5, RADIUS), RADIUS);
    const ekl_particles *below = system.spheres;
    add_fixed(&system, ekl_vec(7.5, 0.5, RADIUS + 4), 2);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    double *field = new_values(system.cells);
    for (size_t i = 0; i < system.cells; i++)
        field[i] = pressure;
    OK(ekl_solver_set_field(system.solver, EKL_FIELD_PRESSURE, field, system.cells));
    OK(ekl_solver_step(system.solver, 3));
    ck_assert_double_lt(ekl_norm(vector_of(below, EKL_PARTICLE_FORCE)), 1e-10 * pressure * NM * NM);
    ck_assert_double_lt(ekl_norm(vector_of(system.spheres, EKL_PARTICLE_FORCE)),
                        1e-10 * pressure * NM * NM);
    ekl_vec3 load;
    OK(ekl_solver_get_surface_force(system.solver, EKL_FACE_Z_LOW, load.at));
    CLOSE(load.z, -pressure * pow(14 * NM, 2), 1e-10);
    free(field);
    destroy_system(&system);
}
END_TEST

/* Hamaker's energy over A. A wall is a very large sphere. */
static long double energy(long double a, long double b, long double gap) {
    const long double outer = gap * (gap + 2 * a + 2 * b), inner = outer + 4 * a * b;
    return -(2 * a * b / outer + 2 * a * b / inner + logl(outer / inner)) / 6;
}

static double attraction(double a, double b, double gap) {
    return HAMAKER * (double)(energy(a, b, 1.0001 * gap) - energy(a, b, 0.9999 * gap)) /
           (0.0002 * gap);
}

START_TEST(the_attraction_is_the_slope_of_hamakers_energy) {
    static const struct {
        double spacing, gap, counted_gap; /* m */
    } cases[] = {{NM, 4 * NM, 4 * NM}, {NM, 0.5 * NM, 0.5 * NM}, {NM, 0, 0.165 * NM}};
    const double h = cases[_i].spacing, gap = cases[_i].gap / h, counted = cases[_i].counted_gap;
    test_system system = floored_box(26, 24, EKL_FLOW_NO_SLIP);
    add_solid_behind(&system, ekl_vec(0, 0, 1), ekl_vec(0, 0, 1));
    add_fixed(&system, ekl_vec(24 + RADIUS + gap + 2, 0, 1 + RADIUS + gap), 2);
    add_fixed(&system, ekl_vec(24, 0, 1 + RADIUS + gap), RADIUS);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_hamaker(system.solver, HAMAKER));
    OK(ekl_solver_step(system.solver, 1));
    const ekl_vec3 force = vector_of(system.spheres, EKL_PARTICLE_FORCE);
    CLOSE(force.x, attraction(RADIUS * h, 2 * h, counted), 1e-6);
    CLOSE(-force.z, attraction(RADIUS * h, 1e8 * h, counted), 1e-6);
    destroy_system(&system);
}
END_TEST

START_TEST(the_options_have_defaults_and_limits) {
    test_system system = water_cube(4);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    REFUSED(ekl_solver_set_hamaker(system.solver, -1e-20), EKL_ERROR_ARGUMENT, "hamaker");
    REFUSED(ekl_solver_set_hamaker(system.solver, NAN), EKL_ERROR_ARGUMENT, "hamaker");
    int lubrication = 0;
    double hamaker = 1;
    OK(ekl_solver_get_lubrication(system.solver, &lubrication));
    OK(ekl_solver_get_hamaker(system.solver, &hamaker));
    ck_assert(lubrication == 1 && hamaker == 0);
    destroy_system(&system);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_narrow_gap_has_brenners_drag, 0, 2);
    tcase_add_test(tests, unequal_spheres_have_the_singular_resistances);
    tcase_add_test(tests, a_sphere_that_spins_at_a_wall_has_the_known_torque);
    tcase_add_test(tests, only_motion_against_a_sliding_face_counts);
    tcase_add_test(tests, walls_and_faces_lubricate_alike);
    tcase_add_test(tests, the_steps_of_a_sloping_wall_share_one_film);
    tcase_add_loop_test(tests, the_level_of_the_pressure_does_not_press_on_contacts, 0, 2);
    tcase_add_loop_test(tests, the_attraction_is_the_slope_of_hamakers_energy, 0, 3);
    tcase_add_test(tests, the_options_have_defaults_and_limits);
}
