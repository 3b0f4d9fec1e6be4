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

/* ---- Modes ---- */

static inline ekl_complex plus(ekl_complex sum, double factor, ekl_complex term) {
    return (ekl_complex){sum.re + factor * term.re, sum.im + factor * term.im};
}

static inline ekl_complex scaled(double factor, ekl_complex value) {
    return (ekl_complex){factor * value.re, factor * value.im};
}

static inline ekl_complex times(ekl_complex a, ekl_complex b) {
    return (ekl_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline ekl_complex inverse(ekl_complex value) {
    return scaled(1 / (value.re * value.re + value.im * value.im),
                  (ekl_complex){value.re, -value.im});
}

static inline ekl_complex times_minus_i(ekl_complex value) {
    return (ekl_complex){value.im, -value.re};
}

typedef struct {
    ekl_vec3 k;    /* for a first derivative, so zero along an axis on which it is Nyquist's */
    double square; /* for the Laplacian */
} wave;

static inline wave wave_at(const ekl_mesh *mesh, ekl_mode_row row, int64_t z) {
    const int64_t *n = mesh->grid->shape;
    const ekl_vec3 k = ekl_wave_vector(mesh, row, z);
    return (wave){ekl_vec(ekl_is_nyquist(row.x, n[0]) ? 0 : k.x,
                          ekl_is_nyquist(row.y, n[1]) ? 0 : k.y, ekl_is_nyquist(z, n[2]) ? 0 : k.z),
                  ekl_dot(k, k)};
}

static inline ekl_complex along(ekl_vec3 k, ekl_complex *const *spectra, int64_t i) {
    return plus(plus(scaled(k.x, spectra[0][i]), k.y, spectra[1][i]), k.z, spectra[2][i]);
}

static void sweep_modes(const ekl_mesh *mesh, ekl_mode_kernel *kernel, const void *context) {
    ekl_spectral_sweep(&mesh->spectral, mesh->grid, kernel, context);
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

typedef struct {
    const ekl_mesh *mesh;
    const ekl_complex *potential;
    const double *gains;
} gradient;

static void gradient_row(const void *context, ekl_mode_row row) {
    const gradient job = *(const gradient *)context;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_complex turned =
            scaled(job.gains ? job.gains[i] : 1, times_minus_i(job.potential[i]));
        const ekl_vec3 k = wave_at(job.mesh, row, z).k;
        EKL_EACH_AXIS (axis)
            job.mesh->spectra[axis][i] = scaled(k.at[axis], turned);
    }
}

void ekl_mesh_field_of(const ekl_mesh *mesh, const ekl_complex *potential, const double *gains) {
    sweep_modes(mesh, gradient_row, &(gradient){mesh, potential, gains});
}

static inline double green_at(const ekl_spectral_ions *ions, ekl_mode_row row, int64_t z) {
    const double square = wave_at(ions->mesh, row, z).square;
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
                plus(potential, green * ions->species[j].valence, ions->species[j].spectrum[i]);
        ions->potential[i] = potential;
        ions->mesh->spectra[0][i] = plus(potential, green, ions->beads[i]);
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

/* The osmotic force is a gradient, and so drives no flow. */
static void stokes_row(const void *context, ekl_mode_row row) {
    const ekl_spectral_ions *ions = context;
    ekl_complex *const *force = ions->mesh->spectra;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const wave mode = wave_at(ions->mesh, row, z);
        const bool flows = mode.square > 0 && mode.square < EKL_PI * EKL_PI * (1 - 1e-12);
        const double green = flows ? 1 / mode.square : 0;
        const ekl_complex pressure = scaled(green, along(mode.k, force, i));
        EKL_EACH_AXIS (axis)
            ions->flow[axis][i] = scaled(green, plus(force[axis][i], -mode.k.at[axis], pressure));
    }
}

void ekl_spectral_ions_find_forces(ekl_spectral_ions *ions) {
    const ekl_mesh *mesh = ions->mesh;
    for (size_t j = 0; j < ions->count; j++)
        ekl_spectral_forward(&mesh->spectral, mesh->grid, ions->species[j].concentration,
                             ions->species[j].spectrum);
    sweep_modes(mesh, poisson_row, ions);
    ekl_mesh_field_of(mesh, mesh->spectra[0], NULL);
    transform_back(mesh, ions->field);
    const ekl_tally tally = ekl_sweep(mesh->grid, force_row, ions);
    ions->top_charge = tally.max[0];
    ions->top_field = sqrt(tally.max[1]);
    ekl_mesh_forward(mesh, 3);
    sweep_modes(mesh, stokes_row, ions);
}

/* ---- The energy ---- */

static void felt_potential_row(const void *context, ekl_mode_row row) {
    const ekl_spectral_ions *ions = context;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++)
        ions->mesh->spectra[0][i] =
            plus(scaled(0.5, ions->potential[i]), green_at(ions, row, z), ions->beads[i]);
}

static void energy_row(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_spectral_ions *ions = context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        tally->sum[0] += charge_at(ions, i) * ions->mesh->fields[0][i];
}

double ekl_spectral_ions_energy(const ekl_spectral_ions *ions) {
    sweep_modes(ions->mesh, felt_potential_row, ions);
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
            sum[i] = plus(job->is_stirred ? scaled(fluidity, sum[i]) : (ekl_complex){0}, fluidity,
                          job->ions->flow[axis][i]);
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
                                   const ekl_spectral_species *species, wave mode) {
    return (ekl_complex){species->diffusivity * mode.square,
                         ekl_dot(mode.k, uniform_drift(ions, species))};
}

static void rate_row(const void *context, ekl_mode_row row) {
    const task *job = context;
    const ekl_mesh *mesh = job->ions->mesh;
    ekl_complex *spectrum = job->species->spectrum;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const wave mode = wave_at(mesh, row, z);
        spectrum[i] = plus(times_minus_i(along(mode.k, mesh->spectra, i)), -1,
                           times(decay_of(job->ions, job->species, mode), spectrum[i]));
    }
}

