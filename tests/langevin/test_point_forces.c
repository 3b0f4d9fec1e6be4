/* The forces between point particles, against plain sums in SI units, and their placement. */
#include "particles/pair_laws.h"
#include "support/points.h"

#include "core/simd_math.h"

enum { COUNT_OF_SPHERES = 60, IMAGES = 4 };

static const double R = 100 * NM, CONTACT_GAP = 2 * NM, STIFFNESS = 3e2;

/* Positive if it repels. */
static double pair_force(double a, double b, double zetas, double debye_length, double distance) {
    const double gap = distance - a - b, r = fmax(distance, a + b);
    return 4 * EKL_PI * PERMITTIVITY * a * b * zetas * exp((a + b - r) / debye_length) / r *
               (1 / debye_length + 1 / r) -
           HAMAKER * ekl_van_der_waals(a, b, fmax(gap, CONTACT_GAP)) +
           2.5 * STIFFNESS * pow(fmax(-gap, 0), 1.5);
}

static void set_laws(ekl_solver *solver, double debye_length, double tolerance) {
    OK(ekl_solver_set_debye_length(solver, debye_length));
    OK(ekl_solver_set_hamaker(solver, HAMAKER));
    OK(ekl_solver_set_contact_gap(solver, CONTACT_GAP));
    OK(ekl_solver_set_contact_stiffness(solver, STIFFNESS));
    OK(ekl_solver_set_energy_tolerance(solver, tolerance));
}

/* Overlaps, both signs, places on the box's edges, and a range beyond the box. */
START_TEST(forces_equal_a_sum_over_all_pairs_and_images) {
    const bool are_alike = _i % 2;
    const ekl_vec3 side = {{13 * R, 17 * R, 19 * R}};
    const double debye_length = 1.5 * R;
    ekl_vec3 at[COUNT_OF_SPHERES];
    double radii[COUNT_OF_SPHERES], zetas[COUNT_OF_SPHERES];
    uint64_t state = 3;
    for (int i = 0; i < COUNT_OF_SPHERES; i++) {
        radii[i] = are_alike ? R : random_between(&state, 0.2 * R, 1.3 * R);
        zetas[i] = are_alike ? 0.05 : random_between(&state, -0.05, 0.05);
        EKL_EACH_AXIS (axis)
            at[i].at[axis] = side.at[axis] * random_between(&state, -3, 3);
    }
    at[0] = ekl_vec(-1e-25, 0, side.z);
    at[1] = ekl_vec(radii[0] + radii[1] + CONTACT_GAP / 2, side.y, 0);
    at[2] = ekl_vec(side.x, radii[0] + radii[2] - 3 * NM, 0);
    test_system system = water_box(13, 17, 19, R);
    OK(ekl_particles_create(system.lattice, COUNT_OF_SPHERES, at[0].at, R, &system.spheres));
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_RADIUS, radii, COUNT_OF_SPHERES));
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_ZETA, zetas, COUNT_OF_SPHERES));
    start_solver(&system, EKL_METHOD_LANGEVIN);
    set_laws(system.solver, debye_length, 1e-8);
    (void)ekl_solver_set_instruction_set(system.solver,
                                         (ekl_instruction_set)(_i / 2)); /* if it has it */
    energy_of(system.solver);
    double *forces = values_of(system.lattice, EKL_PARTICLE_FORCE, 3);
    const int width = 2 * IMAGES + 1;
    for (int i = 0; i < COUNT_OF_SPHERES; i += 1 + i / 4) {
        ekl_vec3 error = ekl_vec_from(forces + 3 * i);
        for (int n = 0; n < COUNT_OF_SPHERES * width * width * width; n++) {
            const int j = n % COUNT_OF_SPHERES, image = n / COUNT_OF_SPHERES;
            const int shift[3] = {image % width, image / width % width, image / width / width};
            ekl_vec3 away = ekl_sub(at[i], at[j]);
            EKL_EACH_AXIS (axis)
                away.at[axis] = remainder(away.at[axis], side.at[axis]) +
                                (shift[axis] - IMAGES) * side.at[axis];
            const double r = ekl_norm(away);
            if (j != i)
                ekl_accumulate(
                    &error,
                    -pair_force(radii[i], radii[j], zetas[i] * zetas[j], debye_length, r) / r,
                    away);
        }
        AT_MOST(ekl_norm(error), 1e-6 * KT / R + 1e-10 * ekl_norm(ekl_vec_from(forces + 3 * i)));
    }
    free(forces);
    destroy_system(&system);
}
END_TEST

