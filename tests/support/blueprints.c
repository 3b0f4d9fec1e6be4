#include "support/blueprints.h"

/* ---- Drawing ---- */

static int draw_integer(uint64_t *random, int low, int high) {
    return (int)floor(random_between(random, low, high + 1));
}

static bool draw_chance(uint64_t *random, double chance) {
    return random_between(random, 0, 1) < chance;
}

static ekl_vec3 draw_vector(uint64_t *random, double size) {
    ekl_vec3 vector;
    EKL_EACH_AXIS (axis)
        vector.at[axis] = random_between(random, -size, size);
    return vector;
}

static ekl_vec3 draw_place(uint64_t *random, const blueprint *plan, double margin) {
    ekl_vec3 place;
    EKL_EACH_AXIS (axis) {
        const double edge = axis == plan->closed_axis ? margin : 0;
        place.at[axis] = random_between(random, edge, plan->shape[axis] - edge);
    }
    return place;
}

static double distance_in(const blueprint *plan, ekl_vec3 a, ekl_vec3 b) {
    ekl_vec3 apart = ekl_sub(a, b);
    EKL_EACH_AXIS (axis)
        if (axis != plan->closed_axis)
            apart.at[axis] = remainder(apart.at[axis], plan->shape[axis]);
    return ekl_norm(apart);
}

/* A wall's staircase may stand out of its shape by most of a cell. */
static bool has_room_for(const blueprint *plan, const sphere_plan *sphere) {
    bool has_room =
        plan->grain_radius == 0 || distance_in(plan, sphere->position, plan->grain_centre) >
                                       sphere->radius + plan->grain_radius + 0.9;
    for (int i = 0; i < plan->sphere_count; i++)
        has_room &= distance_in(plan, sphere->position, plan->spheres[i].position) >
                    sphere->radius + plan->spheres[i].radius + 0.2;
    return has_room;
}

static void draw_spheres(uint64_t *random, blueprint *plan) {
    const bool is_large = is_resolved(plan->flavour);
    const int wanted =
        is_large ? draw_integer(random, 1, 2) : draw_integer(random, 2, MOST_SPHERES);
    const double top_charge = (is_large ? 4 : 1) * EKL_ELEMENTARY_CHARGE;
    for (int attempt = 0; attempt < 1000 && plan->sphere_count < wanted; attempt++) {
        sphere_plan sphere;
        sphere.radius =
            is_large ? random_between(random, 1.5, 2.2) : 0.9 + 0.3 * draw_integer(random, 0, 1);
        sphere.position = draw_place(random, plan, sphere.radius + 0.2);
        sphere.charge = random_between(random, -top_charge, top_charge);
        sphere.force = draw_vector(random, is_large ? 4e-11 : 2e-11);
        sphere.spin = draw_vector(random, is_large ? 3e8 : 0);
        if (has_room_for(plan, &sphere))
            plan->spheres[plan->sphere_count++] = sphere;
    }
    if (plan->flavour != BARE_GGEM)
        return;
    plan->spheres[0].charge = 0; /* nothing else could make the box neutral */
    for (int i = 1; i < plan->sphere_count; i++)
        plan->spheres[0].charge -= plan->spheres[i].charge;
}

static void draw_solutes(uint64_t *random, blueprint *plan) {
    const bool may_have_none = plan->flavour == LINK_FLUX && draw_chance(random, 0.1);
    if (!takes_species(plan->flavour) || may_have_none)
        return;
    plan->solute_count = draw_integer(random, 2, MOST_SOLUTES);
    double excess = 0;
    for (int i = 0; i < plan->solute_count; i++) {
        solute_plan *solute = &plan->solutes[i];
        solute->valence = i < 2 ? 1 - 2 * i : draw_integer(random, -2, 2);
        solute->diffusivity = random_between(random, 0.5e-9, 2e-9);
        solute->concentration = random_between(random, 2, 8);
        excess += solute->valence * solute->concentration;
    }
    plan->solutes[excess > 0].concentration += fabs(excess);
}

static void draw_walls(uint64_t *random, blueprint *plan) {
    plan->closed_axis = draw_chance(random, 0.35) ? draw_integer(random, 0, 2) : NO_AXIS;
    plan->face_charge = random_between(random, -2e-3, 2e-3);
    plan->has_electrodes = draw_chance(random, 0.4);
    plan->grain_centre = draw_place(random, plan, 0);
    plan->grain_radius = draw_chance(random, 0.25) ? random_between(random, 1.1, 1.8) : 0;
    if (is_ggem(plan->flavour) && plan->closed_axis != NO_AXIS)
        plan->grain_radius = 0; /* markers on both would take a second a step */
}

