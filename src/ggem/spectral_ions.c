#include "ggem/spectral_ions.h"

#include "grid/halo.h"
#include "grid/sweep.h"

static const char WHAT[] = "the ions of ggem";

ekl_status ekl_spectral_ions_prepare(ekl_spectral_ions *ions, const ekl_mesh *mesh, size_t count) {
    const int64_t modes = mesh->spectral.length;
    if (count <= ions->count)
        return EKL_OK;
    EKL_TRY(
        ekl_check_memory((double)(12 + count) * (double)mesh->grid->length * sizeof(double), WHAT));
    ions->mesh = mesh;
    EKL_RESERVE(ions->beads, modes, WHAT);
    EKL_RESERVE(ions->moved_beads, modes, WHAT);
    EKL_RESERVE(ions->potential, modes, WHAT);
    EKL_EACH_AXIS (axis) {
        EKL_RESERVE(ions->flow[axis], modes, WHAT);
        EKL_TRY(ekl_grid_ensure_field(mesh->grid, WHAT, &ions->field[axis]));
        EKL_TRY(ekl_grid_ensure_field(mesh->grid, WHAT, &ions->velocity[axis]));
    }
    EKL_RESERVE(ions->species, count, WHAT);
    for (; ions->count < count; ions->count++)
        EKL_ALLOCATE(ions->species[ions->count].spectrum, modes, WHAT);
    return EKL_OK;
}

double ekl_spectral_ions_each_array(const ekl_spectral_ions *ions, ekl_visitor *visit) {
    double sum = visit(ions->beads) + visit(ions->moved_beads) + visit(ions->potential);
    EKL_EACH_AXIS (axis)
        sum += visit(ions->flow[axis]) + visit(ions->field[axis]) + visit(ions->velocity[axis]);
    for (size_t j = 0; j < ions->count; j++)
        sum += visit(ions->species[j].spectrum);
    return sum + visit(ions->species);
}

static void transform_back(const ekl_mesh *mesh, double *const fields[3]) {
    EKL_EACH_AXIS (axis)
        ekl_spectral_backward(&mesh->spectral, mesh->grid, mesh->spectra[axis], fields[axis]);
}

static inline ekl_vec3 vector_at(double *const fields[3], int64_t i) {
    return ekl_vec(fields[0][i], fields[1][i], fields[2][i]);
}

static inline void raise_to(double *top, double value) {
    *top = value > *top ? value : *top;
}

/* ---- The field, and the flow that it drives ---- */

static inline double green_at(const ekl_spectral_ions *ions, ekl_mode_row row, int64_t z) {
    const double square = ekl_wave_at(ions->mesh, row, z).square;
    return square > 0 ? ions->coupling / square : 0;
}

/* The whole potential goes to the mesh's first spectrum. */
static void poisson_row(const void *context, ekl_mode_row row) {
    const ekl_spectral_ions *ions = context;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const double green = green_at(ions, row, z);
        ekl_complex potential = {0};
        for (size_t j = 0; j < ions->count; j++)
            potential =
                ekl_plus(potential, green * ions->species[j].valence, ions->species[j].spectrum[i]);
        ions->potential[i] = potential;
        ions->mesh->spectra[0][i] = ekl_plus(potential, green, ions->beads[i]);
    }
}

static inline double charge_at(const ekl_spectral_ions *ions, int64_t i) {
    double charge = 0;
    for (size_t j = 0; j < ions->count; j++)
        charge += ions->species[j].valence * ions->species[j].concentration[i];
    return charge;
}

/* Tallies the top charge, and the square of the top field. */
static void force_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_spectral_ions *ions = context;
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const double charge = charge_at(ions, i);
        const ekl_vec3 field = vector_at(ions->field, i);
        EKL_EACH_AXIS (axis)
            ions->mesh->fields[axis][i] =
                ions->force * charge * (field.at[axis] + ions->applied_field.at[axis]);
        raise_to(&tally->max[0], fabs(charge));
        raise_to(&tally->max[1], ekl_dot(field, field));
    }
}