void ekl_spectral_ions_find_rates(ekl_spectral_ions *ions, bool is_stirred) {
    const ekl_mesh *mesh = ions->mesh;
    sweep_modes(mesh, velocity_row, &(task){ions, .is_stirred = is_stirred});
    transform_back(mesh, ions->velocity);
    for (size_t j = 0; j < ions->count; j++) {
        const task job = {ions, .species = &ions->species[j]};
        ions->top_speed = sqrt(ekl_sweep(mesh->grid, flux_row, &job).max[0]);
        ekl_mesh_forward(mesh, 3);
        sweep_modes(mesh, rate_row, &job);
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
static inline double implicit_share(const ekl_spectral_ions *ions, wave mode, double duration) {
    double diffusivity = 0, relaxation = 0;
    for (size_t j = 0; j < ions->count; j++) {
        raise_to(&diffusivity, ions->species[j].diffusivity);
        relaxation += ions->species[j].valence * screening_of(ions, &ions->species[j]);
    }
    return 1 - 1 / (2 + duration * (diffusivity * mode.square + relaxation));
}

static inline ekl_complex response_of(const task *job, const ekl_spectral_species *species,
                                      wave mode, double share) {
    return inverse(
        plus((ekl_complex){1 / job->duration, 0}, share, decay_of(job->ions, species, mode)));
}

/* Turns the rates into changes. The species meet only through the change of the charge, so that is
 * solved for first. It includes the beads', or their clouds would lag by a step. */
static inline void solve_mode(const task *job, wave mode, int64_t i) {
    const ekl_spectral_ions *ions = job->ions;
    const ekl_spectral_species *const end = ions->species + ions->count;
    const double share = implicit_share(ions, mode, job->duration);
    ekl_complex unscreened = plus(ions->moved_beads[i], -1, ions->beads[i]), permittivity = {1, 0};
    for (const ekl_spectral_species *species = ions->species; species < end; species++) {
        const ekl_complex response = response_of(job, species, mode, share);
        unscreened = plus(unscreened, species->valence, times(response, species->spectrum[i]));
        permittivity =
            plus(permittivity, share * species->valence * screening_of(ions, species), response);
    }
    const ekl_complex charge = times(unscreened, inverse(permittivity));
    for (const ekl_spectral_species *species = ions->species; species < end; species++)
        species->spectrum[i] =
            times(response_of(job, species, mode, share),
                  plus(species->spectrum[i], -share * screening_of(ions, species), charge));
}

/* The mean has no rate, and is left at that: this is what conserves the amounts. */
static void solve_row(const void *context, ekl_mode_row row) {
    const task job = *(const task *)context;
    for (int64_t z = row.x == 0 && row.y == 0; z < row.count; z++)
        solve_mode(&job, wave_at(job.ions->mesh, row, z), row.first + z);
}

static void add_change_row(const void *context, ekl_row row, ekl_tally *tally) {
    const task *job = context;
    (void)tally;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job->species->concentration[i] += job->ions->mesh->fields[0][i];
}

void ekl_spectral_ions_advance(const ekl_spectral_ions *ions, double duration) {
    const ekl_mesh *mesh = ions->mesh;
    sweep_modes(mesh, solve_row, &(task){ions, .duration = duration});
    for (size_t j = 0; j < ions->count; j++) {
        const ekl_spectral_species *species = &ions->species[j];
        ekl_spectral_backward(&mesh->spectral, mesh->grid, species->spectrum, mesh->fields[0]);
        ekl_sweep_block(mesh->grid, add_change_row, &(task){ions, .species = species});
        ekl_halo_exchange(mesh->grid, species->concentration);
    }
}
