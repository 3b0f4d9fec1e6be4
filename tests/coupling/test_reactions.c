#include "support/reactions.h"

static const double MOLE = EKL_FARADAY_CONSTANT / EKL_ELEMENTARY_CHARGE;
static const double TIME_STEP = 0.1 * NM * NM / ION_DIFFUSIVITY;

static test_system slit(int side, int width, double salt) {
    test_system system = water_box(side, side, width, NM);
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
    OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    add_salt(&system, salt);
    set_pace(&system, TIME_STEP, 1.5);
    return system;
}

static ekl_species *add_solute(const test_system *system, int valence, double concentration) {
    ekl_species *species = NULL;
    OK(ekl_species_create(system->lattice, "X", valence, ION_DIFFUSIVITY, concentration, &species));
    return species;
}

static void assert_neutral(const test_system *system) {
    double charge = NAN;
    OK(ekl_lattice_get_net_charge(system->lattice, &charge));
    ck_assert_double_lt(fabs(charge), 1e-11 * EKL_FARADAY_CONSTANT * amount_of(system->anion));
}

START_TEST(fluxes_through_a_slit_give_ficks_gradient) {
    const double flux = 0.1;
    test_system system = slit(1, 10, 0);
    ekl_species *solute = add_solute(&system, 0, 1);
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, solute, flux));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-8, 0), EKL_ERROR_SETUP, "\"X\"");
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_HIGH, solute, -flux));
    OK(ekl_solver_step(system.solver, 2000));
    double *c = concentration_of(&system, solute);
    for (int z = 0; z < 10; z++)
        CLOSE(c[z], 1 + flux / ION_DIFFUSIVITY * (4.5 - z) * NM, 1e-8);
    free(c);
    destroy_system(&system);
}
END_TEST

/* The particle cuts cells at the face. */
START_TEST(walls_give_off_by_their_true_area_and_keep_the_opposite_charge) {
    const double flux = 0.02, radius = 3 * NM;
    test_system system = slit(14, 16, 5);
    ekl_shape *ball = NULL;
    int wall = 0;
    OK(ekl_shape_create_sphere((double[]){7 * NM, 7.2 * NM, 11 * NM}, radius, &ball));
    OK(ekl_lattice_add_wall(system.lattice, ball, &wall));
    ekl_shape_destroy(ball);
    add_sphere(&system, ekl_vec(7 * NM, 7 * NM, 3.05 * NM), radius);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    OK(ekl_surface_set_flux(system.lattice, wall, system.cation, flux));
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, system.anion, -flux));
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 40));
    const double given = flux * time_of(&system), gained = amount_of(system.cation) - cations;
    double area = NAN;
    OK(ekl_surface_get_area(system.lattice, wall, &area));
    CLOSE(area, 4 * EKL_PI * radius * radius, 0.05); /* its staircase has half as much again */
    CLOSE(gained, given * area, 1e-10);
    CLOSE(amount_of(system.anion) - anions, -given * 14 * 14 * NM * NM, 1e-10);
    double charge = NAN;
    OK(ekl_surface_get_charge(system.lattice, wall, &charge));
    CLOSE(charge, -EKL_FARADAY_CONSTANT * gained, 1e-10);
    assert_neutral(&system);
    destroy_system(&system);
}
END_TEST

static test_system janus_box(ekl_vec3 position, double salt) {
    test_system system = water_cube(14);
    add_salt(&system, salt);
    add_sphere(&system, position, 3 * NM);
    set_pace(&system, TIME_STEP, 1.5);
    return system;
}

