/* Milliseconds for one call of the numerical theory functions. */
#include "core/timer.h"

#include <ekl/theory.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    int valences[4];
    double concentrations[4];
    size_t count;
    double kappa_radius, zeta;
} sphere;

static void require(ekl_status status) {
    if (status == EKL_OK)
        return;
    (void)fprintf(stderr, "%s\n", ekl_last_error());
    exit(EXIT_FAILURE);
}

static void time_sphere(const sphere *task) {
    enum { REPEATS = 50, MAX_ROOTS = 8 };
    const double diffusivities[] = {2e-9, 2e-9, 2e-9, 2e-9};
    ekl_electrolyte *electrolyte = NULL;
    require(ekl_electrolyte_create(298.15, 0.8937e-3, 78.54, task->valences, diffusivities,
                                   task->concentrations, task->count, &electrolyte));
    double debye_length = 0, mobility = 0, zetas[MAX_ROOTS];
    size_t roots = 0;
    require(ekl_theory_debye_length(electrolyte, &debye_length));
    const double radius = task->kappa_radius * debye_length, start = ekl_now();
    for (int k = 0; k < REPEATS; k++)
        require(ekl_theory_mobility(electrolyte, radius, task->zeta, &mobility));
    const double middle = ekl_now();
    require(ekl_theory_zeta_from_mobility(electrolyte, radius, 0.999 * mobility, 0.5, zetas,
                                          MAX_ROOTS, &roots));
    const double end = ekl_now();
    printf("%-10s %8g %10g %14.2f %13.1f %6zu\n", task->name, task->kappa_radius, 1e3 * task->zeta,
           1e3 * (middle - start) / REPEATS, 1e3 * (end - middle), roots);
    ekl_electrolyte_destroy(electrolyte);
}

int main(void) {
    static const sphere tasks[] = {{"1:1", {1, -1}, {1, 1}, 2, 0.5, 0.025},
                                   {"1:1", {1, -1}, {1, 1}, 2, 50, 0.13},
                                   {"3:1", {3, -1}, {1, 3}, 2, 0.01, -0.25},
                                   {"four ions", {2, 1, -1, -2}, {1, 5, 3, 2}, 4, 3000, -0.25}};
    puts("ions        kappa R  zeta (mV)  mobility (ms)  inverse (ms)  roots");
    for (size_t k = 0; k < sizeof tasks / sizeof *tasks; k++)
        time_sphere(&tasks[k]);
    return EXIT_SUCCESS;
}