void ekl_spectral_ions_find_forces(ekl_spectral_ions *ions) {
    const ekl_mesh *mesh = ions->mesh;
    for (size_t j = 0; j < ions->count; j++)
        ekl_spectral_forward(&mesh->spectral, mesh->grid, ions->species[j].concentration,
                             ions->species[j].spectrum);
    ekl_mesh_sweep(mesh, poisson_row, ions);
    ekl_mesh_field_of(mesh, mesh->spectra[0], NULL);
    transform_back(mesh, ions->field);
    const ekl_tally tally = ekl_sweep(mesh->grid, force_row, ions);
    ions->top_charge = tally.max[0];
    ions->top_field = sqrt(tally.max[1]);
    ekl_mesh_forward(mesh, 3);
    ekl_mesh_flow_of(mesh, ions->flow); /* the osmotic force is a gradient, and drives none */
}

/* ---- The energy ---- */

static void felt_potential_row(const void *context, ekl_mode_row row) {
    const ekl_spectral_ions *ions = context;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++)
        ions->mesh->spectra[0][i] =
            ekl_plus(ekl_scaled(0.5, ions->potential[i]), green_at(ions, row, z), ions->beads[i]);
}

static void energy_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_spectral_ions *ions = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        tally->sum[0] += charge_at(ions, i) * ions->mesh->fields[0][i];
}

double ekl_spectral_ions_energy(const ekl_spectral_ions *ions) {
    ekl_mesh_sweep(ions->mesh, felt_potential_row, ions);
    ekl_mesh_backward(ions->mesh, 1);
    return ekl_sweep(ions->mesh->grid, energy_row, ions).sum[0];
}

/* ---- The rates of change ---- */

typedef struct {
    const ekl_spectral_ions *ions;
    const ekl_spectral_species *species;
    bool is_stirred;
    double duration;
} task;

static void velocity_row(const void *context, ekl_mode_row row) {
    const task *job = context;
    const double fluidity = job->ions->fluidity;
    EKL_EACH_AXIS (axis) {
        ekl_complex *sum = job->ions->mesh->spectra[axis];
        for (int64_t i = row.first; i < row.first + row.count; i++)
            sum[i] = ekl_plus(job->is_stirred ? ekl_scaled(fluidity, sum[i]) : (ekl_complex){0},
                              fluidity, job->ions->flow[axis][i]);
    }
}

static inline ekl_vec3 uniform_drift(const ekl_spectral_ions *ions,
                                     const ekl_spectral_species *species) {
    return ekl_add(ions->stream,
                   ekl_scale(species->diffusivity * species->valence, ions->applied_field));
}

/* Tallies the square of the top speed. */
static void flux_row(const void *context, ekl_row row, ekl_tally *tally) {
    const task *job = context;
    const ekl_spectral_ions *ions = job->ions;
    const double mobility = job->species->diffusivity * job->species->valence;
    const double *concentration = job->species->concentration;
    double top = tally->max[0];
    for (int64_t i = row.first; i < row.first + row.count; i++) {
        const ekl_vec3 flow = vector_at(ions->velocity, i);
        EKL_EACH_AXIS (axis)
            ions->mesh->fields[axis][i] =
                concentration[i] * (flow.at[axis] + mobility * ions->field[axis][i]);
        raise_to(&top, ekl_dot(flow, flow));
    }
    tally->max[0] = top;
}

/* What diffusion and a uniform drift take from a mode in a second. */
static inline ekl_complex decay_of(const ekl_spectral_ions *ions,
                                   const ekl_spectral_species *species, ekl_wave mode) {
    return (ekl_complex){species->diffusivity * mode.square,
                         ekl_dot(mode.k, uniform_drift(ions, species))};
}

static void rate_row(const void *context, ekl_mode_row row) {
    const task *job = context;
    const ekl_mesh *mesh = job->ions->mesh;
    ekl_complex *spectrum = job->species->spectrum;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_wave mode = ekl_wave_at(mesh, row, z);
        spectrum[i] = ekl_plus(ekl_times_minus_i(ekl_along(mode.k, mesh->spectra, i)), -1,
                               ekl_times(decay_of(job->ions, job->species, mode), spectrum[i]));
    }
}

