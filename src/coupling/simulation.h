/* The state of a run on the lattice. The files of this folder each tie one kernel to the model:
 * they convert between SI and lattice units, and keep the kernel's arrays in line with the system.
 */
#ifndef EKL_COUPLING_SIMULATION_H
#define EKL_COUPLING_SIMULATION_H

#include "core/units.h"
#include "electrokinetics/solutes.h"
#include "electrokinetics/walls.h"
#include "electrostatics/cloud.h"
#include "electrostatics/elliptic.h"
#include "lb/walls.h"
#include "model/lattice.h"
#include "particles/motion.h"

/* In SI units. */
typedef struct {
    ekl_vec3 electric_field, amplitude;
    double frequency, phase;
    ekl_vec3 body_force, gravity;
} ekl_drive;

/* Of the forces between point particles: see ekl/points.h. */
typedef struct {
    double debye_length, energy_tolerance, contact_gap, contact_stiffness;
} ekl_dlvo_options;

/* The time is counted from the last change of the time step, so that it gathers no round-off. */
typedef struct {
    int64_t step, epoch_step;
    double epoch;
} ekl_clock;

/* See coupling/lag.h. */
typedef struct {
    double share;          /* of the time 1 / rate, by which transport may lag */
    double rate;           /* 1/s: see coupling/time_step.h */
    double owed, interval; /* steps: by which it lags, and after which it catches up */
    bool keeps_forces;     /* those of the last step serve for the coming one */
} ekl_lag;

typedef struct {
    ekl_fluid fluid;
    int32_t *occupant; /* see lb/walls.h; NULL in a periodic box without solids */
    ekl_wall_links walls;
    double wall_free_cells;
    double wall_fringe; /* the volume that true surfaces add to those cells; it is at rest */
    double viscosity;
    /* The populations lag by half of this body force, as Guo's scheme has it. */
    ekl_vec3 body_force;
    const ekl_row_force *point_force; /* not NULL if the particles are points */
    ekl_vec3 balancing_force;         /* see coupling/forces.h */
    double pressure_level;            /* Pa, of a density of zero */
    double top_speed;                 /* in the last step, or as set */
    bool keeps_force;  /* a step does not put the velocity in place of the solutes' force */
    bool is_disturbed; /* if not, every population is zero */
} ekl_flow;

/* Of a face or a wall, in spacing^2. Particles may cover a part. */
typedef struct {
    double area, open_area;
} ekl_wetting;

typedef struct {
    ekl_solutes solutes;
    size_t *species; /* the lattice's number of each solute */
    ekl_ledges ledges;
    ekl_wetting *wetting; /* work space, for each surface */
    /* Found with the forces. */
    ekl_vec3 total_friction;
    double deficit;       /* the most negative amount that the step would leave */
    double steepest_drop; /* of z psi over a link, in kT */
} ekl_ions;

typedef struct {
    double *values; /* in kT / e, with all halos; NULL if there is no solute and no charge */
    double *older;  /* those of the last step, where they are found by iteration */
    ekl_elliptic *solver;
    double *conductance[3], *screening; /* see coupling/medium.h */
    bool medium_is_current;
    bool has_had_sources; /* then it is solved for even if they are gone, to bring it to zero */
    int64_t *behind;      /* for each facet, the cell behind it, or -1 at a face of the box */
} ekl_potential;

/* See coupling/shore.h. */
typedef struct {
    int64_t index;
    double room;
    float outlets[EKL_FACE_COUNT]; /* the apertures of its faces, over its room */
} ekl_shore_cell;

typedef struct {
    ekl_shore_cell *cells; /* those of the block whose room or apertures are not one */
    size_t count;
    double *shift[3];    /* fields, or NULL: of a dielectric's surface from the middle of a link */
    double top_openness; /* the largest sum of a cell's outlets */
} ekl_shore;

/* See coupling/applied_field.h. */
typedef struct {
    double *potential, *conductance[3], *screening;
    ekl_elliptic *solver;
} ekl_current;

#define EKL_MAX_LAYER_LAG 0.1

/* What the methods with ions in equilibrium have in place of transported solutes. */
typedef struct {
    bool bends;       /* the applied field goes round solids */
    double lag;       /* how far a body may move before the layer follows, in cells */
    double tolerance; /* of the two potentials' residuals */

    ekl_cloud cloud;
    double *screening; /* that of the medium, the cloud and the zeta potentials together */
    ekl_current current;

    bool is_solved;
    double *driving;    /* what it was solved for: ekl_driving_count values */
    double peak;        /* the largest size of psi in the fluid */
    double crowding;    /* the largest ionic strength in the fluid, over the bulk's */
    int64_t iterations; /* of the linear solver for psi, since the start */
} ekl_layer;