/* With partial volumes and with whole cells, from a point-like cap to nearly the whole sphere. */
START_TEST(a_tumbling_sphere_gives_off_exact_totals) {
    const double angles[] = {0.01, 1.1, 3.13}, half_angle = angles[_i / 2], flux = 0.05;
    test_system system = janus_box(ekl_vec(13.7 * NM, 0.2 * NM, 7 * NM), 5);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    set_vector(system.spheres, EKL_PARTICLE_VELOCITY, ekl_vec(0.3, -0.2, 0.1));
    set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, ekl_vec(5e7, 1e8, -2e8));
    const double cap = 2 * EKL_PI * 9 * NM * NM * (1 - cos(half_angle));
    const double rest = 4 * EKL_PI * 9 * NM * NM - cap;
    OK(ekl_particles_set_flux(system.spheres, system.cation, flux * NM * NM / cap, 0, half_angle));
    OK(ekl_particles_set_flux(system.spheres, system.anion, 0, -flux * NM * NM / rest, half_angle));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_partial_volumes(system.solver, _i % 2));
    OK(ekl_solver_step(system.solver, 1));
    const double cations = amount_of(system.cation), anions = amount_of(system.anion);
    OK(ekl_solver_step(system.solver, 80));
    CLOSE(amount_of(system.cation) - cations, flux * NM * NM * 80 * TIME_STEP, 1e-9);
    CLOSE(amount_of(system.anion) - anions, -flux * NM * NM * 80 * TIME_STEP, 1e-9);
    assert_neutral(&system);
    REFUSED(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0), EKL_ERROR_SETUP, "steady");
    destroy_system(&system);
}
END_TEST

/* Of what one step gives off, from the sphere's centre. The cap is turned from +x towards +y. */
static ekl_vec3 centre_of_emission(double shift, double turn) {
    const ekl_vec3 centre = ekl_vec((7 + shift) * NM, 7.2 * NM, 6.9 * NM);
    test_system system = janus_box(centre, 0);
    ekl_species *solute = add_solute(&system, 0, 0);
    OK(ekl_particles_fill(system.spheres, EKL_PARTICLE_ORIENTATION,
                          (double[]){cos(turn / 2), 0, 0, sin(turn / 2)}, 4));
    OK(ekl_particles_set_flux(system.spheres, solute, 1e-3, 0, EKL_PI / 2));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_step(system.solver, 1));
    double *c = concentration_of(&system, solute);
    double *solid = field_of(&system, EKL_FIELD_SOLID_FRACTION);
    ekl_vec3 mean = {0};
    for (size_t i = 0; i < system.cells; i++)
        ekl_accumulate(&mean, c[i] * (1 - solid[i]) * NM * NM / amount_of(solute),
                       ekl_sub(cell_centre(&system, i), centre));
    free(c);
    free(solid);
    destroy_system(&system);
    return mean;
}

START_TEST(the_cap_turns_with_the_sphere_and_moves_smoothly) {
    const ekl_vec3 first = centre_of_emission(0, 0);
    for (int i = 1; i < 8; i++) {
        const double turn = 0.7 * i;
        const ekl_vec3 expected = ekl_scale(first.x, ekl_vec(cos(turn), sin(turn), 0));
        ck_assert_double_lt(ekl_norm(ekl_sub(centre_of_emission(i / 8.0, turn), expected)), 0.05);
    }
    ck_assert(first.x > 3.0 / 2 && first.x < 3.6 / 2); /* a half shell's centre is at r / 2 */
}
END_TEST

START_TEST(taking_up_too_much_is_refused_and_loses_nothing) {
    test_system system = slit(12, 12, 1);
    add_sphere(&system, box_centre(&system), 3 * NM);
    if (_i)
        OK(ekl_particles_set_flux(system.spheres, system.anion, -2, 0, 1));
    else
        OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_HIGH, system.anion, -2));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    REFUSED(ekl_solver_step(system.solver, 1000), EKL_ERROR_SETUP,
            _i ? "particle 0 would take up more \"Cl-\"" : "face z+ would take up more \"Cl-\"");
    const double time = time_of(&system), left = amount_of(system.anion);
    ck_assert_double_gt(time, 0);
    REFUSED(ekl_solver_step(system.solver, 1), EKL_ERROR_SETUP, "take up");
    ck_assert(time_of(&system) == time && amount_of(system.anion) == left);
    assert_neutral(&system);
    OK(ekl_particles_set_flux(system.spheres, system.anion, 0, 0, 1));
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_HIGH, system.anion, 0));
    OK(ekl_solver_step(system.solver, 5));
    CLOSE(amount_of(system.anion), left, 1e-12);
    destroy_system(&system);
}
END_TEST

