#include "support/calls.h"

#include "support/blueprints.h"

#include <stdio.h>

/* ---- Arguments. Each takes the number of its draw. ---- */

typedef struct {
    host *host;
    const host_call *call;
    ekl_solver *solver;
    ekl_lattice *lattice;
    int64_t shape[3];
    size_t cells;
} context;

static const double flaws[] = {NAN, INFINITY, -INFINITY, -1, 0, 1e30, 1e-30, 1e300}; /* factors */
enum { FIRST_EXTREME = 5 };

static bool is_flawed(const context *c, int n) {
    return c->call->flawed == n;
}

static double real(const context *c, int n, double low, double high) {
    const double value = low + (high - low) * c->call->draws[n];
    return is_flawed(c, n) ? value * flaws[c->call->flaw] : value;
}

static int choice(const context *c, int n, size_t count) {
    if (is_flawed(c, n))
        return c->call->flaw % 2 ? -1 : (int)count + 100 * (c->call->flaw % 4);
    return (int)(c->call->draws[n] * (double)count);
}

static size_t length(const context *c, int n, size_t right) {
    return is_flawed(c, n) ? right - 1 : right;
}

/* It takes three draws. */
static ekl_vec3 vector(const context *c, int n, double size) {
    return ekl_vec(real(c, n, -size, size), real(c, n + 1, -size, size),
                   real(c, n + 2, -size, size));
}

static ekl_vec3 place(const context *c, int n) {
    ekl_vec3 position;
    EKL_EACH_AXIS (axis)
        position.at[axis] = real(c, n + axis, 0, (double)c->shape[axis] * NM);
    return position;
}

/* These two are NULL if the choice is flawed. */
static ekl_species *species(const context *c, int n) {
    size_t count = 0;
    ekl_species *found = NULL;
    OK(ekl_lattice_get_species_count(c->lattice, &count));
    (void)ekl_lattice_get_species(c->lattice, (size_t)choice(c, n, count), &found);
    return found;
}

static ekl_particles *spheres(const context *c, int n) {
    size_t count = 0;
    ekl_particles *found = NULL;
    OK(ekl_lattice_get_particle_set_count(c->lattice, &count));
    (void)ekl_lattice_get_particle_set(c->lattice, (size_t)choice(c, n, count), &found);
    return found;
}

/* One that is not periodic, if there is any. */
static int surface(const context *c, int n) {
    size_t walls = 0;
    OK(ekl_lattice_get_wall_count(c->lattice, &walls));
    const int count = EKL_FIRST_WALL + (int)walls, first = choice(c, n, (size_t)count);
    for (int i = 0; i < count && !is_flawed(c, n); i++) {
        const int number = (first + i) % count;
        ekl_face_flow flow = EKL_FLOW_NO_SLIP;
        if (number < EKL_FIRST_WALL)
            OK(ekl_face_get_flow(c->lattice, (ekl_face)number, &flow));
        if (flow != EKL_FLOW_PERIODIC)
            return number;
    }
    return first;
}

/* Within a fifth of the draw, which the last one is. The caller frees them. */
static double *ripples(const context *c, int n, double low, double high, size_t count) {
    double *values = new_values(count);
    for (size_t i = 0; i < count; i++)
        values[i] = (low + (high - low) * c->call->draws[n]) * (1 + 0.2 * sin((double)i));
    values[count - 1] = real(c, n, low, high);
    return values;
}

static ekl_status freeing(void *memory, ekl_status status) {
    free(memory);
    return status;
}

/* ---- The lattice, its species and its particles ---- */

static ekl_status set_solvent(const context *c) {
    static const double usual[] = {WATER_TEMPERATURE, WATER_VISCOSITY, 4e4, 80};
    const int property = choice(c, 0, COUNT(usual));
    return ekl_lattice_set_solvent(c->lattice, (ekl_solvent_property)property,
                                   usual[abs(property) % COUNT(usual)] * real(c, 1, 0.8, 1.2));
}

static ekl_status add_species(const context *c) {
    char name[16];
    (void)snprintf(name, sizeof name, "solute %d", choice(c, 0, 4));
    return ekl_species_create(c->lattice, is_flawed(c, 0) ? "\xff" : name, 0,
                              real(c, 1, 0.5e-9, 2e-9), real(c, 2, 0, 5), NULL);
}

