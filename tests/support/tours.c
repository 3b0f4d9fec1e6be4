#include "support/tour.h"

#include <stdarg.h>
#include <stdio.h>

#define TOUR(name)                                                                                 \
    { #name, tour_##name }

static const struct {
    const char *name;
    tour_route *route;
} tours[] = {TOUR(periodic_ions),
             TOUR(ions_among_walls),
             TOUR(channel),
             TOUR(layers_among_walls),
             TOUR(nonlinear_layers),
             TOUR(langevin_among_walls),
             TOUR(langevin_crowd),
             TOUR(points_in_fluid),
             TOUR(beads),
             TOUR(corrected_chain),
             TOUR(beads_with_ions),
             TOUR(beads_in_slit),
             TOUR(ions_in_slit),
             TOUR(screened_pore),
             TOUR(ions_in_pore),
             TOUR(output),
             TOUR(snapshots),
             TOUR(theory),
             TOUR(study)};

const int tour_count = COUNT(tours), lattice_tour_count = COUNT(tours) - 2;

__attribute__((format(printf, 2, 3))) static void complain(tour *t, const char *format, ...) {
    char *fault = t->report.fault;
    if (*fault)
        return;
    const int used = snprintf(fault, sizeof t->report.fault, "%s: ", t->name);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fault + used, sizeof t->report.fault - (size_t)used, format, arguments);
    va_end(arguments);
}

bool tour_goes_on(const tour *t) {
    return !t->report.has_starved && !*t->report.fault;
}

static void trace(tour *t, const char *call, bool is_exact) {
    if (t->calls == MOST_TOUR_CALLS)
        abort();
    double *after = t->report.trace.after[t->calls], positions[6] = {0};
    if (t->spheres && ekl_particles_get(t->spheres, EKL_PARTICLE_POSITION, positions, 6) != EKL_OK)
        complain(t, "after %s: %s", call, ekl_last_error());
    memcpy(after, t->values, 3 * sizeof *after);
    memcpy(after + 3, positions, 3 * sizeof *after);
    const tour_trace *expected = t->setting.expected;
    for (int i = 0; expected && is_exact && i < TRACED_VALUES; i++)
        if (after[i] != expected->after[t->calls][i])
            complain(t, "%s gives %.17g for value %d, not %.17g", call, after[i], i,
                     expected->after[t->calls][i]);
    t->calls++;
}

bool take_note(tour *t, ekl_status status, const char *call, bool is_exact) {
    watch_allocations(false);
    if (status == EKL_OK) {
        trace(t, call, is_exact);
        return false;
    }
    if (status != EKL_ERROR_MEMORY || t->report.has_starved ||
        !strstr(ekl_last_error(), "memory")) {
        complain(t, "%s%s: status %d, %s", call, t->report.has_starved ? ", made again" : "",
                 status, ekl_last_error());
        return false;
    }
    t->report.has_starved = true;
    return !t->setting.gives_up;
}

tour_path path_for(const tour *t, const char *extension) {
    tour_path path;
    (void)snprintf(path.text, sizeof path.text, "%s.%s", t->setting.prefix, extension);
    return path;
}

tour_report take_tour(int number, tour_setting setting) {
    tour t = {.setting = setting, .name = tours[number].name};
    CALL(&t, setting.is_distributed
                 ? ekl_lattice_create_distributed(setting.communicator, NULL, SIDE, SIDE, SIDE, NM,
                                                  &t.lattice)
                 : ekl_lattice_create(SIDE, SIDE, SIDE, NM, &t.lattice));
    tours[number].route(&t);
    watch_allocations(t.report.has_starved); /* for leaks */
    if (t.solver && !setting.gives_up && ekl_solver_step(t.solver, 1) != EKL_OK)
        complain(&t, "the solver cannot go on: %s", ekl_last_error());
    watch_allocations(false);
    ekl_solver_destroy(t.solver);
    ekl_lattice_destroy(t.lattice);
    return t.report;
}
