/* Placement, noise and forces do not depend on the ranks, down to the last bit. */
#include "mpi/ranks.h"
#include "support/points.h"

static void assert_same_particles(ekl_lattice *split, ekl_lattice *serial, size_t count) {
    static const ekl_particle_property properties[] = {EKL_PARTICLE_POSITION,
                                                       EKL_PARTICLE_VELOCITY};
    for (int i = 0; i < COUNT(properties); i++) {
        double *values = values_of(split, properties[i], 3),
               *expected = values_of(serial, properties[i], 3);
        assert_arrays_agree("the particles", values, expected, 3 * count, 0);
        free(values), free(expected);
    }
}

START_TEST(a_mixture_among_walls_runs_as_on_one_process) {
    enum { SPHERES = 100 };
    ekl_lattice *split = new_cut_lattice((cut)_i, 24, 20, 22, 100 * NM);
    ekl_lattice *serial = new_cut_lattice(NOT_CUT, 24, 20, 22, 100 * NM);
    ekl_solver *solver = start_mixture(split, SPHERES), *expected = start_mixture(serial, SPHERES);
    assert_same_particles(split, serial, SPHERES + 5);
    OK(ekl_solver_step(solver, 150));
    OK(ekl_solver_step(expected, 150));
    assert_same_particles(split, serial, SPHERES + 5);
    ck_assert(energy_of(solver) == energy_of(expected));
    ekl_solver_destroy(solver);
    ekl_solver_destroy(expected);
    ekl_lattice_destroy(split);
    ekl_lattice_destroy(serial);
}
END_TEST

/* The forces reach round the box, the spheres drift through it, and most ranks have none. */
START_TEST(a_few_spheres_cross_every_seam) {
    ekl_lattice *lattices[2];
    for (int i = 0; i < 2; i++) {
        ekl_particles *spheres;
        ekl_solver *solver;
        lattices[i] = new_cut_lattice(i ? NOT_CUT : (cut)_i, 1000, 1000, 1000, 2 * NM);
        OK(ekl_particles_create_random(lattices[i], 3, (double[]){100 * NM}, 1, 0, 2, &spheres));
        set_scalar(spheres, EKL_PARTICLE_ZETA, 0.05);
        set_vector(spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(1e-12, -1e-12, 1e-12));
        OK(ekl_solver_create(lattices[i], EKL_METHOD_LANGEVIN, &solver));
        OK(ekl_solver_set_debye_length(solver, 300 * NM));
        OK(ekl_solver_equilibrate(solver, 100, 0));
        ekl_solver_destroy(solver);
    }
    assert_same_particles(lattices[0], lattices[1], 3);
    ekl_lattice_destroy(lattices[0]);
    ekl_lattice_destroy(lattices[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_mixture_among_walls_runs_as_on_one_process, 0, CUTS);
    tcase_add_loop_test(tests, a_few_spheres_cross_every_seam, 0, CUTS);
}