static ekl_status set_diffusivity(const context *c) {
    return ekl_species_set_diffusivity(species(c, 0), real(c, 1, 0.5e-9, 3e-9));
}

static ekl_status fill_concentration(const context *c) {
    return ekl_species_fill_concentration(species(c, 0), real(c, 1, 2, 8));
}

static ekl_status set_concentration(const context *c) {
    double *values = ripples(c, 1, 2, 8, c->cells);
    return freeing(values,
                   ekl_species_set_concentration(species(c, 0), values, length(c, 2, c->cells)));
}

static ekl_status neutralize(const context *c) {
    ekl_species *ion = NULL;
    (void)ekl_lattice_get_species(c->lattice, (size_t)choice(c, 0, 2), &ion);
    return ekl_lattice_neutralize(c->lattice, ion);
}

static ekl_status add_random_sphere(const context *c) {
    ekl_method method;
    OK(ekl_solver_get_method(c->solver, &method));
    const double radius = real(c, 0, 1, 1.2) * (method < EKL_METHOD_LANGEVIN ? 1.4 : 1) * NM;
    return ekl_particles_create_random(c->lattice, length(c, 1, 1), &radius, 1,
                                       real(c, 2, 0.2, 0.4) * NM, (uint64_t)choice(c, 3, 1000),
                                       NULL);
}

static ekl_status add_sphere_anywhere(const context *c) {
    return ekl_particles_create(c->lattice, length(c, 4, 1), place(c, 0).at,
                                real(c, 3, 1, 1.2) * NM, NULL);
}

static ekl_status nudge(const context *c) {
    ekl_particles *set = spheres(c, 3);
    ekl_vec3 position = vector(c, 0, 0.2 * NM);
    if (set)
        position = ekl_add(position, vector_of(set, EKL_PARTICLE_POSITION));
    return ekl_particles_set(set, EKL_PARTICLE_POSITION, position.at, length(c, 4, 3));
}

static ekl_status resize(const context *c) {
    ekl_particles *set = spheres(c, 1);
    double radius = NM;
    (void)ekl_particles_get(set, EKL_PARTICLE_RADIUS, &radius, 1);
    radius *= real(c, 0, 0.9, 1.02);
    return ekl_particles_fill(set, EKL_PARTICLE_RADIUS, &radius, length(c, 2, 1));
}

static ekl_status fill_vector(const context *c, ekl_particle_property property, double size) {
    return ekl_particles_fill(spheres(c, 3), property, vector(c, 0, size).at, length(c, 4, 3));
}

static ekl_status fill_scalar(const context *c, ekl_particle_property property, double value) {
    return ekl_particles_fill(spheres(c, 1), property, &value, length(c, 2, 1));
}

static ekl_status kick(const context *c) {
    return fill_vector(c, EKL_PARTICLE_VELOCITY, 0.5);
}

static ekl_status pull(const context *c) {
    return fill_vector(c, EKL_PARTICLE_EXTERNAL_FORCE, 3e-11);
}

static ekl_status twist(const context *c) {
    return fill_vector(c, EKL_PARTICLE_EXTERNAL_TORQUE, 3e-20);
}

static ekl_status set_charge(const context *c) {
    return fill_scalar(c, EKL_PARTICLE_CHARGE, real(c, 0, -1, 1) * EKL_ELEMENTARY_CHARGE);
}

static ekl_status set_zeta(const context *c) {
    return fill_scalar(c, EKL_PARTICLE_ZETA, real(c, 0, -0.02, 0.02));
}

static ekl_status set_density(const context *c) {
    return fill_scalar(c, EKL_PARTICLE_DENSITY, real(c, 0, 2e4, 8e4));
}

static ekl_status set_permittivity(const context *c) {
    return fill_scalar(c, EKL_PARTICLE_RELATIVE_PERMITTIVITY, real(c, 0, 10, 100));
}

static ekl_status fix(const context *c) {
    return fill_scalar(c, EKL_PARTICLE_FIXED, choice(c, 0, 2));
}