void ekl_spectral_ions_find_rates(ekl_spectral_ions *ions, bool is_stirred) {
    const ekl_mesh *mesh = ions->mesh;
    ekl_mesh_sweep(mesh, velocity_row, &(task){ions, .is_stirred = is_stirred});
    transform_back(mesh, ions->velocity);
    for (size_t j = 0; j < ions->count; j++) {
        const task job = {ions, .species = &ions->species[j]};
        ions->top_speed = sqrt(ekl_sweep(mesh->grid, flux_row, &job).max[0]);
        ekl_mesh_forward(mesh, 3);
        ekl_mesh_sweep(mesh, rate_row, &job);
    }
}

/* ---- A step ---- */

/* What a unit of charge takes from a species in a second. */
static inline double screening_of(const ekl_spectral_ions *ions,
                                  const ekl_spectral_species *species) {
    return ions->coupling * species->diffusivity * species->valence * species->mean;
}

/* The weight of the step's end. A mode that should fall by exp(-x) falls by 1 + x + x^2 / 2, so it
 * is Crank and Nicolson's half for slow modes, and never makes a fast one ring. */
static inline double implicit_share(const ekl_spectral_ions *ions, ekl_wave mode, double duration) {
    double diffusivity = 0, relaxation = 0;
    for (size_t j = 0; j < ions->count; j++) {
        raise_to(&diffusivity, ions->species[j].diffusivity);
        relaxation += ions->species[j].valence * screening_of(ions, &ions->species[j]);
    }
    return 1 - 1 / (2 + duration * (diffusivity * mode.square + relaxation));
}

static inline ekl_complex response_of(const task *job, const ekl_spectral_species *species,
                                      ekl_wave mode, double share) {
    return ekl_reciprocal(
        ekl_plus((ekl_complex){1 / job->duration, 0}, share, decay_of(job->ions, species, mode)));
}

/* Turns the rates into changes. The species meet only through the change of the charge, so that is
 * solved for first. It includes the beads', or their clouds would lag by a step. */
static inline void solve_mode(const task *job, ekl_wave mode, int64_t i) {
    const ekl_spectral_ions *ions = job->ions;
    const ekl_spectral_species *const end = ions->species + ions->count;
    const double share = implicit_share(ions, mode, job->duration);
    ekl_complex unscreened = ekl_plus(ions->moved_beads[i], -1, ions->beads[i]),
                permittivity = {1, 0};
    for (const ekl_spectral_species *species = ions->species; species < end; species++) {
        const ekl_complex response = response_of(job, species, mode, share);
        unscreened =
            ekl_plus(unscreened, species->valence, ekl_times(response, species->spectrum[i]));
        permittivity = ekl_plus(permittivity,
                                share * species->valence * screening_of(ions, species), response);
    }
    const ekl_complex charge = ekl_times(unscreened, ekl_reciprocal(permittivity));
    for (const ekl_spectral_species *species = ions->species; species < end; species++)
        species->spectrum[i] =
            ekl_times(response_of(job, species, mode, share),
                      ekl_plus(species->spectrum[i], -share * screening_of(ions, species), charge));
}

/* The mean has no rate, and is left at that: this is what conserves the amounts. */
static void solve_row(const void *context, ekl_mode_row row) {
    const task job = *(const task *)context;
    for (int64_t z = row.x == 0 && row.y == 0; z < row.count; z++)
        solve_mode(&job, ekl_wave_at(job.ions->mesh, row, z), row.first + z);
}

static void add_change_row(const void *context, ekl_row row, ekl_tally *tally) {
    const task *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->species->concentration[i] += job->ions->mesh->fields[0][i];
}

void ekl_spectral_ions_advance(const ekl_spectral_ions *ions, double duration) {
    const ekl_mesh *mesh = ions->mesh;
    ekl_mesh_sweep(mesh, solve_row, &(task){ions, .duration = duration});
    for (size_t j = 0; j < ions->count; j++) {
        const ekl_spectral_species *species = &ions->species[j];
        ekl_spectral_backward(&mesh->spectral, mesh->grid, species->spectrum, mesh->fields[0]);
        ekl_sweep_block(mesh->grid, add_change_row, &(task){ions, .species = species});
        ekl_halo_exchange(mesh->grid, species->concentration);
    }
}
