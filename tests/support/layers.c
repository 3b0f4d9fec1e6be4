#include "support/layers.h"

#include <stdio.h>

static const double H = LAYER_SPACING, TIME_STEP = 1.2e-9, LATTICE_VISCOSITY = 4;
static const double WEAK_FIELD = 2e4; /* V/m */

typedef struct {
    size_t count;
    const int *valences;
    double diffusivities[3], concentrations[3];
} recipe;

static recipe recipe_of(layer_case spec) {
    const salt *ions = spec.salt ? spec.salt : &potassium_chloride;
    recipe made = {.valences = ions->valences};
    double strength = 0;
    for (; made.count < 3 && ions->numbers[made.count] > 0; made.count++)
        strength += ions->numbers[made.count] * pow(ions->valences[made.count], 2);
    const double unit = WATER_PERMITTIVITY * WATER_THERMAL_VOLTAGE /
                        (EKL_FARADAY_CONSTANT * strength * pow(spec.debye_length * H, 2));
    for (size_t i = 0; i < made.count; i++) {
        made.diffusivities[i] = ION_DIFFUSIVITY;
        made.concentrations[i] = unit * ions->numbers[i];
    }
    return made;
}

static ekl_electrolyte *new_electrolyte(layer_case spec) {
    const recipe made = recipe_of(spec);
    ekl_electrolyte *electrolyte = NULL;
    OK(ekl_electrolyte_create(WATER_TEMPERATURE, WATER_VISCOSITY, WATER_RELATIVE_PERMITTIVITY,
                              made.valences, made.diffusivities, made.concentrations, made.count,
                              &electrolyte));
    return electrolyte;
}

test_system salt_box(layer_case spec, int nx, int ny, int nz) {
    test_system system = water_box(nx, ny, nz, H);
    const recipe made = recipe_of(spec);
    for (size_t i = 0; i < made.count; i++) {
        char name[16];
        (void)snprintf(name, sizeof name, "%+d", made.valences[i]);
        OK(ekl_species_create(system.lattice, name, made.valences[i], made.diffusivities[i],
                              made.concentrations[i],
                              made.valences[i] > 0 ? &system.cation : &system.anion));
    }
    set_pace(&system, TIME_STEP, LATTICE_VISCOSITY);
    return system;
}

static double lone_charge(layer_case spec) {
    ekl_electrolyte *electrolyte = new_electrolyte(spec);
    const bool is_linear = spec.method == EKL_METHOD_DEBYE_HUCKEL;
    double charge = NAN;
    OK(ekl_theory_sphere_charge(electrolyte,
                                is_linear ? EKL_CHARGE_DEBYE_HUCKEL : EKL_CHARGE_POISSON_BOLTZMANN,
                                spec.radius * H, spec.zeta, &charge));
    ekl_electrolyte_destroy(electrolyte);
    return charge;
}

void add_layer_sphere(test_system *system, layer_case spec, ekl_vec3 cells) {
    add_sphere(system, ekl_scale(H, cells), spec.radius * H);
    if (spec.gives_charge)
        set_scalar(system->spheres, EKL_PARTICLE_CHARGE, lone_charge(spec));
    else
        set_scalar(system->spheres, EKL_PARTICLE_ZETA, spec.zeta);
}

void start_layers(test_system *system, layer_case spec, double field) {
    double excess = 0;
    OK(ekl_lattice_get_net_charge(system->lattice, &excess));
    OK(ekl_lattice_neutralize(system->lattice, excess > 0 ? system->anion : system->cation));
    start_solver(system, spec.method);
    if (spec.method != EKL_METHOD_LINK_FLUX)
        OK(ekl_solver_set_applied_field(system->solver, spec.applied_field));
    OK(ekl_solver_set_electric_field(system->solver, (double[]){field, 0, 0}));
}

static test_system cube_of(layer_case spec) {
    return salt_box(spec, spec.side, spec.side, spec.side);
}

static ekl_vec3 near_the_centre(const test_system *system) {
    return ekl_add(ekl_scale(1 / H, box_centre(system)), ekl_vec(0.3, 0.21, 0.09));
}

