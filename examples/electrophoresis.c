/* A charged colloid moves through an electrolyte: Table I of Kuron et al., J. Chem. Phys. 145,
 * 214102 (2016). With --quick, the box is smaller. */
#include <ekl/ekl.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double temperature = 298.15, viscosity = 0.8937e-3, permittivity = 78.54; /* water */
static const double radius = 4e-9, charge = 30 * EKL_ELEMENTARY_CHARGE, field = 256.9e3;
static const double diffusivity = 2e-9, salt = 1.0, spacing = 1e-9;

static void check(ekl_status status) {
    if (status != EKL_OK) {
        fprintf(stderr, "%s\n", ekl_last_error());
        exit(EXIT_FAILURE);
    }
}

static double reduced(double mobility) {
    check(ekl_theory_reduced_mobility(mobility, temperature, viscosity, permittivity, &mobility));
    return mobility;
}

/* From the one-dimensional theory of a spherical cell of the box's volume. */
static double expected_mobility(double side) {
    ekl_electrolyte *electrolyte = NULL;
    double mobility = 0, zeta = 0;
    check(ekl_electrolyte_create(temperature, viscosity, permittivity, (int[]){+1, -1},
                                 (double[]){diffusivity, diffusivity}, (double[]){salt, salt}, 2,
                                 &electrolyte));
    check(ekl_theory_cell_mobility(electrolyte, EKL_ONLY_COUNTER_ION, radius, charge,
                                   side * side * side, &mobility, &zeta));
    ekl_electrolyte_destroy(electrolyte);
    return reduced(mobility);
}

static int show_progress(double fraction, void *solver) {
    static double shown = INFINITY;
    int64_t iterations = 0, fluid_steps = 0;
    double residual = 0;
    check(ekl_solver_get_convergence(solver, &iterations, &fluid_steps, &residual));
    if (residual != shown) /* until the end, the last iteration is still under way */
        printf("%9d %10.1e\n", (int)iterations - (fraction < 1), residual);
    fflush(stdout);
    shown = residual;
    return 0;
}

int main(int argc, char **argv) {
    const int cells = argc > 1 && strcmp(argv[1], "--quick") == 0 ? 16 : 64;
    const double side = cells * spacing;

    ekl_lattice *lattice = NULL;
    ekl_species *anion = NULL;
    ekl_particles *colloid = NULL;
    check(ekl_lattice_create(cells, cells, cells, spacing, &lattice));
    check(ekl_species_create(lattice, "K+", +1, diffusivity, salt, NULL));
    check(ekl_species_create(lattice, "Cl-", -1, diffusivity, salt, &anion));
    check(ekl_particles_create(lattice, 1, (double[]){side / 2, side / 2, side / 2}, radius,
                               &colloid));
    check(ekl_particles_fill(colloid, EKL_PARTICLE_CHARGE, &charge, 1));
    check(ekl_lattice_neutralize(lattice, anion));

    ekl_solver *solver = NULL;
    check(ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver));
    check(ekl_solver_set_electric_field(solver, (double[]){field, 0, 0}));

    printf("A sphere of 4 nm and 30 e in 1 mmol/l of salt, on %d^3 cells.\n", cells);
    puts("iteration   residual");
    check(ekl_solver_set_progress_callback(solver, show_progress, solver));
    double mobility = 0;
    check(ekl_solver_find_mobility(solver, colloid, 1e-4, &mobility, 1));

    mobility = reduced(mobility);
    const double expected = expected_mobility(side);
    printf("Reduced mobility: %.3f. Expected: %.3f. Difference: %+.1f %%.\n", mobility, expected,
           100 * (mobility / expected - 1));

    ekl_solver_destroy(solver);
    ekl_lattice_destroy(lattice);
    return EXIT_SUCCESS;
}