static ekl_status add_spring(const context *c) {
    return ekl_lattice_add_springs(c->lattice, 1, (int64_t[]){0, 1 + choice(c, 0, 1)},
                                   (ekl_spring_law)choice(c, 1, 1), real(c, 2, 1e-4, 1e-3),
                                   real(c, 3, 0, 2 * NM), INFINITY);
}

/* ---- Surfaces ---- */

static ekl_status set_low_face(const context *c) {
    return ekl_face_set_flow(c->lattice, (ekl_face)(2 * choice(c, 0, 3)),
                             (ekl_face_flow)choice(c, 1, 2));
}

/* Like the low one. */
static ekl_status set_high_face(const context *c) {
    const ekl_face low = (ekl_face)(2 * choice(c, 0, 3)), high = (ekl_face)(low + 1);
    ekl_face_flow flow = EKL_FLOW_PERIODIC;
    (void)ekl_face_get_flow(c->lattice, low, &flow);
    return flow == EKL_FLOW_PERIODIC ? ekl_face_reset(c->lattice, high)
                                     : ekl_face_set_flow(c->lattice, high, flow);
}

static ekl_status change_flow(const context *c) {
    return ekl_face_set_flow(c->lattice, (ekl_face)surface(c, 0),
                             (ekl_face_flow)(1 + choice(c, 1, 3)));
}

static ekl_status slide_face(const context *c) {
    const int face = surface(c, 3);
    ekl_vec3 velocity = vector(c, 0, 0.3);
    velocity.at[abs(face) / 2 % 3] = 0;
    return ekl_face_set_velocity(c->lattice, (ekl_face)face, velocity.at);
}

static ekl_status set_face_ions(const context *c) {
    return ekl_face_set_ions(c->lattice, (ekl_face)surface(c, 0), (ekl_face_ions)choice(c, 1, 2));
}

static ekl_status add_wall(const context *c) {
    ekl_shape *shape = NULL;
    (void)ekl_shape_create_sphere(place(c, 0).at, real(c, 3, 0.6, 1.5) * NM, &shape);
    const ekl_status status = ekl_lattice_add_wall(c->lattice, shape, NULL);
    OK(ekl_shape_destroy(shape));
    return status;
}

static ekl_status add_voxel(const context *c) {
    uint8_t *solid = (uint8_t *)new_values(c->cells);
    solid[(size_t)(c->call->draws[0] * (double)c->cells)] = is_flawed(c, 0) ? 2 : 1;
    return freeing(solid,
                   ekl_lattice_add_voxel_wall(c->lattice, solid, length(c, 1, c->cells), NULL));
}

static ekl_status charge_surface(const context *c) {
    return ekl_surface_set_charge_density(c->lattice, surface(c, 0), real(c, 1, -2e-3, 2e-3));
}

static ekl_status paint_surface(const context *c) {
    const int number = surface(c, 0);
    const bool is_face = number >= 0 && number < EKL_FIRST_WALL;
    const size_t count = c->cells / (is_face ? (size_t)c->shape[number / 2] : 1);
    double *values = ripples(c, 1, -2e-3, 2e-3, count);
    return freeing(values,
                   ekl_surface_set_charge_pattern(c->lattice, number, values, length(c, 2, count)));
}

static ekl_status set_potential(const context *c) {
    return ekl_surface_set_potential(c->lattice, surface(c, 0), real(c, 1, -0.02, 0.02));
}

static ekl_status alternate_potential(const context *c) {
    return ekl_surface_set_alternating_potential(c->lattice, surface(c, 0), real(c, 1, 0, 0.01),
                                                 real(c, 2, 0, 1e8), real(c, 3, 0, 6));
}

static ekl_status set_wall_permittivity(const context *c) {
    return ekl_wall_set_relative_permittivity(c->lattice, EKL_FIRST_WALL + choice(c, 0, 1),
                                              real(c, 1, 2, 100));
}

static ekl_status set_surface_flux(const context *c) {
    return ekl_surface_set_flux(c->lattice, surface(c, 0), species(c, 1), real(c, 2, 0, 0.1));
}

static ekl_status regulate_surface(const context *c) {
    return ekl_surface_set_regulation(c->lattice, surface(c, 0), species(c, 1), real(c, 2, 0, 1e16),
                                      -1, real(c, 3, 1, 10));
}

