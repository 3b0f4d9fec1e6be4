/* A long run, in which nothing may drift or grow. */
#include "validation/validation.h"

#include "support/voyage.h"

#include <malloc.h>
#include <stdio.h>
#include <unistd.h>

enum { STEPS = 1000000, STEPS_A_LOOK = 1000, LOOKS_TO_SETTLE = 10 };

typedef struct {
    double heap, resident; /* bytes */
} memory_use;

static memory_use memory_in_use(void) {
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r"); /* pages: the whole size, and then the resident */
    ck_assert(file && fgets(line, sizeof line, file) && fclose(file) == 0);
    const struct mallinfo2 heap = mallinfo2();
    return (memory_use){(double)(heap.uordblks + heap.hblkhd),
                        strtod(strchr(line, ' '), NULL) * (double)sysconf(_SC_PAGESIZE)};
}

/* The field pulls the sphere through the fluid, and the flow takes both across the grid. */
static test_system start_long_voyage(void) {
    const double time_step = 2e-11, speed = 0.002 * NM / time_step;
    test_system system = water_box(7, 8, 8, NM);
    set_pace(&system, time_step, 0.5);
    add_salt(&system, 5);
    add_sphere(&system, ekl_vec(0.3 * NM, 5.1 * NM, 7.7 * NM), 1.5 * NM);
    charge_spheres(&system, 3);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_threads(system.solver, 1));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){2e6, 1e6, -3e6}));
    set_uniform_flow(&system, ekl_scale(speed / 7, ekl_vec(6, -3, 2)));
    return system;
}

VALIDATION(soak, "Amounts, momentum and memory over a million steps of a moving sphere") {
    test_system system = start_long_voyage();
    ekl_species *const species[] = {system.cation, system.anion};
    const double amounts[] = {amount_of(system.cation), amount_of(system.anion)};
    const ekl_vec3 momentum = momentum_of(&system);
    const ekl_vec3 start = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    double drifts[2] = {0}, momentum_drift = 0;
    memory_use settled = {0}, most = {0};
    for (int look = 1; look <= STEPS / STEPS_A_LOOK; look++) {
        OK(ekl_solver_step(system.solver, STEPS_A_LOOK));
        for (int i = 0; i < 2; i++)
            drifts[i] = fmax(drifts[i], fabs(amount_of(species[i]) / amounts[i] - 1));
        momentum_drift = fmax(momentum_drift, ekl_norm(ekl_sub(momentum_of(&system), momentum)));
        const memory_use now = memory_in_use();
        most = (memory_use){fmax(most.heap, now.heap), fmax(most.resident, now.resident)};
        if (look == LOOKS_TO_SETTLE) /* lists have by now had their greatest lengths */
            settled = most;
    }
    const double cells =
        ekl_norm(ekl_sub(vector_of(system.spheres, EKL_PARTICLE_POSITION), start)) / NM;
    ck_assert_double_gt(cells, 0.001 * STEPS);

    /* The limits allow one rounding in each step, all of one sign. */
    report_at_most(drifts[0], 1e-10, "drift of the cations' amount, over %.0f cells", cells);
    report_at_most(drifts[1], 1e-10, "drift of the anions' amount");
    report_at_most(momentum_drift / ekl_norm(momentum), 1e-10, "drift of the momentum");
    report_at_most(most.heap - settled.heap, 0, "growth of the live heap (bytes)");
    report_at_most((most.resident - settled.resident) / 1024, 64,
                   "growth of the resident size (KiB)");
    destroy_system(&system);
}