uint64_t stirred_seed(uint64_t seed) {
    const uint64_t spread = (seed + 1) * 0x9e3779b97f4a7c15U;
    return spread ^ spread >> 29;
}

blueprint draw_blueprint(int seed) {
    uint64_t random = stirred_seed((uint64_t)seed);
    blueprint plan = {.flavour = (flavour)(seed % FLAVOURS)};
    EKL_EACH_AXIS (axis)
        plan.shape[axis] = draw_integer(&random, 7, 11);
    draw_walls(&random, &plan);
    draw_solutes(&random, &plan);
    draw_spheres(&random, &plan);
    if (plan.flavour == LINK_FLUX && plan.solute_count == 0)
        for (int i = 0; i < plan.sphere_count; i++)
            plan.spheres[i].charge = 0;
    const bool refuses_field =
        plan.flavour == POINT_LB || (plan.flavour == LANGEVIN && plan.closed_axis != NO_AXIS);
    plan.field = draw_vector(&random, refuses_field ? 0 : 3e6);
    plan.has_noise = draw_chance(&random, 0.7);
    for (int i = 0; i < COUNT(plan.options); i++)
        plan.options[i] = draw_chance(&random, 0.3);
    return plan;
}

int steps_for(const blueprint *plan) {
    return is_ggem(plan->flavour) ? 3 : 10;
}

double tolerance_for(const blueprint *plan) {
    return is_ggem(plan->flavour) && plan->grain_radius > 0 ? FLAVOUR_TOLERANCE : ROUND_OFF;
}

/* ---- Building ---- */

static int axis_in(viewpoint view, int plain_axis) {
    return (view.permutation + (view.permutation < 3 ? plain_axis : 3 - plain_axis)) % 3;
}

static ekl_vec3 turned(viewpoint view, double factor, ekl_vec3 plain) {
    ekl_vec3 vector;
    EKL_EACH_AXIS (axis)
        vector.at[axis_in(view, axis)] = factor * plain.at[axis];
    return vector;
}

/* Swapping two axes is a reflection, which reverses a spin. */
static double handedness(viewpoint view) {
    return view.permutation < 3 ? 1 : -1;
}

static ekl_vec3 shift_of(const blueprint *plan, viewpoint view) {
    ekl_vec3 shift;
    EKL_EACH_AXIS (axis)
        shift.at[axis] = axis == plan->closed_axis ? 0 : view.shift[axis];
    return shift;
}

/* Energies, charges and the viscosity are the same at any scale, so a time goes as its cube. */
typedef struct {
    const blueprint *plan;
    viewpoint view;
    double scale;
} site;

static site site_of(const blueprint *plan, viewpoint view) {
    return (site){plan, view, pow(10, view.log_scale)};
}

static ekl_vec3 position_at(site at, ekl_vec3 cells) {
    return turned(at.view, at.scale * NM, ekl_add(cells, shift_of(at.plan, at.view)));
}

static void build_walls(ekl_lattice *lattice, site at) {
    const blueprint *plan = at.plan;
    for (int side = 0; side < 2 && plan->closed_axis != NO_AXIS; side++) {
        const int face = 2 * axis_in(at.view, plan->closed_axis) + side;
        const double density = side ? -plan->face_charge : plan->face_charge;
        OK(ekl_face_set_flow(lattice, (ekl_face)face, EKL_FLOW_NO_SLIP));
        if (plan->has_electrodes)
            OK(ekl_surface_set_potential(lattice, face, 5 * density));
        else
            OK(ekl_surface_set_charge_density(lattice, face, density / (at.scale * at.scale)));
    }
    if (plan->grain_radius == 0)
        return;
    ekl_shape *grain;
    OK(ekl_shape_create_sphere(position_at(at, plan->grain_centre).at,
                               plan->grain_radius * at.scale * NM, &grain));
    OK(ekl_lattice_add_wall(lattice, grain, NULL));
    OK(ekl_shape_destroy(grain));
}

static ekl_species *add_solute(ekl_lattice *lattice, site at, int number, const char *name) {
    const solute_plan *solute = &at.plan->solutes[number];
    const double share = number == 0 && at.view.splits_species ? 0.5 : 1;
    ekl_species *species;
    OK(ekl_species_create(lattice, name, solute->valence, solute->diffusivity / at.scale,
                          share * solute->concentration / pow(at.scale, 3), &species));
    return species;
}

/* It is its own inverse. */
static int place_of_solute(site at, int number) {
    return at.view.reverses_species ? at.plan->solute_count - 1 - number : number;
}

