/* What a tour is written with. */
#ifndef EKL_TESTS_TOUR_H
#define EKL_TESTS_TOUR_H

#include "support/starve.h"
#include "support/systems.h"
#include "support/tours.h"

enum { SIDE = 8, CELLS = SIDE * SIDE * SIDE };

typedef struct {
    tour_setting setting;
    const char *name;
    tour_report report;
    int calls;
    bool has_beads_in_ions;
    ekl_lattice *lattice;
    ekl_species *cation, *anion;
    ekl_particles *spheres;
    ekl_solver *solver;
    double values[3 * CELLS];
} tour;

bool tour_goes_on(const tour *t);

/* Returns whether the call is to be made again. */
bool take_note(tour *t, ekl_status status, const char *call, bool is_exact);

#define MAKE_CALL(t, call, is_exact)                                                               \
    for (bool again = tour_goes_on(t); again;)                                                     \
    again = take_note(t, (watch_allocations(true), call), #call, is_exact)

#define CALL(t, call) MAKE_CALL(t, call, true)

/* One that, made again, goes on from where it stopped. */
#define SEARCH(t, call) MAKE_CALL(t, call, false)

/* One that is a rank's own affair, so that on many ranks it is spared. */
#define LOCAL_CALL(t, call)                                                                        \
    for (bool again = tour_goes_on(t); again;)                                                     \
    again = take_note(t, (watch_allocations(!(t)->setting.is_distributed), call), #call, true)

typedef struct {
    char text[100];
} tour_path;

tour_path path_for(const tour *t, const char *extension);

typedef void tour_route(tour *t);

/* tour_systems.c. Each starts with a periodic box of water. */
tour_route tour_periodic_ions, tour_ions_among_walls, tour_channel, tour_layers_among_walls,
    tour_nonlinear_layers, tour_langevin_among_walls, tour_langevin_crowd, tour_points_in_fluid,
    tour_beads, tour_corrected_chain, tour_beads_with_ions, tour_beads_in_slit, tour_ions_in_slit,
    tour_screened_pore, tour_ions_in_pore, tour_output;

/* tour_tools.c */
tour_route tour_snapshots, tour_theory, tour_study;

#endif
