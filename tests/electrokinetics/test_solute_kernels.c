/* Whole steps of solutes and fluid, against the equations written out plainly in lattice units. */
#include "support/plain_fluid.h"

enum { SPECIES = 5 };

/* A pair that is not next to each other, a neutral solute, and two ions without a partner. */
static const int valences[SPECIES] = {+1, 0, +2, -1, -3};
static const double shares[SPECIES] = {1, 0.7, 0.4, 0.9, 0.1};

typedef struct {
    int shape[3];
    ekl_flux flux;
    double concentration, field; /* mol/m^3, and kT/e a cell */
} setting;

static const setting settings[] = {
    {{4, 5, 19}, EKL_FLUX_SCHARFETTER_GUMMEL, 1, 0.01},   /* mild links */
    {{5, 3, 16}, EKL_FLUX_SCHARFETTER_GUMMEL, 30, 0.02},  /* mild and steep, side by side */
    {{3, 4, 11}, EKL_FLUX_SCHARFETTER_GUMMEL, 1000, 0.4}, /* several kT a link */
    {{4, 5, 19}, EKL_FLUX_CENTRAL, 100, 0.1},
    {{18, 11, 5}, EKL_FLUX_SCHARFETTER_GUMMEL, 10, 0.02}, /* over the edges of the kernel's tiles */
    {{3, 2, 75}, EKL_FLUX_SCHARFETTER_GUMMEL, 1, 0.01},
    {{1, 7, 3}, EKL_FLUX_SCHARFETTER_GUMMEL, 30, 0.02},
    {{7, 1, 9}, EKL_FLUX_SCHARFETTER_GUMMEL, 30, 0.02},
    {{3, 5, 1}, EKL_FLUX_SCHARFETTER_GUMMEL, 30, 0.02}};

typedef struct {
    test_system system;
    plain_fluid fluid;
    ekl_species *species[SPECIES];
    double *c[SPECIES], *force;
    ekl_vec3 field;
    bool central;
} mixture;

static double diffusivity_of(int species) {
    return 1e-3 * (1 + species);
}

static double bernoulli(double x) {
    return x == 0 ? 1 : x / expm1(x);
}

/* Over D. `drop` is that of z psi along the link. */
static double link_flux(const mixture *m, int q, double drop, double here, double there) {
    const double length = ekl_norm(step_vector(q));
    if (length == 0 || length > 1.5)
        return 0;
    const double flux = m->central ? here - there + drop * (here + there) / 2
                                   : bernoulli(-drop) * here - bernoulli(drop) * there;
    return flux / (length * (1 + 2 * sqrt(2)));
}

static void check_poisson(const mixture *m, const double *potential) {
    const double coupling =
        EKL_FARADAY_CONSTANT * NM * NM / (WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY);
    for (size_t i = 0; i < m->system.cells; i++) {
        double residual = 0;
        for (int q = 0; q < STEPS; q++)
            if (ekl_norm(step_vector(q)) == 1)
                residual += potential[cell_after(&m->system, i, q)] - potential[i];
        for (int s = 0; s < SPECIES; s++)
            residual += coupling * valences[s] * m->c[s][i];
        AT_MOST(fabs(residual), 1e-9 * coupling * m->c[0][i]);
    }
}

/* Returns the amounts after diffusion and migration, and adds the friction to the force. */
static double *diffuse(mixture *m, int s, const double *potential) {
    const double pressure = EKL_FARADAY_CONSTANT * WATER_THERMAL_VOLTAGE / m->fluid.pressure_unit;
    double *amount = new_values(m->system.cells);
    for (size_t i = 0; i < m->system.cells; i++) {
        amount[i] = m->c[s][i];
        for (int q = 0; q < STEPS; q++) {
            const size_t j = cell_after(&m->system, i, q);
            const double drop = (potential[i] - potential[j]) / WATER_THERMAL_VOLTAGE +
                                ekl_dot(m->field, step_vector(q));
            const double flux = link_flux(m, q, valences[s] * drop, m->c[s][i], m->c[s][j]);
            amount[i] -= diffusivity_of(s) * flux;
            EKL_EACH_AXIS (axis)
                m->force[3 * i + axis] += pressure / 2 * flux * step_vector(q).at[axis];
        }
    }
    return amount;
}