typedef struct {
    bool lubrication;
    double hamaker; /* J */
    ekl_gaps gaps;
    ekl_motion motion;
    ekl_vec3 *surface_forces; /* N, on each face and wall in the last step; NULL without bodies */
} ekl_near_field;

typedef struct {
    ekl_lattice *lattice;
    ekl_grid grid; /* the lattice's, with this solver's threads */
    ekl_units units;
    ekl_clock clock;
    ekl_lag lag;
    ekl_drive drive;
    uint64_t seed;
    struct {
        ekl_dlvo_options given, in_use;
    } dlvo;
    void *state; /* the method's own, if it has any: see methods/method.h */

    bool ions_in_equilibrium;
    bool partial_volumes;
    bool forces_multigrid;
    bool holds_particles; /* in place, while a steady state is sought */

    ekl_flow flow;
    ekl_bodies bodies;
    bool bodies_have_speed; /* any, after their last exchange with the fluid */
    bool bodies_have_moved; /* in the last step */
    ekl_near_field near_field;
    ekl_ions ions;
    ekl_shore shore;
    ekl_potential potential;
    ekl_layer layer;
    double *scratch; /* a field; nothing stays in it from one stage to the next */

    double seconds[EKL_TIMER_PARTICLES + 1];
} ekl_simulation;

/* In s. */
static inline double ekl_time_at(ekl_clock clock, double time_step) {
    return clock.epoch + (double)(clock.step - clock.epoch_step) * time_step;
}

static inline double ekl_time_of(const ekl_simulation *sim) {
    return ekl_time_at(sim->clock, sim->units.time);
}

/* In s: that of the concentrations, the potential and the positions. */
static inline double ekl_transport_time(const ekl_simulation *sim) {
    const double steps = (double)(sim->clock.step - sim->clock.epoch_step) - sim->lag.owed;
    return sim->clock.epoch + steps * sim->units.time;
}

/* Starts a new epoch of the clock if the time step changes. */
static inline void ekl_use_units(ekl_simulation *sim, ekl_units units) {
    if (units.time != sim->units.time) {
        sim->clock.epoch = ekl_time_of(sim);
        sim->clock.epoch_step = sim->clock.step;
        sim->lag.owed *= sim->units.time / units.time;
        sim->lag.keeps_forces = false;
    }
    sim->units = units;
}

/* In V/m. */
static inline ekl_vec3 ekl_field_at_time(const ekl_drive *drive, double time) {
    const double angle = 2 * EKL_PI * drive->frequency * time + drive->phase;
    return ekl_add(drive->electric_field, ekl_scale(sin(angle), drive->amplitude));
}

static inline ekl_vec3 ekl_driving_field(const ekl_simulation *sim) {
    return ekl_field_at_time(&sim->drive, ekl_transport_time(sim));
}

/* The same in kT / e a cell. */
static inline ekl_vec3 ekl_uniform_field(const ekl_simulation *sim) {
    return ekl_scale(sim->lattice->spacing / ekl_thermal_voltage(sim->lattice),
                     ekl_driving_field(sim));
}

/* The three components of the applied field, and each surface's potential. */
static inline int ekl_driving_count(const ekl_lattice *lattice) {
    return 3 + ekl_surface_count(&lattice->boundaries);
}

/* The force on a cell, in lattice units, from a gradient of 1 mol/m^3 a cell. */
static inline double ekl_force_per_gradient(const ekl_simulation *sim) {
    return EKL_FARADAY_CONSTANT * ekl_thermal_voltage(sim->lattice) / ekl_unit_pressure(sim->units);
}

/* The psi that an electrode holds. With ions in equilibrium a reservoir is bulk, and its own
 * potential belongs to the applied field. */
static inline double ekl_held_potential(const ekl_simulation *sim, const ekl_surface *electrode) {
    if (sim->ions_in_equilibrium && electrode->ions == EKL_IONS_RESERVOIR)
        return 0;
    return ekl_surface_potential(electrode, ekl_transport_time(sim)) /
           ekl_thermal_voltage(sim->lattice);
}

/* The concentration of unit charges (mol/m^3) that puts `charge` (C) into one cell. */
static inline double ekl_charge_as_concentration(const ekl_lattice *lattice, double charge) {
    return charge / (EKL_FARADAY_CONSTANT * ekl_cell_volume(lattice));
}

/* A relative permittivity, which is NaN if none was given, over the solvent's. */
static inline double ekl_permittivity_ratio(const ekl_lattice *lattice, double given) {
    return isnan(given) ? 1 : given / lattice->solvent.relative_permittivity;
}

void ekl_simulation_free(ekl_simulation *sim);

/* Of its arrays and those of its lattice. */
double ekl_simulation_bytes(const ekl_simulation *sim);

/* Refuses a system whose fields would not fit, before any is allocated. */
ekl_status ekl_simulation_check_memory(const ekl_simulation *sim);

#endif