/* Like spheres that keep their distance take their forces from a table, and unlike ones do not. */
START_TEST(the_table_agrees_with_the_formula) {
    test_system system = random_suspension(300, R, 0.01, 0.05, R / 10);
    OK(ekl_solver_set_debye_length(system.solver, _i ? R : 4 * R));
    energy_of(system.solver);
    double *tabled = values_of(system.lattice, EKL_PARTICLE_FORCE, 3),
           *zetas = values_of(system.lattice, EKL_PARTICLE_ZETA, 1);
    zetas[0] = nextafter(zetas[0], 0);
    OK(ekl_particles_set(system.spheres, EKL_PARTICLE_ZETA, zetas, 300));
    energy_of(system.solver);
    double *exact = values_of(system.lattice, EKL_PARTICLE_FORCE, 3);
    AT_MOST(largest_difference(tabled, exact, 900), 1e-9 * largest_magnitude(exact, 900));
    free(tabled), free(zetas), free(exact);
    destroy_system(&system);
}
END_TEST

START_TEST(forces_are_minus_the_gradient_of_the_energy) {
    ekl_lattice *lattice;
    OK(ekl_lattice_create(24, 20, 22, R, &lattice));
    ekl_solver *solver = start_mixture(lattice, 40);
    ekl_particles *set;
    OK(ekl_lattice_get_particle_set(lattice, 0, &set));
    OK(ekl_solver_set_gravity(solver, (double[]){0, 0, 0}));
    double *at = values_of(lattice, EKL_PARTICLE_POSITION, 3),
           *radii = values_of(lattice, EKL_PARTICLE_RADIUS, 1);
    at[2] = radii[0] - 3 * NM; /* in the floor, and in each other */
    ekl_vec_to(ekl_add(ekl_vec_from(at), ekl_vec(0, 0, radii[0] + radii[1] - 2 * NM)), at + 3);
    OK(ekl_particles_set(set, EKL_PARTICLE_POSITION, at, 120));
    energy_of(solver);
    double *forces = values_of(lattice, EKL_PARTICLE_FORCE, 3);
    for (int i = 0; i < 120; i++) {
        const double step = 0.002 * NM, before = at[i];
        double slope = 0;
        for (int sign = -1; sign <= 1; sign += 2) {
            at[i] = before + sign * step;
            OK(ekl_particles_set(set, EKL_PARTICLE_POSITION, at, 120));
            slope += sign * energy_of(solver) / (2 * step);
        }
        at[i] = before;
        AT_MOST(fabs(slope + forces[i]), 1e-5 * (fabs(forces[i]) + KT / R));
    }
    free(at), free(radii), free(forces);
    ekl_solver_destroy(solver);
    ekl_lattice_destroy(lattice);
}
END_TEST

/* A charge and a surface charge act as the potentials of their linear double layers. The second
 * case has a slab in place of the face, across the periodic edge. */
START_TEST(a_flat_wall_follows_the_closed_form) {
    const double gap = 30 * NM, zeta = 0.02, wall_potential = 0.03, salt = 0.1;
    const double debye_length =
        sqrt(PERMITTIVITY * WATER_THERMAL_VOLTAGE / (2 * EKL_FARADAY_CONSTANT * salt));
    test_system system = water_box(8, 8, 60, R);
    int wall = EKL_FACE_Z_LOW;
    if (_i) {
        ekl_shape *slab;
        OK(ekl_shape_create_box((double[]){-R, -R, 57 * R}, (double[]){9 * R, 9 * R, 60 * R},
                                &slab));
        OK(ekl_lattice_add_wall(system.lattice, slab, &wall));
        ekl_shape_destroy(slab);
    } else {
        OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_LOW, EKL_FLOW_NO_SLIP));
        OK(ekl_face_set_flow(system.lattice, EKL_FACE_Z_HIGH, EKL_FLOW_NO_SLIP));
    }
    OK(ekl_surface_set_charge_density(system.lattice, wall,
                                      wall_potential * PERMITTIVITY / debye_length));
    add_salt(&system, salt);
    add_sphere(&system, ekl_vec(0.3 * R, 0, R + gap), R);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE,
               4 * EKL_PI * PERMITTIVITY * R * (1 + R / debye_length) * zeta);
    start_solver(&system, EKL_METHOD_LANGEVIN);
    OK(ekl_solver_set_hamaker(system.solver, HAMAKER));
    const double repulsion =
        4 * EKL_PI * PERMITTIVITY * R * zeta * wall_potential * exp(-gap / debye_length);
    CLOSE(energy_of(system.solver),
          repulsion - HAMAKER / 6 * (R / gap + R / (gap + 2 * R) + log(gap / (gap + 2 * R))), 1e-8);
    CLOSE(vector_of(system.spheres, EKL_PARTICLE_FORCE).z,
          repulsion / debye_length - HAMAKER * ekl_van_der_waals(R, INFINITY, gap), 1e-9);
    destroy_system(&system);
}
END_TEST

