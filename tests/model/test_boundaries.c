#include "devices.h"
#include "model/charge.h"
#include "model/occupancy.h"
#include "model/species.h"

enum { N = 8, FLOOR = EKL_FACE_Z_LOW, ROOF = EKL_FACE_Z_HIGH };

static ekl_lattice *lattice;
static ekl_species *cation, *anion;

/* A slit of salt water. */
static void set_up(void) {
    lattice = lattice_of(N, N, N);
    close_axis(lattice, 2);
    OK(ekl_species_create(lattice, "H+", +1, 9e-9, 2, &cation));
    OK(ekl_species_create(lattice, "Cl-", -1, 2e-9, 2, &anion));
}

static void tear_down(void) {
    OK(ekl_lattice_destroy(lattice));
}

#define CONTRADICTS(call, words) REFUSED(call, EKL_ERROR_SETUP, words)

/* The call makes this kind of change, and no dearer one. */
#define CHANGES(call, kind)                                                                        \
    do {                                                                                           \
        const ekl_lattice old = *lattice;                                                          \
        OK(call);                                                                                  \
        for (int k = 0; k < EKL_CHANGE_KINDS; k++)                                                 \
            ck_assert_int_eq(lattice->revision[k] > old.revision[k], k >= EKL_CHANGE_##kind);      \
    } while (0)

static double net_charge(void) {
    double charge = NAN;
    OK(ekl_lattice_get_net_charge(lattice, &charge));
    return charge;
}

START_TEST(surface_charge_counts_with_or_without_fields) {
    if (_i)
        OK(ekl_lattice_ensure_fields(lattice));
    CHANGES(ekl_surface_set_charge_density(lattice, FLOOR, -5e-3), CONTENT);
    CLOSE(net_charge(), -5e-3 * N * N * H * H, 1e-12);
    CONTRADICTS(ekl_check_neutral(lattice), "neutralize");
    OK(ekl_lattice_neutralize(lattice, cation));
    OK(ekl_check_neutral(lattice));
    ck_assert_int_eq(lattice->fluid_fraction != NULL, _i);
    OK(ekl_lattice_ensure_fields(lattice));
    OK(ekl_check_neutral(lattice));
}
END_TEST

START_TEST(faces_of_a_huge_box_cost_nothing) {
    ekl_lattice *huge = lattice_of(100000, 100000, 100000);
    close_axis(huge, 0);
    OK(ekl_surface_set_charge_density(huge, EKL_FACE_X_LOW, 1e-3));
    CLOSE(charge_of(huge, EKL_FACE_X_LOW), 1e-3 * 1e10 * H * H, 1e-14);
    OK(ekl_check_boundaries(huge));
    REFUSED(try_wall(huge, slab(0, 5), NULL), EKL_ERROR_MEMORY, "walls");
    OK(ekl_lattice_destroy(huge));
}
END_TEST

START_TEST(an_electrode_replaces_the_charge_and_is_cheap_to_drive) {
    const int wall = add_wall(lattice, slab(0, 2));
    OK(ekl_surface_set_charge_density(lattice, wall, 1e-3));
    OK(ekl_surface_set_charge_density(lattice, ROOF, 1e-3));
    ck_assert(!ekl_any_electrode(lattice));
    CHANGES(ekl_surface_set_potential(lattice, wall, 0.1), STRUCTURE);
    CHANGES(ekl_surface_set_potential(lattice, wall, 0.2), DRIVE);
    CHANGES(ekl_surface_set_alternating_potential(lattice, wall, 0.05, 1e6, EKL_PI / 3), DRIVE);
    CLOSE(ekl_surface_potential(ekl_surface_at(&lattice->boundaries, wall), 0.25e-6), 0.225, 1e-14);
    CLOSE(net_charge(), 1e-3 * N * N * H * H, 1e-12);
    ck_assert_double_nan(charge_of(lattice, wall));
    OK(ekl_check_neutral(lattice));

    CHANGES(ekl_surface_set_charge_density(lattice, wall, 0), STRUCTURE);
    double potential, amplitude, frequency, phase;
    OK(ekl_surface_get_potential(lattice, wall, &potential));
    OK(ekl_surface_get_alternating_potential(lattice, wall, &amplitude, &frequency, &phase));
    ck_assert(isnan(potential) && amplitude == 0 && frequency == 0 && phase == 0);
}
END_TEST

START_TEST(velocities_and_pressures_need_the_right_face) {
    double velocity[3], pressure;
    CHANGES(ekl_face_set_velocity(lattice, EKL_FACE_Z_HIGH, (double[]){1, 2, 0}), DRIVE);
    CONTRADICTS(ekl_face_set_velocity(lattice, EKL_FACE_Z_HIGH, (double[]){0, 0, 1}), "normal");
    CONTRADICTS(ekl_face_set_flow(lattice, EKL_FACE_Z_HIGH, EKL_FLOW_FREE_SLIP),
                "z+ cannot have a velocity");
    CONTRADICTS(ekl_face_set_pressure(lattice, EKL_FACE_Z_HIGH, 1), "unless it is open");
    OK(ekl_face_get_velocity(lattice, EKL_FACE_Z_HIGH, velocity));
    ck_assert(velocity[0] == 1 && velocity[1] == 2 && velocity[2] == 0);
    CHANGES(ekl_face_set_flow(lattice, EKL_FACE_Z_LOW, EKL_FLOW_OPEN), STRUCTURE);
    CHANGES(ekl_face_set_pressure(lattice, EKL_FACE_Z_LOW, -30), DRIVE);
    OK(ekl_face_get_pressure(lattice, EKL_FACE_Z_LOW, &pressure));
    ck_assert_double_eq(pressure, -30);
    CONTRADICTS(ekl_check_boundaries(lattice), "z- is open to the flow but closed to ions");
    OK(ekl_face_set_ions(lattice, EKL_FACE_Z_LOW, EKL_IONS_RESERVOIR));
    OK(ekl_check_boundaries(lattice));
}
END_TEST

START_TEST(a_periodic_face_takes_nothing) {
    const ekl_face side = EKL_FACE_X_HIGH;
    CONTRADICTS(ekl_surface_set_charge_density(lattice, side, 1),
                "x+ cannot have a surface charge");
    CONTRADICTS(ekl_surface_set_charge_pattern(lattice, side, (double[N * N]){1}, N * N), "charge");
    CONTRADICTS(ekl_surface_set_potential(lattice, side, 0), "a potential and be periodic");
    CONTRADICTS(ekl_face_set_ions(lattice, side, EKL_IONS_RESERVOIR), "reservoir");
    CONTRADICTS(ekl_surface_set_flux(lattice, side, cation, 1), "flux");
    CONTRADICTS(ekl_surface_set_regulation(lattice, side, cation, 1e18, -1, 1), "regulation");
    OK(ekl_face_set_flow(lattice, side, EKL_FLOW_FREE_SLIP));
    CONTRADICTS(ekl_check_boundaries(lattice), "face x- is periodic and face x+ is not");
    OK(ekl_surface_set_potential(lattice, side, 1));
    OK(ekl_surface_set_flux(lattice, side, anion, 1));
    CONTRADICTS(ekl_face_set_flow(lattice, side, EKL_FLOW_PERIODIC), "a potential");
    OK(ekl_face_reset(lattice, side));
    ck_assert(lattice->grid.periodic[0] && !ekl_any_electrode(lattice) && !ekl_any_flux(lattice));
    OK(ekl_check_boundaries(lattice));
}
END_TEST

START_TEST(a_reservoir_is_grounded_and_holds_the_bulk_until_told_otherwise) {
    double value;
    CONTRADICTS(ekl_face_set_concentration(lattice, EKL_FACE_Z_LOW, anion, 5), "closed to ions");
    CHANGES(ekl_face_set_ions(lattice, EKL_FACE_Z_LOW, EKL_IONS_RESERVOIR), STRUCTURE);
    OK(ekl_surface_get_potential(lattice, FLOOR, &value));
    ck_assert(value == 0 && ekl_any_electrode(lattice) && ekl_any_reservoir(lattice));
    CHANGES(ekl_surface_set_potential(lattice, FLOOR, 0.1), DRIVE);
    CHANGES(ekl_face_set_concentration(lattice, EKL_FACE_Z_LOW, anion, 0), CONTENT);
    OK(ekl_species_set_bulk_concentration(cation, 7));
    ck_assert_double_eq(ekl_reservoir_concentration(lattice, FLOOR, 0), 7);
    OK(ekl_face_get_concentration(lattice, EKL_FACE_Z_LOW, anion, &value));
    ck_assert_double_eq(value, 0);
    CONTRADICTS(ekl_surface_set_flux(lattice, FLOOR, anion, 1), "flux and be a reservoir");
    OK(ekl_surface_set_charge_density(lattice, FLOOR, 0));
    CONTRADICTS(ekl_check_boundaries(lattice), "no surface has a fixed potential");
    OK(ekl_surface_set_potential(lattice, ROOF, 0));
    OK(ekl_check_boundaries(lattice));
}
END_TEST

START_TEST(halos_follow_the_faces) {
    const int wall = add_wall(lattice, box(AT(0, 0, 0), AT(2, 2, 2)));
    const int64_t beyond = ekl_grid_index(&lattice->grid, N, -1, 4);
    for (int round = 0; round < 3; round++) {
        const bool periodic = round != 1;
        OK(ekl_face_set_flow(lattice, EKL_FACE_X_LOW,
                             periodic ? EKL_FLOW_PERIODIC : EKL_FLOW_OPEN));
        ck_assert_int_eq(lattice->grid.periodic[0], periodic);
        ck_assert_double_eq(lattice->fluid_fraction[beyond], periodic);
        ck_assert_double_eq(anion->concentration[beyond], 2 * periodic);
        ck_assert_int_eq(wall_at(lattice, N, N, 0), periodic ? wall : 0);
        ck_assert_int_eq(wall_at(lattice, 0, 0, N), 0);
        CLOSE(area_of(lattice, wall), periodic ? 20 : 16, 1e-14);
    }
}
END_TEST

START_TEST(a_wall_keeps_the_concentrations) {
    double before[N * N * N], after[COUNT(before)];
    for (int i = 0; i < COUNT(before); i++)
        before[i] = i;
    OK(ekl_species_set_concentration(anion, before, COUNT(before)));
    const int wall = add_wall(lattice, slab(0, 2));
    OK(ekl_species_get_concentration(anion, after, COUNT(after)));
    for (int i = 0; i < COUNT(before); i++)
        ck_assert_double_eq(after[i], i % N < 2 ? 0 : i);
    double permittivity;
    OK(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_RELATIVE_PERMITTIVITY, 30));
    OK(ekl_wall_get_relative_permittivity(lattice, wall, &permittivity));
    ck_assert_double_eq(permittivity, 30);
    CHANGES(ekl_wall_set_relative_permittivity(lattice, wall, 4), STRUCTURE);
    OK(ekl_wall_get_relative_permittivity(lattice, wall, &permittivity));
    ck_assert_double_eq(permittivity, 4);
}
END_TEST

