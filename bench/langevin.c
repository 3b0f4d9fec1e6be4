/* Langevin dynamics of screened-Coulomb spheres at 0.8 %, with kappa R = 1, 100 kT at contact and a
 * cutoff of 14 R. In units of R, kT and the mass, the friction is 1 and the step 0.01.
 *
 * usage: langevin               the cost of a particle's step, from 1e4 to 1e6 particles
 *        langevin COMMAND...    1e4 beside LAMMPS, such as: langevin mpirun -np 2 lmp -in input
 * The second works in a new folder under the current one. */
#include "core/timer.h"
#include "core/vec3.h"
#include "support/compare.h"
#include "support/peer.h"

#include <stdio.h>
#include <stdlib.h>

enum { FEW = 10000 };

static const double RADIUS = 1e-7, DENSITY = 1800, FRACTION = 0.008, CUTOFF = 14;
static const double AMPLITUDE = 1478; /* the energy is this times exp(-r) / r */
static const double THERMAL_ENERGY = EKL_BOLTZMANN_CONSTANT * 298.15;

/* A table is its fastest form, and 5000 points keep the force within 1e-4. */
static const char input[] =
    "units lj\natom_style atomic\nread_data spheres\nmass 1 1\n"
    "pair_style yukawa 1 14\npair_coeff * * 1478\n"
    "shell rm -f table\npair_write 1 1 5000 r 1 14 table SCREENED\n"
    "pair_style table linear 5000\npair_coeff * * table SCREENED 14\n"
    "neighbor 2 bin\nneigh_modify delay 0 every 1 check yes\ntimestep 0.01\n"
    "velocity all create 1 1\nfix motion all nve\nfix bath all langevin 1 1 1 1\n"
    "run 200\nrun 1000\n";

typedef struct {
    ekl_solver *solver;
    ekl_particles *spheres;
    size_t count;
    int steps; /* to time: enough for several builds of the list */
} suspension;

static double side_for(size_t count) {
    return cbrt((double)count * 4 * EKL_PI / 3 / FRACTION);
}

static suspension make_suspension(size_t count, int settling_steps, int steps) {
    const double mass = DENSITY * 4 * EKL_PI / 3 * pow(RADIUS, 3);
    const double time = RADIUS * sqrt(mass / THERMAL_ENERGY);
    const double permittivity = 78.54 * EKL_VACUUM_PERMITTIVITY;
    const double zeta =
        sqrt(AMPLITUDE * exp(-2) * THERMAL_ENERGY / (4 * EKL_PI * permittivity * RADIUS));
    const int64_t cells = llround(side_for(count));
    suspension made = {.count = count, .steps = steps};
    ekl_lattice *lattice;
    check(ekl_lattice_create(cells, cells, cells, side_for(count) * RADIUS / (double)cells,
                             &lattice));
    check(ekl_lattice_set_solvent(lattice, EKL_SOLVENT_VISCOSITY,
                                  mass / time / (6 * EKL_PI * RADIUS)));
    check(ekl_particles_create_random(lattice, count, &RADIUS, 1, 3 * RADIUS, 1, &made.spheres));
    check(ekl_particles_fill(made.spheres, EKL_PARTICLE_DENSITY, &DENSITY, 1));
    check(ekl_particles_fill(made.spheres, EKL_PARTICLE_ZETA, &zeta, 1));
    check(ekl_solver_create(lattice, EKL_METHOD_LANGEVIN, &made.solver));
    ekl_lattice_destroy(lattice);
    check(ekl_solver_set_debye_length(made.solver, RADIUS));
    check(ekl_solver_set_energy_tolerance(made.solver, AMPLITUDE * exp(-CUTOFF) / CUTOFF));
    check(ekl_solver_set_time_step(made.solver, 0.01 * time));
    check(ekl_solver_step(made.solver, settling_steps));
    return made;
}

/* Scaled to a million particles. */
static double time_ours(void *context) {
    const suspension *system = context;
    const double start = ekl_now();
    check(ekl_solver_step(system->solver, system->steps));
    return (ekl_now() - start) / system->steps * 1e6 / (double)system->count;
}

static double time_lammps(void *command) {
    return number_from_run(command, "Loop time", "of") / 1000 * 1e6 / FEW;
}

static void write_spheres(const suspension *system) {
    static double positions[FEW][3];
    check(ekl_particles_get(system->spheres, EKL_PARTICLE_POSITION, positions[0], 3 * FEW));
    FILE *file = fopen("spheres", "w");
    require(file != NULL, "write the spheres");
    fprintf(file, "\n\n%d atoms\n1 atom types\n", FEW);
    EKL_EACH_AXIS (axis)
        fprintf(file, "0 %.12g %clo %chi\n", side_for(FEW), "xyz"[axis], "xyz"[axis]);
    fputs("\nAtoms\n\n", file);
    for (int i = 0; i < FEW; i++)
        fprintf(file, "%d 1 %.12g %.12g %.12g\n", i + 1, positions[i][0] / RADIUS,
                positions[i][1] / RADIUS, positions[i][2] / RADIUS);
    require(fclose(file) == 0, "write the spheres");
}

static void beside_lammps(suspension *few, char **command) {
    char folder[] = "lammps-XXXXXX";
    enter_new_folder(folder);
    write_text("input", input);
    write_spheres(few);
    const double ratio =
        compare((contender){"LAMMPS", time_lammps, command}, (contender){"ekl", time_ours, few}, 3);
    printf("A step is %.2f times as fast as that of LAMMPS, whose log is in %s.\n", ratio, folder);
}

static void beside_more(suspension *few, size_t count) {
    suspension many = make_suspension(count, 70, count > 100000 ? 40 : 100);
    const double ratio = compare((contender){"many particles", time_ours, &many},
                                 (contender){"10 000 particles", time_ours, few}, 3);
    printf("Among %zu, a particle costs %.2f times as much.\n", count, ratio);
    ekl_solver_destroy(many.solver);
}

int main(int argc, char **argv) {
    suspension few = make_suspension(FEW, 1000, 1000);
    puts("The time of a million particle-steps:");
    if (argc > 1) {
        beside_lammps(&few, argv + 1);
    } else {
        beside_more(&few, 100000);
        beside_more(&few, 1000000);
    }
    ekl_solver_destroy(few.solver);
    return EXIT_SUCCESS;
}
