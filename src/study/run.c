/* Each configuration is placed, equilibrated, settled and measured in a lattice of its own. */
#include "study/study.h"

#include "core/random.h"
#include "grid/comm.h"
#include "grid/fft.h"
#include "grid/sphere.h"

static const double TOP_FRACTION = 0.3, LONGEST_SIDE = 1 << 20; /* cells */
static const double ROOMY_FRACTION = 0.2; /* at which random placement is still quick */
static const double SPACINGS_OF_HISTOGRAM = 3.5;
static const double BARRIER = 10; /* kT */

typedef struct {
    const ekl_study *study;
    double radius, zeta;
    ekl_findings findings;
    double begin, end; /* of the share of the study that the present solver does */
    bool is_cancelled;
} job;

static bool has_forces(const job *work) {
    return work->zeta != 0 || work->study->hamaker > 0;
}

/* A solver that has finished cannot be cancelled, so the next one is. */
static int report(double fraction, void *context) {
    job *work = context;
    const double done =
        fraction < 1 ? work->begin + (work->end - work->begin) * fraction : work->end;
    if (!work->is_cancelled)
        work->is_cancelled = work->study->progress(done, work->study->progress_context) != 0;
    return work->is_cancelled;
}

/* ---- One configuration ---- */

static int64_t nearest_quick_side(double side) {
    for (int64_t step = 0;; step++) {
        const int64_t candidate = llround(side) + (step % 2 ? -(step + 1) / 2 : step / 2);
        if (ekl_transforms_quickly(candidate))
            return candidate;
    }
}

static ekl_status make_box(const job *work, double fraction, ekl_sample *sample) {
    const ekl_study *study = work->study;
    const double volume = ekl_sphere_volume(study->route->radius_in_cells(fraction));
    const double wanted = cbrt((double)study->particles * volume / fraction);
    if (wanted > LONGEST_SIDE)
        return EKL_FAIL(EKL_ERROR_SETUP,
                        "a fraction of %g takes a box of %.3g cells a side; give a larger one",
                        fraction, wanted);
    const int64_t n = nearest_quick_side(fmax(wanted, 1));
    sample->count = (size_t)llround(fraction * pow((double)n, 3) / volume);
    sample->radius = work->radius;
    sample->side = cbrt((double)sample->count * ekl_sphere_volume(work->radius) / fraction);
    const double spacing = sample->side / (double)n;
    EKL_TRY(study->is_distributed ? ekl_lattice_create_distributed(study->communicator, NULL, n, n,
                                                                   n, spacing, &sample->lattice)
                                  : ekl_lattice_create(n, n, n, spacing, &sample->lattice));
    for (int i = 0; i < EKL_SOLVENT_PROPERTIES; i++)
        EKL_TRY(
            ekl_lattice_set_solvent(sample->lattice, (ekl_solvent_property)i, study->solvent[i]));
    return ekl_lattice_set_warning_callback(sample->lattice, study->warn, study->warn_context);
}

/* Spheres start outside each other's barrier, as far as there is room, which is nearer to
 * equilibrium than contact is, and keeps them out of the well behind it. */
static ekl_status place(const job *work, double fraction, uint64_t seed, ekl_sample *sample) {
    const double room = fmax(2 * (cbrt(ROOMY_FRACTION / fraction) - 1), 0);
    return ekl_particles_create_random(sample->lattice, sample->count, &work->radius, 1,
                                       work->radius * fmin(work->findings.xi, room), seed,
                                       &sample->spheres);
}

/* The caller destroys it, even after a failure. */
static ekl_status start_solver(job *work, const ekl_sample *sample, ekl_method method,
                               ekl_solver **solver) {
    EKL_TRY(ekl_solver_create(sample->lattice, method, solver));
    EKL_TRY(ekl_solver_set_threads(*solver, work->study->threads));
    return ekl_solver_set_progress_callback(*solver, work->study->progress ? report : NULL, work);
}