START_TEST(a_refused_wall_changes_nothing) {
    uint8_t mask[N * N * N] = {255};
    REFUSED(ekl_lattice_add_voxel_wall(lattice, mask, 5, NULL), EKL_ERROR_ARGUMENT, "mask has 5");
    REFUSED(ekl_lattice_add_voxel_wall(lattice, mask, COUNT(mask), NULL), EKL_ERROR_ARGUMENT,
            "255");
    CONTRADICTS(try_wall(lattice, sphere(AT(4, 4, 4), 0.5), NULL), "holds no cell");
    ck_assert_ptr_null(lattice->boundaries.wall_labels);
    ck_assert_int_eq(add_wall(lattice, slab(0, 2)), EKL_FIRST_WALL);
    CONTRADICTS(try_wall(lattice, slab(0, 1), NULL), "earlier walls");
    CONTRADICTS(try_wall(lattice, slab(2, N), NULL), "no fluid at all");
    ck_assert_int_eq(wall_at(lattice, -1, 0, 5), 0);
    CLOSE(fluid_cells(lattice), N * N * 6, 1e-14);
    size_t count;
    OK(ekl_lattice_get_wall_count(lattice, &count));
    ck_assert_uint_eq(count, 1);
    REFUSED(ekl_surface_set_potential(lattice, 7, 0), EKL_ERROR_ARGUMENT, "no surface 7");
    REFUSED(ekl_face_set_pressure(lattice, EKL_FIRST_WALL, 0), EKL_ERROR_ARGUMENT, "ekl_face");
    REFUSED(ekl_wall_set_relative_permittivity(lattice, FLOOR, 2), EKL_ERROR_ARGUMENT, "face z-");
    REFUSED(ekl_surface_set_potential(NULL, 0, 0), EKL_ERROR_ARGUMENT, "lattice is NULL");
}
END_TEST