test_system start_lone_sphere(layer_case spec, double field) {
    test_system system = cube_of(spec);
    add_layer_sphere(&system, spec, near_the_centre(&system));
    start_layers(&system, spec, field);
    return system;
}

double charge_of(const test_system *system) {
    double charge = NAN;
    OK(ekl_particles_get(system->spheres, EKL_PARTICLE_CHARGE, &charge, 1));
    return charge;
}

double potential_error(layer_case spec) {
    test_system system = start_lone_sphere(spec, 0);
    double *error = field_of(&system, EKL_FIELD_POTENTIAL);
    const ekl_vec3 centre = vector_of(system.spheres, EKL_PARTICLE_POSITION);
    for (size_t i = 0; i < system.cells; i++) {
        const double r = ekl_norm(ekl_sub(cell_centre(&system, i), centre)) / H;
        const double exact = spec.radius / r * exp((spec.radius - r) / spec.debye_length);
        error[i] = r > spec.radius ? error[i] / spec.zeta - exact : 0;
    }
    const double largest = largest_magnitude(error, system.cells);
    free(error);
    destroy_system(&system);
    return largest;
}

double charge_ratio(layer_case spec) {
    test_system system = start_lone_sphere(spec, 0);
    OK(ekl_solver_step(system.solver, 1));
    const double charge = charge_of(&system);
    destroy_system(&system);
    return charge / lone_charge(spec);
}

static double huckel_speed(const test_system *system, layer_case spec) {
    double field[3] = {0};
    OK(ekl_solver_get_electric_field(system->solver, field));
    return 2 * WATER_PERMITTIVITY * spec.zeta * field[0] /
           (3 * solvent_of(system, EKL_SOLVENT_VISCOSITY));
}

double steady_speed(test_system *system, layer_case spec) {
    settle(system, 1e-3);
    return slip_of(system).x / huckel_speed(system, spec);
}

double measure_speed(layer_case spec) {
    test_system system = start_lone_sphere(spec, WEAK_FIELD);
    const double speed = steady_speed(&system, spec);
    destroy_system(&system);
    return speed;
}

static test_system start_papers_sphere(layer_case spec) {
    test_system system = cube_of(spec);
    OK(ekl_lattice_set_solvent(system.lattice, EKL_SOLVENT_VISCOSITY, 1e-3));
    set_pace(&system, 45.8e-12, (6 - 0.5) / 3);
    add_layer_sphere(&system, spec, ekl_scale(1 / H, box_centre(&system)));
    set_scalar(system.spheres, EKL_PARTICLE_DENSITY, 1195);
    start_layers(&system, spec, 99e6);
    return system;
}

layer_glide measure_layer_glide(layer_case spec, double lag) {
    test_system system = start_papers_sphere(spec);
    OK(ekl_solver_set_layer_lag(system.solver, lag));
    settle(&system, 1e-4);
    OK(ekl_solver_step(system.solver, 50));
    const double end = vector_of(system.spheres, EKL_PARTICLE_POSITION).x + 2 * H;
    double slowest = INFINITY, fastest = 0, sum = 0, steps = 0;
    while (vector_of(system.spheres, EKL_PARTICLE_POSITION).x < end) {
        ck_assert_msg(++steps < 10000, "the sphere has stalled");
        OK(ekl_solver_step(system.solver, 1));
        const double speed = vector_of(system.spheres, EKL_PARTICLE_VELOCITY).x;
        slowest = fmin(slowest, speed);
        fastest = fmax(fastest, speed);
        sum += speed;
    }
    const layer_glide result = {sum / steps / huckel_speed(&system, spec),
                                (fastest - slowest) * steps / sum};
    destroy_system(&system);
    return result;
}

double repulsion_ratio(layer_case spec, ekl_vec3 direction) {
    const double r = 2 * spec.radius + 2 * spec.debye_length;
    test_system system = salt_box(spec, spec.side + (int)r, spec.side, spec.side);
    for (int sign = -1; sign <= 1; sign += 2) {
        add_layer_sphere(&system, spec,
                         ekl_add(near_the_centre(&system), ekl_scale(sign * r / 2, direction)));
        set_scalar(system.spheres, EKL_PARTICLE_FIXED, 1);
    }
    start_layers(&system, spec, 0);
    OK(ekl_solver_step(system.solver, 1));
    const double force = ekl_dot(vector_of(system.spheres, EKL_PARTICLE_FORCE), direction);
    destroy_system(&system);
    return force / (4 * EKL_PI * WATER_PERMITTIVITY * pow(spec.zeta * spec.radius / r, 2) *
                    (1 + r / spec.debye_length) * exp(-2));
}