static ekl_status set_particle_flux(const context *c) {
    return ekl_particles_set_flux(spheres(c, 0), species(c, 1), real(c, 2, 0, 0.1),
                                  real(c, 3, 0, 0.1), real(c, 4, 0, 3));
}

static ekl_status regulate_particles(const context *c) {
    return ekl_particles_set_regulation(spheres(c, 0), species(c, 1), real(c, 2, 0, 5e16), -1,
                                        real(c, 3, 1, 10));
}

/* ---- The solver ---- */

static ekl_status set_field(const context *c) {
    return ekl_solver_set_electric_field(c->solver, is_flawed(c, 3) ? NULL : vector(c, 0, 3e6).at);
}

static ekl_status alternate_field(const context *c) {
    return ekl_solver_set_alternating_field(c->solver, vector(c, 0, 1e6).at, real(c, 3, 0, 1e8),
                                            real(c, 4, 0, 6));
}

static ekl_status set_body_force(const context *c) {
    return ekl_solver_set_body_force(c->solver, vector(c, 0, 1e13).at);
}

static ekl_status set_gravity(const context *c) {
    return ekl_solver_set_gravity(c->solver, vector(c, 0, 1e10).at);
}

static ekl_status set_time_step(const context *c) {
    return ekl_solver_set_time_step(c->solver, choice(c, 1, 3) ? real(c, 0, 1e-13, 2e-12) : 0);
}

static ekl_status set_seed(const context *c) {
    return ekl_solver_set_seed(c->solver, (uint64_t)choice(c, 0, 1000));
}

static ekl_status stir(const context *c) {
    const int field = choice(c, 0, 2);
    const size_t count = c->cells * (field == EKL_FIELD_VELOCITY ? 3 : 1);
    double *values = ripples(c, 1, 0, field == EKL_FIELD_VELOCITY ? 0.3 : 1e4, count);
    return freeing(values,
                   ekl_solver_set_field(c->solver, (ekl_field)field, values, length(c, 2, count)));
}

static ekl_status impose_flow(const context *c) {
    return ekl_solver_set_imposed_flow(c->solver, (ekl_imposed_part)choice(c, 3, 1),
                                       vector(c, 0, 0.3).at, length(c, 4, 3));
}

static ekl_status switch_option(const context *c) {
    static ekl_status (*const setters[])(ekl_solver *, int) = {
        ekl_solver_set_partial_volumes, ekl_solver_set_force_multigrid, ekl_solver_set_lubrication,
        ekl_solver_set_frozen,          ekl_solver_set_backflow,        ekl_solver_set_brownian};
    return setters[(int)(c->call->draws[1] * COUNT(setters))](is_flawed(c, 1) ? NULL : c->solver,
                                                              choice(c, 0, 2));
}

static ekl_status choose_option(const context *c) {
    const int value = choice(c, 0, 2), which = (int)(5 * c->call->draws[1]);
    return which == 0   ? ekl_solver_set_flux(c->solver, (ekl_flux)value)
           : which == 1 ? ekl_solver_set_applied_field(c->solver, (ekl_applied_field)value)
           : which == 2 ? ekl_solver_set_collision(c->solver, (ekl_collision_rule)value)
           : which == 3 ? ekl_solver_set_precision(c->solver, (ekl_precision)value)
                        : ekl_solver_set_kernel(c->solver, (ekl_kernel)value);
}

static ekl_status tune_option(const context *c) {
    static const struct {
        ekl_status (*set)(ekl_solver *, double);
        double low, high;
    } options[] = {{ekl_solver_set_transport_lag, 0, 1},
                   {ekl_solver_set_layer_lag, 0, 0.1},
                   {ekl_solver_set_hamaker, 0, 2e-21},
                   {ekl_solver_set_energy_tolerance, 1e-3, 1e-2},
                   {ekl_solver_set_contact_gap, 0.05 * NM, 0.2 * NM},
                   {ekl_solver_set_tolerance, 1e-2, 5e-2}};
    const int which = (int)(c->call->draws[1] * COUNT(options));
    return options[which].set(c->solver, real(c, 0, options[which].low, options[which].high));
}

static ekl_status set_debye_length(const context *c) {
    return ekl_solver_set_debye_length(c->solver, real(c, 0, 1, 3) * NM);
}