static void build_solutes(test_system *system, site at) {
    static const char *const names[MOST_SOLUTES] = {"K+", "Cl-", "third", "fourth"};
    for (int i = 0; i < at.plan->solute_count; i++) {
        const int number = place_of_solute(at, i);
        ekl_species *species = add_solute(system->lattice, at, number, names[number]);
        if (number < 2)
            *(number ? &system->anion : &system->cation) = species;
    }
    if (at.view.splits_species && at.plan->solute_count > 0)
        add_solute(system->lattice, at, 0, "more K+");
}

static void build_sphere(test_system *system, site at, const sphere_plan *sphere) {
    add_sphere(system, position_at(at, sphere->position), sphere->radius * at.scale * NM);
    ekl_particles *set = system->spheres;
    set_scalar(set, EKL_PARTICLE_CHARGE, sphere->charge);
    set_vector(set, EKL_PARTICLE_EXTERNAL_FORCE, turned(at.view, 1 / at.scale, sphere->force));
    set_vector(set, EKL_PARTICLE_ANGULAR_VELOCITY,
               turned(at.view, handedness(at.view) / pow(at.scale, 3), sphere->spin));
    if (at.plan->flavour != LANGEVIN || at.plan->has_noise)
        return;
    const double mobility = 1 / (6 * EKL_PI * WATER_VISCOSITY * sphere->radius * NM);
    set_scalar(set, EKL_PARTICLE_FIXED, 1);
    set_vector(set, EKL_PARTICLE_VELOCITY,
               turned(at.view, mobility / (at.scale * at.scale), sphere->force));
}

static void choose_options(ekl_solver *solver, const blueprint *plan) {
    const bool first = plan->options[0], second = plan->options[1];
    if (plan->flavour == LINK_FLUX) {
        OK(ekl_solver_set_partial_volumes(solver, !first));
        OK(ekl_solver_set_flux(solver, second ? EKL_FLUX_CENTRAL : EKL_FLUX_SCHARFETTER_GUMMEL));
    } else if (is_resolved(plan->flavour)) {
        OK(ekl_solver_set_applied_field(solver, (ekl_applied_field)first));
        OK(ekl_solver_set_lubrication(solver, !second));
    } else if (is_ggem(plan->flavour)) {
        OK(ekl_solver_set_kernel(solver, first ? EKL_KERNEL_RPY : EKL_KERNEL_SOFT));
        OK(ekl_solver_set_brownian(solver, plan->has_noise));
    } else {
        OK(ekl_solver_set_hamaker(solver, first ? 2e-21 : 0));
        if (plan->flavour == POINT_LB)
            OK(ekl_solver_set_collision(solver, second ? EKL_COLLISION_BGK : EKL_COLLISION_TRT));
    }
}

test_system build(const blueprint *plan, viewpoint view, ekl_lattice *lattice) {
    const site at = site_of(plan, view);
    const ekl_vec3 n = turned(view, 1, ekl_vec(plan->shape[0], plan->shape[1], plan->shape[2]));
    test_system system = water_box((int)n.x, (int)n.y, (int)n.z, at.scale * NM);
    if (lattice) {
        OK(ekl_lattice_destroy(system.lattice));
        system.lattice = lattice;
    }
    OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_RELATIVE_PERMITTIVITY, 80 / at.scale));
    /* A dense solvent has long steps, in which spheres take and leave many cells. */
    OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_DENSITY, 4e4 * at.scale));
    build_walls(system.lattice, at);
    build_solutes(&system, at);
    double charge = 0;
    for (int i = 0; i < plan->sphere_count; i++) {
        build_sphere(&system, at, &plan->spheres[i]);
        charge += plan->spheres[i].charge;
    }
    if (moves_ions(plan->flavour) && plan->solute_count > 0)
        OK(ekl_lattice_neutralize(system.lattice, charge > 0 ? system.anion : system.cation));
    OK(start_flavour(&system, plan->flavour));
    OK(ekl_solver_set_electric_field(system.solver, turned(view, 1 / at.scale, plan->field).at));
    choose_options(system.solver, plan);
    return system;
}

/* ---- Observing ---- */

static size_t plain_cell(const test_system *system, site at, size_t cell) {
    const ekl_vec3 centre = cell_centre(system, cell), shift = shift_of(at.plan, at.view);
    size_t plain = 0;
    EKL_EACH_AXIS (axis) {
        const int n = at.plan->shape[axis];
        const int place = (int)(centre.at[axis_in(at.view, axis)] / system->spacing);
        plain = plain * n + ((place - (int)shift.at[axis]) % n + n) % n;
    }
    return plain;
}