static ekl_status equilibrate(const job *work, const ekl_sample *sample, uint64_t seed,
                              ekl_solver *solver) {
    const double length = work->findings.debye_length, zero[3] = {0};
    EKL_TRY(ekl_solver_set_seed(solver, seed));
    EKL_TRY(ekl_solver_set_debye_length(solver, isinf(length) ? 0 : length));
    EKL_TRY(ekl_solver_set_hamaker(solver, work->study->hamaker));
    EKL_TRY(ekl_solver_set_energy_tolerance(solver, work->study->energy_tolerance));
    EKL_TRY(ekl_particles_fill(sample->spheres, EKL_PARTICLE_ZETA, &work->zeta, 1));
    EKL_TRY(ekl_solver_equilibrate(solver, work->study->window, 0));
    EKL_TRY(ekl_particles_fill(sample->spheres, EKL_PARTICLE_CHARGE, zero, 1));
    return ekl_particles_fill(sample->spheres, EKL_PARTICLE_VELOCITY, zero, 3);
}

static ekl_status measure(job *work, const ekl_sample *sample, const ekl_snapshot *snapshot,
                          size_t index) {
    ekl_findings *found = &work->findings;
    ekl_pair_histogram *pairs = &found->pairs[index / found->configurations];
    double *compressibility = &found->values[EKL_STUDY_COMPRESSIBILITY][index];
    double error, values[EKL_STUDY_BINS];
    pairs->reach = sample->side * fmin(SPACINGS_OF_HISTOGRAM / cbrt((double)sample->count), 0.499);
    EKL_TRY(ekl_snapshot_radial_distribution(snapshot, pairs->reach, values, EKL_STUDY_BINS));
    for (int bin = 0; bin < EKL_STUDY_BINS; bin++)
        pairs->values[bin] += values[bin] / (double)found->configurations;
    EKL_TRY(ekl_snapshot_structure_factor_at_zero(snapshot, 0, compressibility, &error));
    return ekl_analysis_unbounded_speed(found->values[EKL_STUDY_PERIODIC_SPEED][index],
                                        sample->radius, sample->side, *compressibility,
                                        &found->values[EKL_STUDY_SPEED][index]);
}

typedef struct {
    ekl_sample sample;
    ekl_solver *langevin, *settler;
    ekl_snapshot *snapshot;
} handles;

static uint64_t seed_of(const job *work, size_t index) {
    const size_t each = work->findings.configurations;
    const ekl_random_key key = {work->study->seed, (int64_t)(index % each), (int64_t)(index / each),
                                EKL_STREAM_OTHER};
    const philox4x32_ctr_t bits = philox4x32(ekl_philox_counter(key), ekl_philox_key(key));
    return (uint64_t)bits.v[0] << 32 | bits.v[1];
}

static ekl_status go_through(job *work, size_t index, handles *made) {
    ekl_findings *found = &work->findings;
    const double fraction = found->fractions[index];
    const double total = (double)(found->count * found->configurations);
    const uint64_t seed = seed_of(work, index);
    EKL_TRY(make_box(work, fraction, &made->sample));
    EKL_TRY(place(work, fraction, seed, &made->sample));
    work->begin = work->end;
    if (has_forces(work)) {
        work->end = ((double)index + 0.7) / total;
        EKL_TRY(start_solver(work, &made->sample, EKL_METHOD_LANGEVIN, &made->langevin));
        EKL_TRY(equilibrate(work, &made->sample, seed, made->langevin));
        work->begin = work->end;
    }
    work->end = (double)(index + 1) / total;
    const ekl_study_route *route = work->study->route;
    EKL_TRY(start_solver(work, &made->sample, route->method, &made->settler));
    EKL_TRY(route->find_speed(&made->sample, made->settler,
                              &found->values[EKL_STUDY_PERIODIC_SPEED][index]));
    EKL_TRY(ekl_snapshot_take(made->sample.lattice, NULL, &made->snapshot));
    return measure(work, &made->sample, made->snapshot, index);
}

static ekl_status run_configuration(job *work, size_t index) {
    handles made = {0};
    const ekl_status status = go_through(work, index, &made);
    ekl_snapshot_destroy(made.snapshot);
    ekl_solver_destroy(made.settler);
    ekl_solver_destroy(made.langevin);
    ekl_lattice_destroy(made.sample.lattice);
    if (status == EKL_OK)
        return EKL_OK;
    return EKL_FAIL(status, "at a volume fraction of %g: %s", work->findings.fractions[index],
                    ekl_last_error());
}

