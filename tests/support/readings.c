#include "support/readings.h"

#include "support/systems.h"

double *add_reading(readings *all, const char *name, size_t count, double unit) {
    if (all->count == MOST_READINGS)
        abort();
    all->members[all->count] = (reading){name, new_values(count), count, unit};
    return all->members[all->count++].values;
}

void free_readings(readings *all) {
    while (all->count > 0)
        free(all->members[--all->count].values);
}

static void assert_reading_agrees(reading found, reading expected, double tolerance,
                                  const char *context) {
    ck_assert_msg(found.count == expected.count, "%s: %zu values of %s, not %zu", context,
                  found.count, found.name, expected.count);
    double size = expected.unit;
    for (size_t i = 0; i < expected.count; i++)
        size = isfinite(expected.values[i]) ? fmax(size, fabs(expected.values[i])) : size;
    for (size_t i = 0; i < expected.count; i++) {
        const double a = found.values[i], b = expected.values[i];
        if (!(a == b || (isnan(a) && isnan(b)) || fabs(a - b) <= tolerance * size))
            ck_abort_msg("%s: %s[%zu] is %.17g, not %.17g; that is %.2g of its size", context,
                         found.name, i, a, b, fabs(a - b) / size);
    }
}

void assert_readings_agree(const readings *found, const readings *expected, double tolerance,
                           const char *context) {
    for (int i = 0; i < found->count && i < expected->count; i++)
        assert_reading_agrees(found->members[i], expected->members[i], tolerance, context);
    ck_assert_msg(found->count == expected->count, "%s: %d readings, not %d", context, found->count,
                  expected->count);
}

/* ---- Every getter ---- */

/* What is usual in a box of some nanometres. */
static const double SPEED = 0.1, FORCE = 1e-11, ENERGY = 4e-21, CHARGE = EKL_ELEMENTARY_CHARGE;

/* The call fills in `out`. */
#define READ(all, count, unit, call)                                                               \
    do {                                                                                           \
        double *out = add_reading(all, #call, count, unit);                                        \
        const ekl_status status = call;                                                            \
        if (status != EKL_OK)                                                                      \
            *out = status;                                                                         \
    } while (0)

static void read_numbers(ekl_solver *solver, readings *all) {
    READ(all, 1, 0, ekl_solver_get_time(solver, out));
    READ(all, 1, 0, ekl_solver_get_time_step(solver, out));
    READ(all, 1, 0, ekl_solver_get_transport_time(solver, out));
    READ(all, 3, 0, ekl_solver_get_electric_field(solver, out));
    READ(all, 5, 0, ekl_solver_get_alternating_field(solver, out, out + 3, out + 4));
    READ(all, 3, 0, ekl_solver_get_body_force(solver, out));
    READ(all, 3, 0, ekl_solver_get_gravity(solver, out));
    READ(all, 1, 0, ekl_solver_get_hamaker(solver, out));
    READ(all, 1, 0, ekl_solver_get_debye_length(solver, out));
    READ(all, 1, 0, ekl_solver_get_contact_stiffness(solver, out));
    READ(all, 3, SPEED, ekl_solver_get_mean_fluid_velocity(solver, out));
    READ(all, 3, FORCE * 1e-11, ekl_solver_get_total_momentum(solver, out));
    READ(all, 1, ENERGY, ekl_solver_get_potential_energy(solver, out));
    READ(all, 1, ENERGY, ekl_solver_get_electrostatic_energy(solver, out));
    READ(all, 3, SPEED, ekl_solver_get_settling_velocity(solver, (double[]){1e-12, 0, 0}, out));
    READ(all, 1, SPEED * NM * NM, ekl_solver_get_flow_rate(solver, 0, 0, out));
    READ(all, 1, 1e-11, ekl_solver_get_current(solver, 1, 0, out));
    for (ekl_diagnostic which = 0; which < EKL_DIAGNOSTIC_MEMORY; which++)
        READ(all, 1, 1e-9, ekl_solver_get_diagnostic(solver, which, out));
}

static void read_surfaces(ekl_solver *solver, ekl_lattice *lattice, readings *all) {
    size_t walls = 0;
    OK(ekl_lattice_get_wall_count(lattice, &walls));
    for (int surface = 0; surface < EKL_FIRST_WALL + (int)walls; surface++) {
        READ(all, 1, 0, ekl_surface_get_area(lattice, surface, out));
        READ(all, 1, CHARGE, ekl_surface_get_charge(lattice, surface, out));
        READ(all, 1, 0, ekl_surface_get_potential(lattice, surface, out));
        READ(all, 1, 0, ekl_surface_get_bound_fraction(lattice, surface, out));
        READ(all, 3, FORCE, ekl_solver_get_surface_force(solver, surface, out));
        READ(all, 1, CHARGE, ekl_solver_get_electrode_charge(solver, surface, out));
    }
}

static void read_cells(ekl_solver *solver, ekl_lattice *lattice, readings *all) {
    static const double field_units[EKL_FIELD_ELECTRIC_FIELD + 1] = {0.1, 1e5, 1e-3, 1e5, 1, 1e6};
    int64_t n[3];
    OK(ekl_lattice_get_shape(lattice, n));
    const size_t cells = (size_t)(n[0] * n[1] * n[2]);
    for (ekl_field field = 0; field <= EKL_FIELD_ELECTRIC_FIELD; field++) {
        const bool is_vector = field == EKL_FIELD_VELOCITY || field == EKL_FIELD_ELECTRIC_FIELD;
        const size_t length = is_vector ? 3 * cells : cells;
        READ(all, length, field_units[field], ekl_solver_get_field(solver, field, out, length));
    }
    ekl_species *species;
    for (size_t i = 0; ekl_lattice_get_species(lattice, i, &species) == EKL_OK; i++) {
        READ(all, cells, 0, ekl_species_get_concentration(species, out, cells));
        READ(all, 1, 0, ekl_species_get_amount(species, out));
    }
}

static void read_particles(ekl_lattice *lattice, readings *all) {
    static const double units[EKL_PARTICLE_RELATIVE_PERMITTIVITY + 1] = {NM, 0.1,   1e8,
                                                                         1,  1e-11, 1e-20};
    ekl_particles *set;
    for (size_t i = 0; ekl_lattice_get_particle_set(lattice, i, &set) == EKL_OK; i++) {
        size_t count = 0;
        OK(ekl_particles_get_count(set, &count));
        for (ekl_particle_property what = 0; what <= EKL_PARTICLE_RELATIVE_PERMITTIVITY; what++) {
            const size_t width = what == EKL_PARTICLE_ORIENTATION ? 4
                                 : what < EKL_PARTICLE_RADIUS     ? 3
                                                                  : 1;
            READ(all, width * count, units[what], ekl_particles_get(set, what, out, width * count));
        }
    }
}

readings read_everything(ekl_solver *solver) {
    readings all = {0};
    ekl_lattice *lattice;
    OK(ekl_solver_get_lattice(solver, &lattice));
    read_numbers(solver, &all);
    read_surfaces(solver, lattice, &all);
    read_cells(solver, lattice, &all);
    read_particles(lattice, &all);
    READ(&all, 1, 0, ekl_lattice_get_fluid_volume(lattice, out));
    READ(&all, 1, CHARGE, ekl_lattice_get_net_charge(lattice, out));
    return all;
}
