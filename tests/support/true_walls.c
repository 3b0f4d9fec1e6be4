#include "support/true_walls.h"

#include "support/drag.h"

/* Each case keeps its size in metres, and the spacing shrinks. */
static const double SIZE = 16 * NM, GRADIENT = 1e10;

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

double grain_drag_error(int size, int variant, uint64_t *state) {
    test_system system = water_box(size, size, size, SIZE / size);
    const double radius =
        radius_for_fraction(size, zick_homsy[variant].volume_fraction) * system.spacing;
    add_grain(&system, somewhere_in_the_middle(&system, state), radius);
    push(&system, along(0, GRADIENT));
    const double speed = flow_rate_of(&system, 0, 0) / (SIZE * SIZE);
    return error_against(zick_homsy[variant].drag,
                         GRADIENT * pow(SIZE, 3) / (6 * EKL_PI * WATER_VISCOSITY * radius * speed),
                         &system);
}
