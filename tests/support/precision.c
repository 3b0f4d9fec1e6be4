#include "support/precision.h"

#include "support/surfaces.h"

rounding poiseuille_in_floats(int cells) {
    const double width = cells * NM, top_speed = 1e-3;
    const double force = 8 * WATER_VISCOSITY * top_speed / (width * width);
    const double relaxation = pow(width / EKL_PI, 2) * WATER_DENSITY / WATER_VISCOSITY;
    test_system system = water_box(1, 1, cells, NM);
    set_faces(&system, 2, EKL_FLOW_NO_SLIP);
    start_solver(&system, EKL_METHOD_LINK_FLUX);
    OK(ekl_solver_set_precision(system.solver, EKL_PRECISION_SINGLE));
    OK(ekl_solver_set_body_force(system.solver, (double[]){force, 0, 0}));
    OK(ekl_solver_run(system.solver, 20 * relaxation));
    double *velocity = field_of(&system, EKL_FIELD_VELOCITY), *exact = new_values(3 * system.cells);
    for (size_t i = 0; i < system.cells; i++) {
        const double z = cell_centre(&system, i).z / width;
        exact[3 * i] = 4 * top_speed * z * (1 - z);
    }
    const rounding found = {largest_difference(velocity, exact, 3 * system.cells) / top_speed,
                            FLOAT_ROUNDING * relaxation / time_step_of(&system)};
    free(velocity);
    free(exact);
    destroy_system(&system);
    return found;
}

static double speed_after(colloid spec, int steps, ekl_precision precision) {
    test_system system = start_colloid(spec);
    OK(ekl_solver_set_precision(system.solver, precision));
    OK(ekl_solver_step(system.solver, steps));
    const double speed = slip_of(&system).x;
    destroy_system(&system);
    return speed;
}

rounding colloid_in_floats(colloid spec, int steps) {
    const double reference = speed_after(spec, steps, EKL_PRECISION_DOUBLE);
    return (rounding){fabs(speed_after(spec, steps, EKL_PRECISION_SINGLE) / reference - 1),
                      FLOAT_ROUNDING * steps};
}