START_TEST(particles_stay_clear_of_walls_and_closed_faces) {
    ekl_particles *ball = NULL;
    CONTRADICTS(ekl_particles_create(lattice, 1, AT(4, 4, 1.4), 2 * H, NULL), "outside face z-");
    OK(ekl_particles_create(lattice, 1, AT(0.5, 4.5, 1.6), 2 * H, &ball));
    CONTRADICTS(ekl_face_set_flow(lattice, EKL_FACE_X_LOW, EKL_FLOW_NO_SLIP), "outside face x-");
    CONTRADICTS(try_wall(lattice, slab(0, 1), NULL), "inside wall 6");
    add_wall(lattice, slab(6, N));
    OK(ekl_particles_set(ball, EKL_PARTICLE_POSITION, AT(0.5, 4.5, 4.4), 3));
    CONTRADICTS(ekl_particles_set(ball, EKL_PARTICLE_POSITION, AT(0.5, 4.5, 4.6), 3), "wall 6");
    CONTRADICTS(ekl_particles_create(lattice, 1, AT(4.1, 4.1, 7.1), 0.1 * H, NULL), "wall 6");
    OK(ekl_check_boundaries(lattice));
    ball->members[0].position.z = 6 * H;
    CONTRADICTS(ekl_check_boundaries(lattice), "particle 0");
}
END_TEST

