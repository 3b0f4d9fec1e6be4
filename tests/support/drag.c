#include "support/drag.h"

static const double SPEED = 1e-3; /* m/s, roughly: the Reynolds number is 1e-5 */
static const double TOLERANCE = 1e-5;

double radius_for_fraction(int side, double volume_fraction) {
    return side * cbrt(3 * volume_fraction / (4 * EKL_PI));
}

/* The sphere is off the lattice's points of symmetry. */
static test_system sphere_in_cube(int side, double radius, double lattice_viscosity, bool fixed) {
    test_system system = water_cube(side);
    set_pace(&system, 1e-12, lattice_viscosity);
    add_sphere(&system, ekl_add(box_centre(&system), ekl_vec(0.13 * NM, 0.29 * NM, 0.41 * NM)),
               radius);
    set_scalar(system.spheres, EKL_PARTICLE_FIXED, fixed);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    return system;
}

double measure_drag(int side, double volume_fraction, double lattice_viscosity, bool fixed) {
    const double radius = radius_for_fraction(side, volume_fraction) * NM;
    const double force = 6 * EKL_PI * WATER_VISCOSITY * radius * SPEED;
    const double fluid_share = 1 - volume_fraction;
    test_system system = sphere_in_cube(side, radius, lattice_viscosity, fixed);
    OK(ekl_solver_set_body_force(system.solver, (double[]){-force / pow(side * NM, 3), 0, 0}));
    if (!fixed)
        set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_FORCE, ekl_vec(fluid_share * force, 0, 0));
    OK(ekl_solver_run_to_steady_state(system.solver, TOLERANCE, 0));
    const double superficial = fluid_share * slip_of(&system).x;
    const double felt = -vector_of(system.spheres, EKL_PARTICLE_FORCE).x / fluid_share;
    destroy_system(&system);
    return felt / (6 * EKL_PI * WATER_VISCOSITY * radius * superficial);
}

double measure_rotational_drag(int side, double radius, bool fixed) {
    const double friction = 8 * EKL_PI * WATER_VISCOSITY * pow(radius * NM, 3);
    const ekl_vec3 axis = ekl_vec(2.0 / 7, 3.0 / 7, 6.0 / 7);
    const ekl_vec3 spin = ekl_scale(SPEED / (radius * NM), axis);
    test_system system = sphere_in_cube(side, radius * NM, 1, fixed);
    if (fixed)
        set_vector(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY, spin);
    else
        set_vector(system.spheres, EKL_PARTICLE_EXTERNAL_TORQUE, ekl_scale(friction, spin));
    OK(ekl_solver_run_to_steady_state(system.solver, 1e-3, 0));
    const double torque = ekl_dot(vector_of(system.spheres, EKL_PARTICLE_TORQUE), axis);
    const double rate = ekl_dot(vector_of(system.spheres, EKL_PARTICLE_ANGULAR_VELOCITY), axis);
    destroy_system(&system);
    return -torque / (friction * rate);
}