/* In V or in C/m^2. */
static double surface_value(layer_case spec) {
    if (!spec.gives_charge)
        return spec.zeta;
    ekl_electrolyte *electrolyte = new_electrolyte(spec);
    double density = NAN;
    OK(ekl_theory_plane_charge(electrolyte, spec.zeta, &density));
    ekl_electrolyte_destroy(electrolyte);
    return density;
}

static void give_to_surface(const test_system *system, layer_case spec, int surface) {
    if (spec.gives_charge)
        OK(ekl_surface_set_charge_density(system->lattice, surface, surface_value(spec)));
    else
        OK(ekl_surface_set_potential(system->lattice, surface, spec.zeta));
}

test_system start_layer_slit(layer_case spec, bool between_walls, double field) {
    test_system system = salt_box(spec, 1, 1, spec.side + 3 * between_walls);
    if (between_walls) {
        give_to_surface(&system, spec, add_slab(&system, spec.side, spec.side + 3));
    } else {
        set_faces(&system, 2, EKL_FLOW_NO_SLIP);
        give_to_surface(&system, spec, EKL_FACE_Z_LOW);
        give_to_surface(&system, spec, EKL_FACE_Z_HIGH);
    }
    start_layers(&system, spec, field);
    return system;
}

double slit_error(layer_case spec, bool between_walls) {
    const size_t width = (size_t)spec.side;
    test_system system = start_layer_slit(spec, between_walls, WEAK_FIELD);
    settle(&system, 1e-6);
    double *found = field_of(&system, EKL_FIELD_VELOCITY), *positions = new_values(3 * width);
    double *exact = positions + width, mean = NAN;
    for (size_t z = 0; z < width; z++) {
        positions[z] = cell_centre(&system, z).z;
        found[z] = found[3 * z];
    }
    ekl_electrolyte *electrolyte = new_electrolyte(spec);
    OK(ekl_theory_open_slit(electrolyte, spec.gives_charge ? EKL_SURFACE_CHARGE : EKL_SURFACE_ZETA,
                            spec.side * H, surface_value(spec), WEAK_FIELD, positions,
                            exact + width, exact, width, &mean));
    const double error = largest_difference(found, exact, width) / fabs(exact[width / 2]);
    ekl_electrolyte_destroy(electrolyte);
    free(found), free(positions);
    destroy_system(&system);
    return error;
}

static int add_membrane(const test_system *system, layer_case spec) {
    uint8_t *solid = calloc(system->cells, 1);
    for (size_t i = 0; i < system->cells; i++) {
        const ekl_vec3 at = ekl_scale(1 / H, ekl_sub(cell_centre(system, i), box_centre(system)));
        solid[i] = fabs(at.x) < spec.radius && hypot(at.y, at.z) > spec.radius;
    }
    int wall = 0;
    OK(ekl_lattice_add_voxel_wall(system->lattice, solid, system->cells, &wall));
    free(solid);
    return wall;
}

test_system start_pore(layer_case spec, double voltage) {
    test_system system = salt_box(spec, 2 * spec.side, spec.side, spec.side);
    set_pace(&system, TIME_STEP, 1);
    set_reservoirs(&system, 0, EKL_FLOW_OPEN);
    OK(ekl_surface_set_potential(system.lattice, EKL_FACE_X_LOW, voltage));
    give_to_surface(&system, spec, add_membrane(&system, spec));
    start_solver(&system, spec.method);
    return system;
}

double flow_through_pore(layer_case spec) {
    test_system system = start_pore(spec, 0.005);
    settle(&system, 1e-3);
    const double rate = flow_rate_of(&system, 0, spec.side);
    destroy_system(&system);
    return rate;
}