/* ---- The whole ---- */

static ekl_status find_ranges(job *work, double salt) {
    const ekl_study *study = work->study;
    const double temperature = study->solvent[EKL_SOLVENT_TEMPERATURE];
    const double permittivity = study->solvent[EKL_SOLVENT_RELATIVE_PERMITTIVITY];
    double *length = &work->findings.debye_length;
    if (salt > 0 && study->debye_length > 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "both salt and a debye_length are given; give one");
    *length = study->debye_length > 0 ? study->debye_length : INFINITY;
    if (salt > 0)
        *length = sqrt(EKL_VACUUM_PERMITTIVITY * permittivity * EKL_BOLTZMANN_CONSTANT *
                       temperature / (2 * salt * EKL_FARADAY_CONSTANT * EKL_ELEMENTARY_CHARGE));
    if (work->zeta == 0)
        return EKL_OK;
    if (isinf(*length))
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "zeta is %g V, and no ions screen it; give some salt, or a debye_length",
                        work->zeta);
    return ekl_analysis_repulsion_range(work->radius, work->zeta, *length, BARRIER, temperature,
                                        permittivity, &work->findings.xi);
}

static ekl_status prepare(job *work, double salt, const double *fractions, size_t count) {
    EKL_REQUIRE(fractions);
    EKL_TRY(ekl_check_value("radius", work->radius, "m", EKL_POSITIVE));
    EKL_TRY(ekl_check_value("zeta", work->zeta, "V", EKL_FINITE));
    EKL_TRY(ekl_check_value("salt", salt, "mol/m^3", EKL_NON_NEGATIVE));
    if (count == 0)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "fractions is empty; give at least one");
    for (size_t i = 0; i < count; i++)
        if (!(fractions[i] > 0 && fractions[i] <= TOP_FRACTION))
            return EKL_FAIL(
                EKL_ERROR_ARGUMENT,
                "fractions[%zu] is %g; give a volume fraction, not a percentage, above 0 "
                "and up to %g",
                i, fractions[i], TOP_FRACTION);
    EKL_TRY(find_ranges(work, salt));
    ekl_findings *found = &work->findings;
    found->count = count;
    found->configurations = work->study->configurations;
    const size_t total = count * found->configurations;
    EKL_ALLOCATE(found->pairs, count, "a study's results");
    EKL_ALLOCATE(found->fractions, total, "a study's results");
    for (int i = 0; i < EKL_STUDY_RESULTS; i++)
        EKL_ALLOCATE(found->values[i], total, "a study's results");
    for (size_t i = 0; i < total; i++)
        found->fractions[i] = fractions[i / found->configurations];
    return EKL_OK;
}

/* The lattices and solvers compare the rest between the ranks. */
static ekl_status check_same_plan(ekl_comm *comm, const job *work) {
    const ekl_findings *found = &work->findings;
    const double plan[] = {(double)found->count, (double)found->configurations, has_forces(work),
                           work->study->route->method};
    return ekl_check_same(comm, "the study", plan, sizeof plan);
}

static ekl_status agree(const job *work, ekl_status status) {
    if (!work->study->is_distributed)
        return status;
    ekl_comm *comm;
    EKL_TRY(ekl_comm_open(work->study->communicator, &comm));
    ekl_comm_enter(comm);
    status = ekl_comm_leave(comm, status == EKL_OK ? check_same_plan(comm, work) : status);
    ekl_comm_close(comm);
    return status;
}

ekl_status ekl_study_run(ekl_study *study, double radius, double zeta, double salt,
                         const double *fractions, size_t count) {
    EKL_REQUIRE(study);
    job work = {study, radius, zeta, .begin = 0};
    const ekl_status prepared = prepare(&work, salt, fractions, count);
    const size_t total = prepared == EKL_OK ? count * study->configurations : 0;
    ekl_status status = agree(&work, prepared);
    for (size_t i = 0; status == EKL_OK && i < total; i++)
        status = run_configuration(&work, i);
    ekl_findings_free(status == EKL_OK ? &study->findings : &work.findings);
    if (status == EKL_OK)
        study->findings = work.findings;
    return status;
}