/* ---- Handles ---- */

static void retire(host *h, ekl_solver *successor) {
    ck_assert_int_lt(h->retired_count, MOST_RETIRED);
    h->retired[h->retired_count++] = h->solver;
    h->solver = successor;
}

static ekl_status replace_solver(const context *c) {
    ekl_solver *successor = NULL;
    const ekl_status status =
        ekl_solver_create(c->lattice, (ekl_method)choice(c, 0, EKL_METHOD_GGEM + 1), &successor);
    if (status == EKL_OK) {
        retire(c->host, successor);
        (void)ekl_solver_set_tolerance(successor, 1e-2);
    }
    return status;
}

static ekl_status destroy_something(const context *c) {
    host *h = c->host;
    const int which = (int)(c->call->draws[0] * (h->retired_count + 1));
    if (which < h->retired_count) {
        OK(ekl_solver_destroy(h->retired[which]));
        h->retired[which] = NULL;
    } else {
        OK(ekl_lattice_destroy(h->owned));
        h->owned = NULL;
    }
    return EKL_OK;
}

/* ---- Runs ---- */

static ekl_status step(const context *c) {
    const int steps = is_flawed(c, 0) ? -1 : 1 + choice(c, 0, 3);
    if (!c->host->steps_singly || steps < 0)
        return ekl_solver_step(c->solver, steps);
    ekl_status status = EKL_OK;
    for (int i = 0; i < steps && status == EKL_OK; i++)
        status = ekl_solver_step(c->solver, 1);
    return status;
}

static ekl_status search(const context *c) {
    return ekl_solver_run_to_steady_state(c->solver, real(c, 0, 0.1, 0.5),
                                          is_flawed(c, 1) ? -1 : 2);
}

/* ---- The table ---- */

enum {
    IN_LINK_FLUX = 1 << EKL_METHOD_LINK_FLUX,
    IN_RESOLVED = IN_LINK_FLUX | 1 << EKL_METHOD_DEBYE_HUCKEL | 1 << EKL_METHOD_POISSON_BOLTZMANN,
    IN_POINT_LB = 1 << EKL_METHOD_POINT_LB,
    IN_DLVO = IN_POINT_LB | 1 << EKL_METHOD_LANGEVIN,
    IN_GGEM = 1 << EKL_METHOD_GGEM,
    IN_ALL = IN_RESOLVED | IN_DLVO | IN_GGEM
};