START_TEST(fluxes_are_kept_for_each_species) {
    double flux, rest, angle;
    CHANGES(ekl_surface_set_flux(lattice, FLOOR, anion, 1e-3), STRUCTURE);
    CHANGES(ekl_surface_set_flux(lattice, FLOOR, anion, -2e-3), CONTENT);
    ekl_species *late = NULL;
    OK(ekl_species_create(lattice, "O2", 0, 2e-9, 0, &late));
    const ekl_species *all[] = {cation, anion, late};
    for (int i = 0; i < 3; i++) {
        OK(ekl_surface_get_flux(lattice, FLOOR, all[i], &flux));
        ck_assert_double_eq(flux, all[i] == anion ? -2e-3 : 0);
    }
    OK(ekl_surface_set_flux(lattice, FLOOR, anion, 0));
    ck_assert(!ekl_any_flux(lattice));

    ekl_particles *janus = NULL;
    OK(ekl_particles_create(lattice, 1, AT(4, 4, 4), 2 * H, &janus));
    REFUSED(ekl_particles_set_flux(janus, late, 1, 0, 90), EKL_ERROR_ARGUMENT, "half_angle");
    CHANGES(ekl_particles_set_flux(janus, late, 3, 0, 1.5), STRUCTURE);
    OK(ekl_particles_get_flux(janus, late, &flux, &rest, &angle));
    ck_assert(flux == 3 && rest == 0 && angle == 1.5 && ekl_any_flux(lattice));
    CLOSE(ekl_cap_axis((double[]){sqrt(0.5), 0, 0, sqrt(0.5)}).y, 1, 1e-14);
    CLOSE(ekl_cap_axis((double[]){sqrt(0.5), 0, sqrt(0.5), 0}).z, -1, 1e-14);

    ekl_lattice *other = lattice_of(2, 2, 2);
    REFUSED(ekl_surface_set_flux(other, FLOOR, late, 0), EKL_ERROR_ARGUMENT, "another lattice");
    OK(ekl_lattice_destroy(other));
}
END_TEST

