#include "support/true_walls.h"

#include "support/drag.h"

/* Each case keeps its size in metres, and the spacing shrinks. */
#define SIZE (16 * NM)

static const double GRADIENT = 1e10;

static ekl_vec3 somewhere_in_the_middle(const test_system *system, uint64_t *state) {
    ekl_vec3 point = box_centre(system);
    EKL_EACH_AXIS (axis)
        point.at[axis] += random_between(state, -0.5, 0.5) * system->spacing;
    return point;
}

round_bore bore_of(int radius, int length, uint64_t *state) {
    const test_system system = water_box(length, 2 * radius + 4, 2 * radius + 4, SIZE / radius);
    return (round_bore){system, somewhere_in_the_middle(&system, state), SIZE};
}

int add_bore_wall(round_bore *bore) {
    ekl_shape *fluid = NULL, *solid = NULL;
    OK(ekl_shape_create_cylinder(bore->centre.at, along(0, 1).at, bore->radius, INFINITY, &fluid));
    OK(ekl_shape_create_complement(fluid, &solid));
    OK(ekl_shape_destroy(fluid));
    return add_shape(&bore->system, solid);
}

typedef ekl_status shape_operation(ekl_shape *, ekl_shape *, ekl_shape **);

/* Takes over both parts. */
static ekl_shape *combine(shape_operation *operation, ekl_shape *first, ekl_shape *second) {
    ekl_shape *whole = NULL;
    OK(operation(first, second, &whole));
    OK(ekl_shape_destroy(first));
    OK(ekl_shape_destroy(second));
    return whole;
}

static ekl_shape *plate(ekl_vec3 normal, double low, double high) {
    ekl_shape *below = NULL, *above = NULL;
    OK(ekl_shape_create_plane(ekl_scale(high, normal).at, normal.at, &below));
    OK(ekl_shape_create_plane(ekl_scale(low, normal).at, ekl_scale(-1, normal).at, &above));
    return combine(ekl_shape_create_intersection, below, above);
}

sloping_slit slit_of(int cells, int run, uint64_t *state) {
    const double angle = run ? atan(1.0 / run) : 0, h = 2 * SIZE / cells;
    sloping_slit slit = {water_box(1, run ? run * cells : 1, cells, h),
                         ekl_vec(0, -sin(angle), cos(angle)), ekl_vec(0, cos(angle), sin(angle)),
                         .period = cells * h * cos(angle)};
    slit.width = 0.7 * slit.period + random_between(state, -0.5, 0.5) * h;
    const double first = random_between(state, 0, h) - 2 * slit.period;
    ekl_shape *stack = NULL;
    for (int i = 0; i < 4; i++) {
        const double low = first + i * slit.period;
        ekl_shape *next = plate(slit.normal, low, low + slit.period - slit.width);
        stack = stack ? combine(ekl_shape_create_union, stack, next) : next;
    }
    add_shape(&slit.system, stack);
    return slit;
}

double typical_error(wall_case *simulate, int size, int variant, int placements) {
    uint64_t state = 1;
    double squares = 0;
    for (int i = 0; i < placements; i++)
        squares += pow(simulate(size, variant, &state), 2);
    return sqrt(squares / placements);
}

/* Ends the system. */
static double error_against(double reference, double value, test_system *system) {
    destroy_system(system);
    return value / reference - 1;
}

/* ---- Flow ---- */

static void push(test_system *system, ekl_vec3 force) {
    start_solver(system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_body_force(system->solver, force.at));
    settle(system, 1e-6);
}

double tube_flow_error(int size, int variant, uint64_t *state) {
    round_bore bore = bore_of(size, variant ? 3 : 1, state);
    test_system *system = &bore.system;
    if (variant) {
        set_faces(system, 0, EKL_FLOW_OPEN);
        OK(ekl_face_set_pressure(system->lattice, EKL_FACE_X_LOW, GRADIENT * 3 * system->spacing));
    }
    add_bore_wall(&bore);
    push(system, along(0, variant ? 0 : GRADIENT));
    return error_against(EKL_PI * GRADIENT * pow(bore.radius, 4) / (8 * WATER_VISCOSITY),
                         flow_rate_of(system, 0, 0), system);
}

/* As if all of it went through one slit of a unit depth. */
static double flow_along(const sloping_slit *slit) {
    const test_system *system = &slit->system;
    return flow_rate_of(system, 1, 0) / system->spacing;
}

double slit_flow_error(int size, int variant, uint64_t *state) {
    sloping_slit slit = slit_of(size, variant, state);
    push(&slit.system, ekl_scale(GRADIENT, slit.tangent));
    return error_against(GRADIENT * pow(slit.width, 3) / (12 * WATER_VISCOSITY), flow_along(&slit),
                         &slit.system);
}

static double grain_radius(int row) {
    return SIZE * radius_for_fraction(1, zick_homsy[row].volume_fraction);
}

static test_system grain_in_cube(int side, int row, uint64_t *state) {
    test_system system = water_box(side, side, side, SIZE / side);
    add_grain(&system, somewhere_in_the_middle(&system, state), grain_radius(row));
    return system;
}

