/* A method is a time step, in one file, and a row of the table in methods.c. */
#ifndef EKL_METHODS_METHOD_H
#define EKL_METHODS_METHOD_H

#include "coupling/time_step.h"
#include "io/archive.h"
#include "steady/search.h"

/* What a method has. The solver refuses the options and results of the rest. */
typedef enum {
    EKL_HAS_LB_FLUID = 1 << 0,    /* sim->flow, which the solver rescales, saves and lets be set */
    EKL_HAS_BODIES = 1 << 1,      /* resolved spheres, with their measurements and warnings */
    EKL_HAS_LINK_FLUXES = 1 << 2, /* sim->ions */
    EKL_HAS_LAYERS = 1 << 3,      /* sim->layer */
    EKL_HAS_BODY_FORCE = 1 << 4,
    EKL_HAS_HAMAKER = 1 << 5,
    EKL_HAS_FLOW = 1 << 6, /* a fluid of any kind that moves */
    EKL_HAS_DLVO = 1 << 7, /* coupling/points/forces.h, and `potential_energy` */
    EKL_HAS_GRAVITY = 1 << 8,
    EKL_HAS_EQUILIBRATION = 1 << 9, /* by the drift of that energy */
    EKL_HAS_IMMERSION = 1 << 10,    /* coupling/points/immersion.h */
    EKL_HAS_BEADS = 1 << 11,        /* coupling/beads/ggem.h */
    EKL_HAS_STEADY_STATE = 1 << 12,
    EKL_HAS_RESOLVED = EKL_HAS_STEADY_STATE | EKL_HAS_LB_FLUID | EKL_HAS_BODIES |
                       EKL_HAS_BODY_FORCE | EKL_HAS_HAMAKER | EKL_HAS_FLOW
} ekl_feature;

enum { EKL_FIELD_COUNT = EKL_FIELD_FLUID_VOLUME + 1, EKL_ALL_FIELDS = (1 << EKL_FIELD_COUNT) - 1 };

/* Says whether it has delivered its warning, which is then not given again. It must be cheap. */
typedef bool ekl_warning_check(const ekl_simulation *sim);

typedef struct {
    const char *name;
    unsigned features; /* of ekl_feature */
    unsigned fields;   /* 1 << field for each ekl_field that it has */

    /* Refuses a system that the method cannot honour. Otherwise it brings the simulation into line
     * with a change of the given kind, and of all milder ones. It may be repeated after a failure.
     */
    ekl_status (*adopt)(ekl_simulation *sim, ekl_change change);
    /* Follows each `adopt`, after which sim->units.time is the time step. */
    ekl_step_limits (*limit_step)(const ekl_simulation *sim, const ekl_scales *scales);
    /* Works out the potential and the forces at the present time. It may be repeated. */
    ekl_status (*find_forces)(ekl_simulation *sim);
    /* Uses them up to make one step, and counts it. */
    ekl_status (*advance)(ekl_simulation *sim);

    /* ---- Any of the rest may be NULL. ---- */

    /* Gives the model what `advance` has kept to itself. A run calls it before the host can look.
     */
    void (*publish)(const ekl_simulation *sim);
    /* Makes sim->state, with the defaults of the method's options, before it sees the lattice. */
    ekl_status (*create)(ekl_simulation *sim);
    void (*destroy)(void *state); /* never gets NULL */
    /* Saves or loads its options and state. Loading calls `adopt` afterwards, with
     * lattice->is_resuming set, and does not call `limit_step`. */
    ekl_status (*archive)(ekl_archive *archive, ekl_simulation *sim);
    /* In place of ekl_steady_search. */
    ekl_status (*search)(ekl_simulation *sim, const ekl_steady_request *request,
                         ekl_convergence *convergence);

    /* Results, in SI units, once the forces are found. NULL: those of the lattice Boltzmann fluid.
     * `prepare_fields` goes before any `read_field`, which threads call together. */
    ekl_status (*prepare_fields)(ekl_simulation *sim);
    void (*read_field)(const ekl_simulation *sim, ekl_field field, int64_t cell, double *values);
    ekl_status (*mean_fluid_velocity)(ekl_simulation *sim, ekl_vec3 *velocity);
    ekl_vec3 (*total_momentum)(const ekl_simulation *sim);
    ekl_status (*potential_energy)(ekl_simulation *sim, double *energy);
    /* Corrects the value that follows from the lattice and the simulation, such as the memory. */
    double (*diagnose)(const ekl_simulation *sim, ekl_diagnostic diagnostic, double value);
    ekl_warning_check *const *warnings; /* at most 16, and then NULL */
} ekl_method_steps;

extern const ekl_method_steps ekl_link_flux, ekl_debye_huckel, ekl_poisson_boltzmann, ekl_langevin,
    ekl_point_lb, ekl_ggem_steps;

ekl_status ekl_method_find(ekl_method method, const ekl_method_steps **steps);

/* Refuses an option or a result, named by `what`, and names the methods that have it. */
ekl_status ekl_method_require(const ekl_method_steps *steps, ekl_feature feature, const char *what);

#endif
