#include "support/pores.h"

#include "support/surfaces.h"

static const double TOLERANCE = 1e-3;

ekl_vec3 pore_centre(const test_system *system) {
    return ekl_add(box_centre(system), ekl_scale(NM, ekl_vec(0.1, -0.2, 0.3)));
}

/* Destroys the shape. */
static ekl_shape *all_but(ekl_shape *hollow) {
    ekl_shape *rest;
    OK(ekl_shape_create_complement(hollow, &rest));
    OK(ekl_shape_destroy(hollow));
    return rest;
}

static ekl_shape *round_tube(const test_system *system, double radius) {
    ekl_shape *bore;
    OK(ekl_shape_create_cylinder(pore_centre(system).at, (double[]){0, 0, 1}, radius * NM, INFINITY,
                                 &bore));
    return all_but(bore);
}

test_system cavity_system(double radius) {
    test_system system = water_cube(2 * (int)radius + 4);
    ekl_shape *ball;
    OK(ekl_shape_create_sphere(pore_centre(&system).at, radius * NM, &ball));
    add_shape(&system, all_but(ball));
    return system;
}

test_system tube_system(double radius, int length) {
    test_system system = water_box(2 * (int)radius + 4, 2 * (int)radius + 4, length, NM);
    add_shape(&system, round_tube(&system, radius));
    return system;
}

void add_nanopore(test_system *system, double radius, double thickness, double voltage) {
    const double middle = box_centre(system).z, half = thickness * NM / 2;
    ekl_shape *slab, *rock = round_tube(system, radius), *membrane;
    set_reservoirs(system, 2, EKL_FLOW_NO_SLIP);
    OK(ekl_surface_set_potential(system->lattice, EKL_FACE_Z_HIGH, voltage));
    OK(ekl_shape_create_box((double[]){-INFINITY, -INFINITY, middle - half},
                            (double[]){INFINITY, INFINITY, middle + half}, &slab));
    OK(ekl_shape_create_intersection(slab, rock, &membrane));
    OK(ekl_shape_destroy(slab));
    OK(ekl_shape_destroy(rock));
    add_shape(system, membrane);
}

/* Each of these three uses the system up. */
static pore_result finish(test_system *system, double measured, double expected) {
    pore_result result = {measured, expected, 0};
    int64_t iterations;
    OK(ekl_solver_get_wall_iterations(system->solver, &iterations));
    result.iterations = (int)iterations;
    destroy_system(system);
    return result;
}

static pore_result pull(test_system system, double radius, double less, double expected) {
    double velocity[3];
    add_sphere(&system, pore_centre(&system), radius * NM);
    start_ggem(&system, EKL_KERNEL_RPY, TOLERANCE);
    OK(ekl_solver_apply_mobility(
        system.solver, (double[]){0, 0, 6 * EKL_PI * WATER_VISCOSITY * radius * NM}, velocity, 3));
    return finish(&system, velocity[2] - less, expected);
}

static pore_result drift(test_system *system, double expected) {
    OK(ekl_solver_set_brownian(system->solver, 0));
    OK(ekl_solver_step(system->solver, 1));
    return finish(system, vector_of(system->spheres, EKL_PARTICLE_VELOCITY).z, expected);
}

pore_result measure_cavity(double radius, double x) {
    return pull(cavity_system(radius), x * radius, 0, 1 - 2.25 * x + 2.5 * x * x * x);
}

/* By reciprocity with Poiseuille's flow, the net flow adds 3 a / L, times Faxen's factor twice. */
pore_result measure_tube(double radius, double x) {
    const int length = (int)(4 * radius);
    return pull(tube_system(radius, length), x * radius,
                3 * x * radius / length * pow(1 - 2 * x * x / 3, 2),
                1 - 2.1044 * x + 2.089 * x * x * x);
}

/* `peak` is the plain flow in the middle, over f / eta. An RPY bead lags it by a^2 / 6. */
static pore_result carry(test_system system, ekl_vec3 middle, double peak) {
    const double force = 1e13, radius = 1.5 * NM;
    add_sphere(&system, middle, radius);
    start_ggem(&system, EKL_KERNEL_RPY, TOLERANCE);
    OK(ekl_solver_set_body_force(system.solver, (double[]){0, 0, force}));
    return drift(&system, force / WATER_VISCOSITY * (peak - radius * radius / 6));
}

pore_result measure_duct_flow(int side) {
    test_system system = water_box(side, side, 6, NM);
    set_faces(&system, 0, EKL_FLOW_NO_SLIP);
    set_faces(&system, 1, EKL_FLOW_NO_SLIP);
    return carry(system, box_centre(&system), 0.0736714 * pow(side * NM, 2));
}

pore_result measure_tube_flow(double radius) {
    const test_system system = tube_system(radius, 6);
    return carry(system, pore_centre(&system), pow(radius * NM, 2) / 4);
}

/* Rice and Whitehead, with I0(2) = 2.279585. */
pore_result measure_tube_osmosis(double radius) {
    const double zeta = -0.01, field = 1e6;
    test_system system = tube_system(radius, 6);
    OK(ekl_surface_set_potential(system.lattice, EKL_FIRST_WALL, zeta));
    add_sphere(&system, pore_centre(&system), NM);
    start_ggem(&system, EKL_KERNEL_SOFT, TOLERANCE);
    OK(ekl_solver_set_debye_length(system.solver, radius * NM / 2));
    OK(ekl_solver_set_electric_field(system.solver, (double[]){0, 0, field}));
    return drift(&system,
                 -WATER_PERMITTIVITY * zeta * field / WATER_VISCOSITY * (1 - 1 / 2.279585));
}

/* Kelvin's image, of twice the charge at twice the radius. */
pore_result measure_cavity_image(double radius) {
    const double charge = EKL_ELEMENTARY_CHARGE;
    test_system system = cavity_system(radius);
    OK(ekl_surface_set_potential(system.lattice, EKL_FIRST_WALL, 0));
    add_sphere(&system, ekl_add(pore_centre(&system), along(2, radius * NM / 2)), NM);
    set_scalar(system.spheres, EKL_PARTICLE_CHARGE, charge);
    start_ggem(&system, EKL_KERNEL_SOFT, TOLERANCE);
    double force[3];
    OK(ekl_solver_get_electrostatic_forces(system.solver, force, 3));
    return finish(&system, force[2],
                  2 * charge * charge /
                      (4 * EKL_PI * WATER_PERMITTIVITY * pow(1.5 * radius * NM, 2)));
}

test_system cornered_beads(ekl_kernel kernel, double tolerance) {
    test_system system = water_box(4, 4, 4, 1.5 * NM);
    EKL_EACH_AXIS (axis)
        set_faces(&system, axis, EKL_FLOW_NO_SLIP);
    const double places[] = {NM, NM, NM, 2.9 * NM, 1.4 * NM, NM, 3 * NM, 3.3 * NM, 5 * NM};
    OK(ekl_particles_create(system.lattice, 3, places, NM, &system.spheres));
    start_ggem(&system, kernel, tolerance);
    return system;
}
