/* The elliptic solver: the time of a transform solve, and multigrid's iterations in hard media.
 *
 * usage: elliptic transform|multigrid|iterations CELLS_PER_AXIS [CASE]
 * CASE keeps the cases that have this text in their name. */
#include "../tests/electrostatics/media.h"
#include "core/timer.h"
#include "support/compare.h"

#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const double tolerance = 1e-8;
static const char *wanted_case = "";

static double solve_from_zero(ekl_elliptic *solver, medium *m) {
    memset(m->solution, 0, ekl_allocated_bytes(m->solution));
    const double start = ekl_now();
    check(ekl_elliptic_solve(solver, m->source, tolerance, m->solution));
    return ekl_now() - start;
}

static double solve_again(ekl_elliptic *solver, medium *m) {
    const double start = ekl_now();
    check(ekl_elliptic_solve(solver, m->source, tolerance, m->solution));
    return ekl_now() - start;
}

static double refresh(ekl_elliptic *solver, medium *m) {
    const double start = ekl_now();
    (void)m;
    ekl_elliptic_refresh(solver);
    return ekl_now() - start;
}

/* The fastest of at least three runs, and of as many as fit in half a second. */
static double milliseconds(double (*run)(ekl_elliptic *, medium *), ekl_elliptic *solver,
                           medium *m) {
    const double end = ekl_now() + 0.5;
    double best = INFINITY;
    for (int i = 0; i < 3 || ekl_now() < end; i++)
        best = fmin(best, run(solver, m));
    return 1e3 * best;
}

static double bytes_per_cell(const ekl_elliptic *solver, const medium *m) {
    return (double)ekl_elliptic_bytes(solver) / (double)ekl_grid_cells(&m->grid);
}

static void time_transforms(const int64_t shape[3]) {
    const char *boxes[][2] = {{"periodic", "pppppp"},      {"slit across x", "hwpppp"},
                              {"slit across y", "pphwpp"}, {"slit across z", "pppphw"},
                              {"channel", "ppwwhh"},       {"closed", "wwwwhh"}};
    for (size_t i = 0; i < COUNT(boxes); i++) {
        if (!strstr(boxes[i][0], wanted_case))
            continue;
        medium m = new_medium(shape, boxes[i][1]);
        ekl_elliptic *solver = NULL;
        check(ekl_elliptic_create(&m.grid, &m.problem, &solver));
        printf("%-14s %8.2f ms %6.1f bytes a cell\n", boxes[i][0],
               milliseconds(solve_again, solver, &m), bytes_per_cell(solver, &m));
        ekl_elliptic_destroy(solver);
        free_medium(&m);
    }
}

static void time_multigrid(const int64_t shape[3]) {
    medium m = new_medium(shape, "pppppp");
    fill_medium(&m, sphere, DIELECTRIC, 1 / 40.0);
    ekl_elliptic *solver = NULL;
    check(ekl_elliptic_create(&m.grid, &m.problem, &solver));
    const double cold = milliseconds(solve_from_zero, solver, &m);
    printf("from zero      %8.2f ms, %d iterations\n", cold, ekl_elliptic_iterations(solver));
    printf("from solution  %8.2f ms\n", milliseconds(solve_again, solver, &m));
    printf("refresh        %8.2f ms\n", milliseconds(refresh, solver, &m));
    printf("memory         %8.1f bytes a cell\n", bytes_per_cell(solver, &m));
    ekl_elliptic_destroy(solver);
    free_medium(&m);
}

static void count_iterations(const int64_t shape[3]) {
    const struct {
        const char *name;
        solid_test *solid;
        solid_kind kind;
        double permittivity;
    } media[] = {
        {"uniform", no_solid, DIELECTRIC, 1},        {"sphere 1/40", sphere, DIELECTRIC, 0.025},
        {"sphere 40", sphere, DIELECTRIC, 40},       {"membrane 1/40", membrane, DIELECTRIC, 0.025},
        {"shell 1/40", shell, DIELECTRIC, 0.025},    {"grains 1/40", grains, DIELECTRIC, 0.025},
        {"voxels 1/40", voxels, DIELECTRIC, 0.025},  {"sphere 1000", sphere, DIELECTRIC, 1e3},
        {"shell 1/1000", shell, DIELECTRIC, 1e-3},   {"grains 1/1000", grains, DIELECTRIC, 1e-3},
        {"voxels 1/1000", voxels, DIELECTRIC, 1e-3}, {"electrode shell", shell, ELECTRODE, 0},
        {"insulating sphere", sphere, INSULATOR, 0}};
    medium m = new_medium(shape, "pppppp");
    for (size_t i = 0; i < COUNT(media); i++) {
        if (!strstr(media[i].name, wanted_case))
            continue;
        fill_medium(&m, media[i].solid, media[i].kind, media[i].permittivity);
        ekl_elliptic *solver = NULL;
        check(ekl_elliptic_create(&m.grid, &m.problem, &solver));
        solve_from_zero(solver, &m);
        printf("%-18s %3d\n", media[i].name, ekl_elliptic_iterations(solver));
        ekl_elliptic_destroy(solver);
    }
    free_medium(&m);
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*run)(const int64_t shape[3]);
    } modes[] = {{"transform", time_transforms},
                 {"multigrid", time_multigrid},
                 {"iterations", count_iterations}};
    const int64_t n = argc == 3 || argc == 4 ? strtol(argv[2], NULL, 10) : 0;
    if (argc == 4)
        wanted_case = argv[3];
    for (size_t i = 0; i < COUNT(modes); i++)
        if (n >= 1 && n <= 4096 && strcmp(argv[1], modes[i].name) == 0) {
            modes[i].run((int64_t[]){n, n, n});
            return EXIT_SUCCESS;
        }
    fprintf(stderr, "usage: %s transform|multigrid|iterations CELLS_PER_AXIS [CASE]\n", argv[0]);
    return EXIT_FAILURE;
}