/* A value goes as this power of the scale. */
typedef struct {
    const char *name;
    int key, width, power;
    double unit;
} quantity;

static void add_plainly(site at, quantity what, const double *values, double *plain) {
    const double factor = pow(at.scale, -what.power);
    for (int i = 0; i < what.width; i++)
        plain[i] += factor * values[what.width == 3 ? axis_in(at.view, i) : i];
}

static void add_cells(const test_system *system, site at, quantity what, const double *values,
                      double *plain) {
    for (size_t i = 0; i < system->cells; i++)
        add_plainly(at, what, values + i * what.width,
                    plain + plain_cell(system, at, i) * what.width);
}

static void observe_fields(const test_system *system, site at, double *values, readings *all) {
    static const quantity fields[] = {{"flow", EKL_FIELD_VELOCITY, 3, -2, 0.1},
                                      {"pressure", EKL_FIELD_PRESSURE, 1, -3, 1e5},
                                      {"potential", EKL_FIELD_POTENTIAL, 1, 0, 1e-3},
                                      {"electric field", EKL_FIELD_ELECTRIC_FIELD, 3, -1, 1e6}};
    for (int i = 0; i < COUNT(fields); i++) {
        const size_t length = system->cells * fields[i].width;
        const ekl_status status =
            ekl_solver_get_field(system->solver, (ekl_field)fields[i].key, values, length);
        if (status == EKL_ERROR_UNSUPPORTED)
            continue;
        OK(status);
        add_cells(system, at, fields[i], values,
                  add_reading(all, fields[i].name, length, fields[i].unit));
    }
}

static void observe_solutes(const test_system *system, site at, double *values, readings *all) {
    const quantity what = {"concentration", 0, 1, -3, 1};
    for (int number = 0; number < at.plan->solute_count; number++) {
        double *plain = add_reading(all, what.name, system->cells, what.unit);
        for (int part = 0; part <= (number == 0 && at.view.splits_species); part++) {
            const int place = part ? at.plan->solute_count : place_of_solute(at, number);
            ekl_species *species = NULL;
            OK(ekl_lattice_get_species(system->lattice, (size_t)place, &species));
            OK(ekl_species_get_concentration(species, values, system->cells));
            add_cells(system, at, what, values, plain);
        }
    }
}

static void observe_sphere(const test_system *system, site at, int number, readings *all) {
    static const quantity properties[] = {{"displacement", EKL_PARTICLE_POSITION, 3, 1, 0.1 * NM},
                                          {"velocity", EKL_PARTICLE_VELOCITY, 3, -2, 0.1},
                                          {"spin", EKL_PARTICLE_ANGULAR_VELOCITY, 3, -3, 1e8},
                                          {"force", EKL_PARTICLE_FORCE, 3, -1, 1e-11}};
    ekl_particles *set;
    OK(ekl_lattice_get_particle_set(system->lattice, (size_t)number, &set));
    for (int i = 0; i < COUNT(properties); i++) {
        const quantity what = properties[i];
        ekl_vec3 value = vector_of(set, (ekl_particle_property)what.key);
        if (what.key == EKL_PARTICLE_POSITION)
            value = ekl_sub(value, position_at(at, at.plan->spheres[number].position));
        if (what.key == EKL_PARTICLE_ANGULAR_VELOCITY)
            value = ekl_scale(handedness(at.view), value);
        add_plainly(at, what, value.at, add_reading(all, what.name, 3, what.unit));
    }
}

readings observe(const test_system *system, const blueprint *plan, viewpoint view) {
    const site at = site_of(plan, view);
    readings all = {0};
    double *values = new_values(3 * system->cells);
    *add_reading(&all, "time", 1, 0) = time_of(system) / pow(at.scale, 3);
    observe_fields(system, at, values, &all);
    if (is_resolved(plan->flavour) || plan->flavour == IONIC_GGEM)
        observe_solutes(system, at, values, &all);
    for (int i = 0; i < plan->sphere_count; i++)
        observe_sphere(system, at, i, &all);
    free(values);
    return all;
}

/* ---- Seeds ---- */

static int given_or(const char *variable, int usual) {
    const char *given = getenv(variable);
    return given ? (int)strtol(given, NULL, 10) : usual;
}

void add_seeded_test(TCase *tests, const TTest *test, int usual) {
    const int first = given_or("EKL_FIRST_SEED", 0);
    tcase_add_loop_test(tests, test, first, first + given_or("EKL_SEEDS", usual));
}