#define KIND(function, methods)                                                                    \
    { #function, function, methods }

/* The methods are those that will mostly still run afterwards. Those with none come by rule. */
static const struct {
    const char *name;
    ekl_status (*make)(const context *);
    int methods;
} kinds[] = {KIND(step, 0),
             KIND(neutralize, 0),
             KIND(set_high_face, 0),
             KIND(set_low_face, IN_ALL),
             KIND(search, IN_RESOLVED),
             KIND(set_solvent, IN_ALL),
             KIND(add_species, IN_RESOLVED | IN_DLVO),
             KIND(set_diffusivity, IN_ALL),
             KIND(fill_concentration, IN_LINK_FLUX | IN_DLVO | IN_GGEM),
             KIND(set_concentration, IN_ALL),
             KIND(add_random_sphere, IN_ALL),
             KIND(add_sphere_anywhere, IN_DLVO),
             KIND(nudge, IN_ALL),
             KIND(resize, IN_ALL),
             KIND(kick, IN_ALL),
             KIND(pull, IN_ALL),
             KIND(twist, IN_RESOLVED),
             KIND(set_charge, IN_ALL),
             KIND(set_zeta, IN_RESOLVED | IN_DLVO),
             KIND(set_density, IN_ALL),
             KIND(set_permittivity, IN_RESOLVED),
             KIND(fix, IN_ALL),
             KIND(add_spring, IN_DLVO | IN_GGEM),
             KIND(change_flow, IN_RESOLVED),
             KIND(slide_face, IN_RESOLVED | IN_GGEM),
             KIND(set_face_ions, IN_RESOLVED),
             KIND(add_wall, IN_RESOLVED | IN_DLVO),
             KIND(add_voxel, IN_RESOLVED | IN_DLVO),
             KIND(charge_surface, IN_ALL),
             KIND(paint_surface, IN_RESOLVED),
             KIND(set_potential, IN_ALL),
             KIND(alternate_potential, IN_RESOLVED),
             KIND(set_wall_permittivity, IN_RESOLVED),
             KIND(set_surface_flux, IN_LINK_FLUX),
             KIND(regulate_surface, IN_LINK_FLUX),
             KIND(set_particle_flux, IN_LINK_FLUX),
             KIND(regulate_particles, IN_LINK_FLUX),
             KIND(set_field, IN_ALL & ~IN_POINT_LB),
             KIND(alternate_field, IN_ALL & ~IN_POINT_LB),
             KIND(set_body_force, IN_ALL),
             KIND(set_gravity, IN_ALL),
             KIND(set_time_step, IN_ALL),
             KIND(set_seed, IN_ALL),
             KIND(stir, IN_ALL),
             KIND(impose_flow, IN_GGEM),
             KIND(switch_option, IN_ALL),
             KIND(choose_option, IN_ALL),
             KIND(tune_option, IN_ALL),
             KIND(set_debye_length, IN_DLVO),
             KIND(replace_solver, IN_ALL),
             KIND(destroy_something, IN_ALL)};

enum { STEP, NEUTRALIZE, SET_HIGH_FACE, SET_LOW_FACE, SEARCH };

static host_call draw_call(uint64_t *random, bool has_extremes, int kind) {
    host_call call = {.kind = kind};
    for (int i = 0; i < CALL_ARGUMENTS; i++)
        call.draws[i] = random_between(random, 0, 1);
    call.flawed = (int)random_between(random, 0, 12);
    call.flaw = (int)random_between(random, 0, has_extremes ? COUNT(flaws) : FIRST_EXTREME);
    return call;
}

static int draw_kind(uint64_t *random, ekl_method method) {
    for (;;) {
        const int kind = (int)random_between(random, SET_LOW_FACE, COUNT(kinds));
        if (kinds[kind].methods & 1 << method || random_between(random, 0, 1) < 0.03)
            return kind;
    }
}

void draw_calls(uint64_t seed, ekl_method method, bool has_extremes, host_call *calls, int count) {
    enum { ROUND = 7 }; /* four changes, two tries at neutrality, and a run */
    uint64_t random = stirred_seed(seed);
    for (int i = 0; i < count; i++) {
        const int turn = i % ROUND;
        calls[i] = draw_call(&random, has_extremes,
                             turn < 4   ? draw_kind(&random, method)
                             : turn < 6 ? NEUTRALIZE
                                        : STEP);
        if (calls[i].kind == NEUTRALIZE) /* with the first species, and then with the second */
            calls[i] = (host_call){NEUTRALIZE, {0.5 * (turn - 4)}, .flawed = -1};
        if (i > 0 && calls[i - 1].kind == SET_LOW_FACE) {
            calls[i] = calls[i - 1];
            calls[i].kind = SET_HIGH_FACE;
        }
    }
}

ekl_status make_call(host *h, const host_call *call) {
    context c = {.host = h, .call = call, .solver = h->solver};
    OK(ekl_solver_get_lattice(h->solver, &c.lattice));
    OK(ekl_lattice_get_shape(c.lattice, c.shape));
    c.cells = (size_t)(c.shape[0] * c.shape[1] * c.shape[2]);
    return kinds[call->kind].make(&c);
}

const char *name_of_call(const host_call *call) {
    return kinds[call->kind].name;
}

bool is_step(const host_call *call) {
    return call->kind == STEP;
}

bool is_search(const host_call *call) {
    return call->kind == SEARCH;
}

bool is_handover(const host_call *call) {
    return kinds[call->kind].make == replace_solver;
}

void restart(host *h, const char *path) {
    ekl_solver *loaded;
    if (ekl_solver_save(h->solver, path) != EKL_OK)
        return;
    OK(ekl_solver_load(path, &loaded));
    retire(h, loaded);
}

void dismiss(host *h) {
    OK(ekl_lattice_destroy(h->owned));
    for (int i = 0; i < h->retired_count; i++)
        OK(ekl_solver_destroy(h->retired[i]));
    OK(ekl_solver_destroy(h->solver));
}