double grain_drag_error(int size, int variant, uint64_t *state) {
    test_system system = grain_in_cube(size, variant, state);
    const double radius = grain_radius(variant);
    push(&system, along(0, GRADIENT));
    const double speed = flow_rate_of(&system, 0, 0) / (SIZE * SIZE);
    return error_against(zick_homsy[variant].drag,
                         GRADIENT * pow(SIZE, 3) / (6 * EKL_PI * WATER_VISCOSITY * radius * speed),
                         &system);
}

/* ---- Ions and charge ---- */

static const double DEBYE_LENGTH = SIZE / 4, FIELD = 1e4, SURFACE_CHARGE = -1e-5, VOLTAGE = 1e-4;

/* The modified Bessel function I_n. */
static double bessel(int order, double x) {
    double sum = 0;
    for (int k = 0; k < 30; k++)
        sum += pow(x / 2, 2 * k + order) / tgamma(k + 1) / tgamma(k + order + 1);
    return sum;
}

static void conduct(test_system *system, ekl_method method, ekl_vec3 direction) {
    add_salt(system, salt_for_debye_length(DEBYE_LENGTH));
    if (method == EKL_METHOD_LINK_FLUX)
        OK(ekl_lattice_neutralize(system->lattice, system->cation));
    start_solver(system, method);
    OK(ekl_solver_set_electric_field(system->solver, ekl_scale(FIELD, direction).at));
    settle(system, 1e-5);
}

static void charge_wall(test_system *system) {
    OK(ekl_surface_set_charge_density(system->lattice, EKL_FIRST_WALL, SURFACE_CHARGE));
    OK(ekl_wall_set_relative_permittivity(system->lattice, EKL_FIRST_WALL, 2));
}

/* Beside a flat wall on its own. */
static double slip_speed(void) {
    return -SURFACE_CHARGE * DEBYE_LENGTH * FIELD / WATER_VISCOSITY;
}

double capillary_osmosis_error(int size, int variant, uint64_t *state) {
    round_bore bore = bore_of(size, 1, state);
    add_bore_wall(&bore);
    charge_wall(&bore.system);
    conduct(&bore.system, (ekl_method)variant, along(0, 1));
    const double x = bore.radius / DEBYE_LENGTH, section = EKL_PI * bore.radius * bore.radius;
    return error_against(slip_speed() * section * bessel(2, x) / bessel(1, x),
                         flow_rate_of(&bore.system, 0, 0), &bore.system);
}

double slit_osmosis_error(int size, int variant, uint64_t *state) {
    sloping_slit slit = slit_of(size, variant, state);
    charge_wall(&slit.system);
    conduct(&slit.system, EKL_METHOD_LINK_FLUX, slit.tangent);
    const double x = slit.width / 2 / DEBYE_LENGTH;
    return error_against(slip_speed() * slit.width * (1 / tanh(x) - 1 / x), flow_along(&slit),
                         &slit.system);
}

/* In A/m^2. */
static double bulk_current(void) {
    return WATER_PERMITTIVITY * ION_DIFFUSIVITY / (DEBYE_LENGTH * DEBYE_LENGTH) * FIELD;
}

double slit_conductance_error(int size, int variant, uint64_t *state) {
    sloping_slit slit = slit_of(size, variant, state);
    conduct(&slit.system, EKL_METHOD_LINK_FLUX, slit.tangent);
    return error_against(bulk_current() * slit.width * slit.system.spacing,
                         current_of(&slit.system, 1, 0), &slit.system);
}

double grain_conductance_error(int size, int variant, uint64_t *state) {
    test_system system = grain_in_cube(size, variant, state);
    conduct(&system, EKL_METHOD_LINK_FLUX, along(0, 1));
    const double solid = zick_homsy[variant].volume_fraction;
    const double share = 1 - 3 * solid / (2 + solid - 0.3914 * pow(solid, 10.0 / 3));
    return error_against(share * bulk_current() * SIZE * SIZE, current_of(&system, 0, 0), &system);
}

double coaxial_capacitance_error(int size, int variant, uint64_t *state) {
    const double ratio = 2.5;
    round_bore bore = bore_of(size, 1, state);
    test_system *system = &bore.system;
    (void)variant;
    OK(ekl_surface_set_potential(system->lattice, add_bore_wall(&bore), 0));
    ekl_shape *rod = NULL;
    OK(ekl_shape_create_cylinder(bore.centre.at, along(0, 1).at, bore.radius / ratio, INFINITY,
                                 &rod));
    const int wire = add_shape(system, rod);
    OK(ekl_surface_set_potential(system->lattice, wire, VOLTAGE));
    start_solver(system, EKL_METHOD_LINK_FLUX);
    return error_against(2 * EKL_PI * WATER_PERMITTIVITY * system->spacing / log(ratio) * VOLTAGE,
                         charge_on(system, wire), system);
}

double layer_capacitance_error(int size, int variant, uint64_t *state) {
    round_bore bore = bore_of(size, 1, state);
    test_system *system = &bore.system;
    const int wall = add_bore_wall(&bore);
    OK(ekl_surface_set_potential(system->lattice, wall, VOLTAGE));
    add_salt(system, salt_for_debye_length(DEBYE_LENGTH));
    start_solver(system, (ekl_method)variant);
    const double x = bore.radius / DEBYE_LENGTH;
    const double flat = 2 * EKL_PI * x * system->spacing * WATER_PERMITTIVITY * VOLTAGE;
    return error_against(flat * bessel(1, x) / bessel(0, x), charge_on(system, wall), system);
}