/* A neutral box feels no net force. */
static void remove_net_force(mixture *m) {
    ekl_vec3 mean = {0};
    for (size_t i = 0; i < m->system.cells; i++)
        ekl_accumulate(&mean, 1 / (double)m->system.cells, ekl_vec_from(m->force + 3 * i));
    for (size_t i = 0; i < 3 * m->system.cells; i++)
        m->force[i] -= mean.at[i % 3];
}

/* Each cell is shifted by its velocity, and shared among the cells that it then overlaps. */
static void advect(mixture *m, int s, const double *amount) {
    memset(m->c[s], 0, m->system.cells * sizeof(double));
    for (size_t i = 0; i < m->system.cells; i++) {
        const ekl_vec3 u = plain_velocity(&m->fluid, i, ekl_vec_from(m->force + 3 * i));
        for (int q = 0; q < STEPS; q++) {
            double overlap = 1;
            EKL_EACH_AXIS (axis)
                overlap *= fmax(0, 1 - fabs(u.at[axis] - step_vector(q).at[axis]));
            m->c[s][cell_after(&m->system, i, q)] += overlap * amount[i];
        }
    }
}

static void step_both(mixture *m) {
    double *potential = field_of(&m->system, EKL_FIELD_POTENTIAL), *amounts[SPECIES];
    check_poisson(m, potential);
    memset(m->force, 0, 3 * m->system.cells * sizeof(double));
    for (int s = 0; s < SPECIES; s++)
        amounts[s] = diffuse(m, s, potential);
    remove_net_force(m);
    AT_MOST(plain_mismatch(&m->fluid, m->force), 1e-12);
    OK(ekl_solver_step(m->system.solver, 1));
    for (int s = 0; s < SPECIES; s++) {
        advect(m, s, amounts[s]);
        double *c = concentration_of(&m->system, m->species[s]);
        AT_MOST(largest_difference(c, m->c[s], m->system.cells) / c[0], 1e-11);
        free(c), free(amounts[s]);
    }
    plain_step(&m->fluid, m->force);
    free(potential);
}

static void dissolve(mixture *m, double concentration) {
    double *c = new_values(m->system.cells);
    uint64_t seed = 3;
    for (int s = 0; s < SPECIES; s++) {
        OK(ekl_species_create(m->system.lattice, (char[]){(char)('A' + s), 0}, valences[s],
                              diffusivity_of(s) * NM * NM / m->system.time_step, 0,
                              &m->species[s]));
        for (size_t i = 0; i < m->system.cells; i++)
            c[i] = concentration * shares[s] * random_between(&seed, 0.2, 1.8);
        OK(ekl_species_set_concentration(m->species[s], c, m->system.cells));
    }
    free(c);
    OK(ekl_lattice_neutralize(m->system.lattice, m->species[SPECIES - 1]));
    for (int s = 0; s < SPECIES; s++)
        m->c[s] = concentration_of(&m->system, m->species[s]);
}

static void compare_with_plain(setting chosen, ekl_instruction_set set) {
    mixture m = {.system = water_box(chosen.shape[0], chosen.shape[1], chosen.shape[2], NM),
                 .field = ekl_scale(chosen.field, ekl_vec(0.5, -1, 0.3)),
                 .central = chosen.flux == EKL_FLUX_CENTRAL};
    set_pace(&m.system, 1e-12, 0.7);
    dissolve(&m, chosen.concentration);
    start_solver(&m.system, EKL_METHOD_LINK_FLUX);
    ekl_solver *solver = m.system.solver;
    OK(ekl_solver_set_instruction_set(solver, set));
    OK(ekl_solver_set_flux(solver, chosen.flux));
    OK(ekl_solver_set_electric_field(solver, ekl_scale(WATER_THERMAL_VOLTAGE / NM, m.field).at));
    m.fluid = stir(&m.system, 0.05);
    m.force = new_values(3 * m.system.cells);
    for (int step = 0; step < 3; step++)
        step_both(&m);
    for (int s = 0; s < SPECIES; s++)
        free(m.c[s]);
    free(m.force), free(m.fluid.f);
    destroy_system(&m.system);
}

START_TEST(every_instruction_set_follows_the_equations) {
    for (int set = 0; set < instruction_set_count(); set++)
        compare_with_plain(settings[_i], set);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_instruction_set_follows_the_equations, 0, COUNT(settings));
}