START_TEST(the_time_step_follows_a_growing_charge) {
    test_system system = slit(1, 16, 1);
    system.time_step = 0;
    OK(ekl_surface_set_flux(system.lattice, EKL_FACE_Z_LOW, system.cation, 60));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    const double first = time_step_of(&system), duration = 5e-8;
    OK(ekl_solver_run(system.solver, duration));
    ck_assert_double_lt(time_step_of(&system), first / 2);
    ck_assert_double_lt(fabs(time_of(&system) - duration), first);
    destroy_system(&system);
}
END_TEST

START_TEST(a_regulating_plane_has_the_charge_of_grahame) {
    const double permittivities[] = {0, WATER_RELATIVE_PERMITTIVITY, 2};
    CLOSE(regulated_plane_ratio((acid){5e18, 0.1}, 4, permittivities[_i]), 1, 0.01);
}
END_TEST

START_TEST(a_regulating_sphere_has_the_charge_of_the_radial_solution) {
    CLOSE(regulated_sphere_ratio((acid){5e18, 0.3}, 2.5, 3, 18), 1, 0.01);
}
END_TEST

static double bound_protons(const test_system *system, double site_density) {
    double face = NAN, sphere = NAN;
    OK(ekl_surface_get_bound_fraction(system->lattice, EKL_FACE_Z_LOW, &face));
    OK(ekl_particles_get_bound_fraction(system->spheres, &sphere, 1));
    return site_density / MOLE * (12 * 12 * face + 4 * EKL_PI * 9 * sphere) * NM * NM;
}

/* The sites outnumber the protons in the cells beside them by seven orders of magnitude. They start
 * out of equilibrium in either direction, and reading a field in between must change nothing. */
START_TEST(silica_conserves_micromolar_protons) {
    const double site_density = 5e18, constant = pow(10, 3 - 7.5), start = _i ? 1e-3 : 1e-9;
    test_system system = slit(12, 14, 10);
    system.time_step = 0;
    ekl_species *proton = add_solute(&system, +1, 1e-3);
    add_sphere(&system, ekl_vec(6.2 * NM, 6 * NM, 7.5 * NM), 3 * NM);
    OK(ekl_surface_set_regulation(system.lattice, EKL_FACE_Z_LOW, proton, site_density, -1,
                                  constant));
    OK(ekl_particles_set_regulation(system.spheres, proton, site_density, -1, constant));
    OK(ekl_species_fill_concentration(proton, start));
    OK(ekl_lattice_neutralize(system.lattice, system.cation));
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){1e6, 0, 0}));
    const double free_before = amount_of(proton), bound = bound_protons(&system, site_density);
    free(field_of(&system, EKL_FIELD_POTENTIAL));
    ck_assert(bound_protons(&system, site_density) == bound);
    OK(ekl_solver_step(system.solver, 200));
    const double freed = amount_of(proton) - free_before;
    ck_assert(_i ? freed < -0.1 * free_before : freed > free_before);
    CLOSE(bound_protons(&system, site_density) + freed, bound, 1e-14);
    assert_neutral(&system);
    destroy_system(&system);
}
END_TEST

/* What does not depend on the sign of the charge is the grid's, and large on so small a one. */
START_TEST(a_janus_sphere_swims_as_linear_theory_says) {
    const double positive = swimming_speed((swimmer){16, 3, 1.2, +0.5});
    CLOSE(positive - swimming_speed((swimmer){16, 3, 1.2, -0.5}), 1, 0.1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, fluxes_through_a_slit_give_ficks_gradient);
    tcase_add_test(tests, walls_give_off_by_their_true_area_and_keep_the_opposite_charge);
    tcase_add_loop_test(tests, a_tumbling_sphere_gives_off_exact_totals, 0, 6);
    tcase_add_test(tests, the_cap_turns_with_the_sphere_and_moves_smoothly);
    tcase_add_loop_test(tests, taking_up_too_much_is_refused_and_loses_nothing, 0, 2);
    tcase_add_test(tests, the_time_step_follows_a_growing_charge);
    tcase_add_loop_test(tests, a_regulating_plane_has_the_charge_of_grahame, 0, 3);
    tcase_add_test(tests, a_regulating_sphere_has_the_charge_of_the_radial_solution);
    tcase_add_loop_test(tests, silica_conserves_micromolar_protons, 0, 2);
    tcase_add_test(tests, a_janus_sphere_swims_as_linear_theory_says);
}