/* With c = 2 and K = 6, a quarter of the sites are bound. */
static const double acid_density = -0.75 * 1e17 * EKL_ELEMENTARY_CHARGE;

START_TEST(regulation_starts_at_equilibrium_with_the_bulk) {
    if (_i)
        OK(ekl_lattice_ensure_fields(lattice));
    OK(ekl_surface_set_charge_density(lattice, FLOOR, 1e-3));
    CHANGES(ekl_surface_set_regulation(lattice, FLOOR, cation, 1e17, -1, 6), STRUCTURE);
    CLOSE(net_charge(), (acid_density + 1e-3) * N * N * H * H, 1e-12);
    double bound, sites, constant;
    int valence;
    ekl_species *binds = NULL;
    OK(ekl_surface_get_bound_fraction(lattice, FLOOR, &bound));
    CLOSE(bound, 0.25, 1e-14);
    OK(ekl_surface_get_regulation(lattice, FLOOR, &binds, &sites, &valence, &constant));
    ck_assert(binds == cation && sites == 1e17 && valence == -1 && constant == 6);
    CONTRADICTS(ekl_surface_set_potential(lattice, FLOOR, 0), "regulation and be an electrode");
    OK(ekl_surface_set_potential(lattice, ROOF, 0));
    CONTRADICTS(ekl_surface_set_regulation(lattice, ROOF, cation, 1e17, -1, 6), "electrode");
    REFUSED(ekl_surface_set_regulation(lattice, FLOOR, cation, 1e17, -1, 0), EKL_ERROR_ARGUMENT,
            "dissociation_constant");
    OK(ekl_surface_set_regulation(lattice, FLOOR, NULL, 0, 0, 0));
    ck_assert(!ekl_any_regulation(lattice));
    CLOSE(charge_of(lattice, FLOOR), 1e-3 * N * N * H * H, 1e-12);
}
END_TEST

START_TEST(a_regulated_particle_has_the_charge_of_its_sites) {
    ekl_particles *ball = NULL;
    double bound;
    OK(ekl_particles_create(lattice, 1, AT(4, 4, 4), 2 * H, &ball));
    OK(ekl_particles_set_regulation(ball, cation, 1e17, -1, 6));
    CLOSE(net_charge(), acid_density * 4 * EKL_PI * 4 * H * H, 1e-12);
    OK(ekl_particles_fill(ball, EKL_PARTICLE_RADIUS, &(double){3 * H}, 1));
    CLOSE(net_charge(), acid_density * 4 * EKL_PI * 9 * H * H, 1e-12);
    OK(ekl_particles_get_bound_fraction(ball, &bound, 1));
    ck_assert(bound == 0.25 && ekl_any_regulation(lattice));
    CONTRADICTS(ekl_particles_fill(ball, EKL_PARTICLE_CHARGE, &(double){0}, 1), "regulation");
    OK(ekl_particles_set_regulation(ball, NULL, 0, 0, 0));
    OK(ekl_particles_fill(ball, EKL_PARTICLE_CHARGE, &(double){0}, 1));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, surface_charge_counts_with_or_without_fields, 0, 2);
    tcase_add_test(tests, faces_of_a_huge_box_cost_nothing);
    tcase_add_test(tests, an_electrode_replaces_the_charge_and_is_cheap_to_drive);
    tcase_add_test(tests, velocities_and_pressures_need_the_right_face);
    tcase_add_test(tests, a_periodic_face_takes_nothing);
    tcase_add_test(tests, a_reservoir_is_grounded_and_holds_the_bulk_until_told_otherwise);
    tcase_add_test(tests, halos_follow_the_faces);
    tcase_add_test(tests, a_wall_keeps_the_concentrations);
    tcase_add_test(tests, a_refused_wall_changes_nothing);
    tcase_add_test(tests, particles_stay_clear_of_walls_and_closed_faces);
    tcase_add_test(tests, fluxes_are_kept_for_each_species);
    tcase_add_loop_test(tests, regulation_starts_at_equilibrium_with_the_bulk, 0, 2);
    tcase_add_test(tests, a_regulated_particle_has_the_charge_of_its_sites);
}
