#include "support/dielectrics.h"

static void add_dielectric(test_system *system, ekl_vec3 centre, double radius, double ratio) {
    add_sphere(system, centre, radius * NM);
    set_scalar(system->spheres, EKL_PARTICLE_FIXED, 1);
    set_scalar(system->spheres, EKL_PARTICLE_RELATIVE_PERMITTIVITY,
               ratio * WATER_RELATIVE_PERMITTIVITY);
    start_solver(system, EKL_METHOD_LINK_FLUX);
}

/* The images raise the field at a sphere by 1 / (1 - K phi), as Clausius and Mossotti have it. */
double inner_field_ratio(double ratio, double radius, int side) {
    const double applied = 1e5;
    test_system system = water_cube(side);
    const ekl_vec3 centre = ekl_add(box_centre(&system), ekl_vec(0.27 * NM, 0.1 * NM, 0.4 * NM));
    add_dielectric(&system, centre, radius, ratio);
    OK(ekl_solver_set_electric_field(system.solver, (double[]){applied, 0, 0}));
    double *field = field_of(&system, EKL_FIELD_ELECTRIC_FIELD), sum = 0, cells = 0;
    for (size_t i = 0; i < system.cells; i++)
        if (ekl_norm(ekl_sub(cell_centre(&system, i), centre)) < radius * NM / 2) {
            sum += field[3 * i];
            cells++;
        }
    free(field);
    destroy_system(&system);
    const double solid = 4 * EKL_PI / 3 * pow(radius / side, 3);
    return sum / cells / (3 * applied / (ratio + 2 - (ratio - 1) * solid));
}

/* A field E exp(-k z) of one wave number has |grad^n phi|^2 = (2 k^2)^(n - 1) E^2, and the energy
 * of the sphere's multipole n is -2 pi eps R^(2n + 1) K_n |grad^n phi|^2 / (n! (2n - 1)!!), with
 * K_n = n (ratio - 1) / (n ratio + n + 1). Every term falls as exp(-2 k z). */
static double multipole_force(double ratio, double radius, double k, double field) {
    double sum = 0, term = 1;
    for (int n = 1; n < 12; n++) {
        sum += term * n * (ratio - 1) / (n * ratio + n + 1);
        term *= 2 * k * k * radius * radius / ((n + 1) * (2 * n + 1));
    }
    return -4 * EKL_PI * WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY * k *
           pow(radius, 3) * field * field * sum;
}

/* The upper face has the charge with which the field goes on as in half of space. */
double dielectrophoresis_ratio(double ratio, double radius, int side) {
    const double charge = 1e-3, k = 2 * EKL_PI / side, height = side / 2.0 + 0.3;
    test_system system = water_cube(side);
    const size_t cells = (size_t)side * side;
    double *pattern = new_values(cells);
    for (ekl_face face = EKL_FACE_Z_LOW; face <= EKL_FACE_Z_HIGH; face++) {
        const double peak = face == EKL_FACE_Z_LOW ? charge : -charge * exp(-k * side);
        for (size_t i = 0; i < cells; i++)
            pattern[i] = peak * cos(k * cell_centre(&system, i * side).x / NM);
        OK(ekl_face_set_flow(system.lattice, face, EKL_FLOW_NO_SLIP));
        OK(ekl_surface_set_charge_pattern(system.lattice, face, pattern, cells));
    }
    free(pattern);
    add_dielectric(&system, ekl_scale(NM, ekl_vec(side / 2.0 + 0.2, 0.1, height)), radius, ratio);
    OK(ekl_solver_step(system.solver, 1));
    const double force = vector_of(system.spheres, EKL_PARTICLE_FORCE).z;
    destroy_system(&system);
    const double field =
        charge * exp(-k * height) / (WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY);
    return force / multipole_force(ratio, radius * NM, k / NM, field);
}
