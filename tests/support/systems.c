#include "support/systems.h"

test_system water_box(int nx, int ny, int nz, double spacing) {
    test_system system = {.shape = {nx, ny, nz}, .cells = (size_t)nx * ny * nz, .spacing = spacing};
    OK(ekl_lattice_create(nx, ny, nz, spacing, &system.lattice));
    return system;
}

test_system water_cube(int side) {
    return water_box(side, side, side, NM);
}

void destroy_system(test_system *system) {
    OK(ekl_solver_destroy(system->solver));
    OK(ekl_lattice_destroy(system->lattice));
    *system = (test_system){0};
}

void set_pace(test_system *system, double time_step, double lattice_viscosity) {
    const double kinematic = lattice_viscosity * system->spacing * system->spacing / time_step;
    OK(ekl_lattice_set_solvent(system->lattice, EKL_SOLVENT_DENSITY,
                               solvent_of(system, EKL_SOLVENT_VISCOSITY) / kinematic));
    system->time_step = time_step;
    if (system->solver)
        OK(ekl_solver_set_time_step(system->solver, time_step));
}

void add_salt(test_system *system, double concentration) {
    ekl_lattice *lattice = system->lattice;
    OK(ekl_species_create(lattice, "K+", +1, ION_DIFFUSIVITY, concentration, &system->cation));
    OK(ekl_species_create(lattice, "Cl-", -1, ION_DIFFUSIVITY, concentration, &system->anion));
}

void add_sphere(test_system *system, ekl_vec3 position, double radius) {
    OK(ekl_particles_create(system->lattice, 1, position.at, radius, &system->spheres));
}

void charge_spheres(test_system *system, double charges) {
    set_scalar(system->spheres, EKL_PARTICLE_CHARGE, charges * EKL_ELEMENTARY_CHARGE);
    OK(ekl_lattice_neutralize(system->lattice, charges > 0 ? system->anion : system->cation));
}

void start_solver(test_system *system, ekl_method method) {
    OK(ekl_solver_create(system->lattice, method, &system->solver));
    if (system->time_step > 0)
        OK(ekl_solver_set_time_step(system->solver, system->time_step));
}

void set_scalar(ekl_particles *particles, ekl_particle_property property, double value) {
    OK(ekl_particles_fill(particles, property, &value, 1));
}

void set_vector(ekl_particles *particles, ekl_particle_property property, ekl_vec3 value) {
    OK(ekl_particles_fill(particles, property, value.at, 3));
}

ekl_vec3 vector_of(const ekl_particles *particles, ekl_particle_property property) {
    size_t count = 0;
    OK(ekl_particles_get_count(particles, &count));
    double *values = new_values(3 * count);
    OK(ekl_particles_get(particles, property, values, 3 * count));
    ekl_vec3 mean = {0};
    for (size_t i = 0; i < count; i++)
        ekl_accumulate(&mean, 1 / (double)count, ekl_vec_from(values + 3 * i));
    free(values);
    return mean;
}

ekl_vec3 box_centre(const test_system *system) {
    const int64_t *n = system->shape;
    return ekl_scale(system->spacing / 2, ekl_vec((double)n[0], (double)n[1], (double)n[2]));
}

ekl_vec3 cell_centre(const test_system *system, size_t cell) {
    ekl_vec3 centre;
    for (int axis = 2; axis >= 0; axis--) {
        centre.at[axis] = ((double)(cell % system->shape[axis]) + 0.5) * system->spacing;
        cell /= system->shape[axis];
    }
    return centre;
}

double *new_values(size_t count) {
    double *values = calloc(count + 1, sizeof *values);
    if (!values)
        abort();
    return values;
}

double *field_of(const test_system *system, ekl_field field) {
    const size_t width = field == EKL_FIELD_VELOCITY || field == EKL_FIELD_ELECTRIC_FIELD ? 3 : 1;
    double *values = new_values(width * system->cells);
    OK(ekl_solver_get_field(system->solver, field, values, width * system->cells));
    return values;
}

double *concentration_of(const test_system *system, ekl_species *species) {
    double *values = new_values(system->cells);
    OK(ekl_species_get_concentration(species, values, system->cells));
    return values;
}

double amount_of(ekl_species *species) {
    double amount = NAN;
    OK(ekl_species_get_amount(species, &amount));
    return amount;
}

double solvent_of(const test_system *system, ekl_solvent_property property) {
    double value = NAN;
    OK(ekl_lattice_get_solvent(system->lattice, property, &value));
    return value;
}

double time_of(const test_system *system) {
    double time = NAN;
    OK(ekl_solver_get_time(system->solver, &time));
    return time;
}

double time_step_of(const test_system *system) {
    double time_step = NAN;
    OK(ekl_solver_get_time_step(system->solver, &time_step));
    return time_step;
}

double diagnostic_of(const test_system *system, ekl_diagnostic diagnostic) {
    double value = NAN;
    OK(ekl_solver_get_diagnostic(system->solver, diagnostic, &value));
    return value;
}

ekl_vec3 mean_flow_of(const test_system *system) {
    ekl_vec3 velocity;
    OK(ekl_solver_get_mean_fluid_velocity(system->solver, velocity.at));
    return velocity;
}

ekl_vec3 momentum_of(const test_system *system) {
    ekl_vec3 momentum;
    OK(ekl_solver_get_total_momentum(system->solver, momentum.at));
    return momentum;
}

ekl_vec3 slip_of(const test_system *system) {
    return ekl_sub(vector_of(system->spheres, EKL_PARTICLE_VELOCITY), mean_flow_of(system));
}

/* Unlike fmax, it keeps a NaN. */
static double larger(double a, double b) {
    return a >= b || isnan(a) ? a : b;
}

double largest_magnitude(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = larger(largest, fabs(values[i]));
    return largest;
}

double largest_difference(const double *a, const double *b, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = larger(largest, fabs(a[i] - b[i]));
    return largest;
}

double random_between(uint64_t *state, double low, double high) {
    *state = *state * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX generator */
    return low + (high - low) * (double)(*state >> 11) * 0x1p-53;
}

void use_two_threads(ekl_solver *solver) {
#ifdef _OPENMP
    OK(ekl_solver_set_threads(solver, 2));
#else
    OK(ekl_solver_set_threads(solver, 1));
#endif
}
