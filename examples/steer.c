/* Your own time loop: the field steers a charged sphere after a target that goes round a circle.
 * --quick runs only the first tenth of the circle. steer.py is the same program in Python. */
#include <ekl/ekl.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double centre = 12e-9, orbit = 2e-9, period = 400e-9; /* m, m, s */
static const double gain = 5e15; /* V/m for each m between the sphere and its target */

static void check(ekl_status status) {
    if (status == EKL_OK)
        return;
    (void)fprintf(stderr, "%s\n", ekl_last_error());
    exit(EXIT_FAILURE);
}

static void print_warning(const char *message, void *context) {
    (void)context;
    (void)fprintf(stderr, "warning: %s\n", message);
}

static ekl_solver *make_solver(ekl_particles **sphere) {
    ekl_lattice *lattice;
    check(ekl_lattice_create(24, 24, 24, 1e-9, &lattice));
    check(ekl_lattice_set_warning_callback(lattice, print_warning, NULL));
    /* Forty times water's density gives longer time steps, and inertia still matters little. */
    check(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_DENSITY, 4e4));

    ekl_species *anion;
    check(ekl_species_create(lattice, "K+", +1, 2e-9, 1.0, NULL));
    check(ekl_species_create(lattice, "Cl-", -1, 2e-9, 1.0, &anion));
    const double start[3] = {centre + orbit, centre, centre}, charge = 20 * EKL_ELEMENTARY_CHARGE;
    check(ekl_particles_create(lattice, 1, start, 4e-9, sphere));
    check(ekl_particles_fill(*sphere, EKL_PARTICLE_CHARGE, &charge, 1));
    check(ekl_lattice_neutralize(lattice, anion));

    ekl_solver *solver;
    check(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver));
    check(ekl_lattice_destroy(lattice)); /* the solver keeps it alive */
    return solver;
}

/* Points the field from the sphere to its target, and returns their distance. */
static double steer(ekl_solver *solver, const double position[3], double time) {
    const double angle = 2 * M_PI * time / period;
    const double lag[3] = {centre + orbit * cos(angle) - position[0],
                           centre + orbit * sin(angle) - position[1], centre - position[2]};
    const double field[3] = {gain * lag[0], gain * lag[1], gain * lag[2]};
    check(ekl_solver_set_electric_field(solver, field));
    return hypot(hypot(lag[0], lag[1]), lag[2]);
}

int main(int argc, char **argv) {
    const int quick = argc == 2 && strcmp(argv[1], "--quick") == 0;
    if (argc > 1 && !quick) {
        (void)fprintf(stderr, "usage: steer [--quick]\n");
        return EXIT_FAILURE;
    }
    ekl_particles *sphere;
    ekl_solver *solver = make_solver(&sphere);
    double time = 0, lag = 0, position[3];
    check(ekl_particles_get(sphere, EKL_PARTICLE_POSITION, position, 3));

    printf("time (ns)  x (nm)  y (nm)  lag (nm)\n");
    for (int tenth = 1; tenth <= (quick ? 1 : 10); tenth++) {
        while (time < tenth * period / 10) {
            lag = steer(solver, position, time);
            check(ekl_solver_step(solver, 1));
            check(ekl_solver_get_time(solver, &time));
            check(ekl_particles_get(sphere, EKL_PARTICLE_POSITION, position, 3));
        }
        printf("%9.1f %7.3f %7.3f %9.3f\n", time * 1e9, position[0] * 1e9, position[1] * 1e9,
               lag * 1e9);
    }
    check(ekl_solver_destroy(solver));
    return EXIT_SUCCESS;
}