START_TEST(random_spheres_keep_their_gap_from_all_else) {
    ekl_lattice *lattice;
    OK(ekl_lattice_create(24, 20, 22, R, &lattice));
    ekl_solver_destroy(start_mixture(lattice, 600));
    double *at = values_of(lattice, EKL_PARTICLE_POSITION, 3),
           *radii = values_of(lattice, EKL_PARTICLE_RADIUS, 1);
    double least = INFINITY;
    for (int i = 0; i < 605; i++) {
        const ekl_vec3 a = ekl_vec_from(at + 3 * i);
        least = fmin(least, fmin(a.z, 22 * R - a.z) - radii[i]);
        for (int cell = 0; cell < 24 * 22; cell++) { /* of the rod */
            const double x = cell % 24 + 0.5, z = (cell - cell % 24) / 24.0 + 0.5;
            if (hypot(remainder(x - 1, 24), z - 10) < 4)
                least = fmin(least, hypot(fmax(fabs(remainder(a.x - x * R, 24 * R)) - R / 2, 0),
                                          fmax(fabs(a.z - z * R) - R / 2, 0)) -
                                        radii[i]);
        }
        for (int j = 0; j < i; j++) {
            const ekl_vec3 d = ekl_sub(a, ekl_vec_from(at + 3 * j));
            least =
                fmin(least, ekl_norm(ekl_vec(remainder(d.x, 24 * R), remainder(d.y, 20 * R), d.z)) -
                                radii[i] - radii[j]);
        }
    }
    ck_assert_msg(least >= 10 * NM && least < 11 * NM, "the least gap is %g", least);
    free(at), free(radii);
    ekl_lattice_destroy(lattice);
}
END_TEST

START_TEST(placement_fills_30_percent_and_refuses_what_cannot_fit) {
    test_system system = water_box(14, 14, 14, R);
    size_t sets;
    REFUSED(ekl_particles_create_random(system.lattice, 330, &R, 1, 0, 0, NULL), EKL_ERROR_SETUP,
            "no room");
    REFUSED(ekl_particles_create_random(system.lattice, 10, &R, 1, 1, 0, NULL), EKL_ERROR_SETUP,
            "in metres");
    BAD_ARGUMENT(ekl_particles_create_random(system.lattice, 3, (double[]){R, R}, 2, 0, 0, NULL),
                 "radius");
    BAD_ARGUMENT(ekl_particles_create_random(system.lattice, 3, &R, 1, -1, 0, NULL), "gap");
    BAD_ARGUMENT(ekl_particles_create_random(system.lattice, 0, &R, 1, 0, 0, NULL), "count");
    OK(ekl_lattice_get_particle_set_count(system.lattice, &sets));
    ck_assert_uint_eq(sets, 0);
    OK(ekl_particles_create_random(system.lattice, 197, &R, 1, 0, 0, NULL));
    destroy_system(&system);
}
END_TEST

START_TEST(vector_functions_agree_with_the_c_library) {
    for (int i = 1; i < 1000; i++) {
        const double x = i / 1000.0;
        ekl_simd cosine, sine;
        ekl_on_circle(ekl_splat(x), &cosine, &sine);
        AT_MOST(hypot(cosine[0] - cos(2 * EKL_PI * x), sine[0] - sin(2 * EKL_PI * x)), 1e-14);
        CLOSE(ekl_logarithm(ekl_splat(pow(x, 5)))[0], log(pow(x, 5)), 1e-14);
        CLOSE(ekl_exponential(ekl_splat(-50 * x), 13)[0], exp(-50 * x), 2e-14);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, forces_equal_a_sum_over_all_pairs_and_images, 0, 6);
    tcase_add_loop_test(tests, the_table_agrees_with_the_formula, 0, 2);
    tcase_add_test(tests, forces_are_minus_the_gradient_of_the_energy);
    tcase_add_loop_test(tests, a_flat_wall_follows_the_closed_form, 0, 2);
    tcase_add_test(tests, random_spheres_keep_their_gap_from_all_else);
    tcase_add_test(tests, placement_fills_30_percent_and_refuses_what_cannot_fit);
    tcase_add_test(tests, vector_functions_agree_with_the_c_library);
}
