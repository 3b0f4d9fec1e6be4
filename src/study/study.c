/* A study's options and results. */
#include "study/study.h"

#include "model/lattice.h"

#include <ekl/limits.h>

enum { FEWEST_PARTICLES = 500, MOST = 1000000000, DEFAULT_WINDOW = 1000, SHORTEST_WINDOW = 100 };

static const double DEFAULT_TOLERANCE = 0.03;

/* A lattice knows the defaults of a solvent and their ranges, and costs nothing. */
static ekl_status ask_lattice(ekl_solvent_property property, const double *given, double *value) {
    ekl_lattice *lattice;
    EKL_TRY(ekl_lattice_create(1, 1, 1, 1e-9, &lattice));
    ekl_status status = given ? ekl_lattice_set_solvent(lattice, property, *given) : EKL_OK;
    if (status == EKL_OK)
        status = ekl_lattice_get_solvent(lattice, property, value);
    ekl_lattice_destroy(lattice);
    return status;
}

ekl_status ekl_study_create(ekl_study **study) {
    EKL_REQUIRE(study);
    ekl_study defaults = {.particles = 10000,
                          .configurations = 6,
                          .window = DEFAULT_WINDOW,
                          .energy_tolerance = DEFAULT_TOLERANCE};
    EKL_TRY(ekl_study_route_find(EKL_METHOD_POINT_LB, &defaults.route));
    for (int i = 0; i < EKL_SOLVENT_PROPERTIES; i++)
        EKL_TRY(ask_lattice((ekl_solvent_property)i, NULL, &defaults.solvent[i]));
    ekl_study *created;
    EKL_ALLOCATE(created, 1, "a study");
    *created = defaults;
    *study = created;
    return EKL_OK;
}

void ekl_findings_free(ekl_findings *findings) {
    ekl_free(findings->fractions);
    for (int i = 0; i < EKL_STUDY_RESULTS; i++)
        ekl_free(findings->values[i]);
    ekl_free(findings->pairs);
}

ekl_status ekl_study_destroy(ekl_study *study) {
    if (study)
        ekl_findings_free(&study->findings);
    ekl_free(study);
    return EKL_OK;
}

/* ---- Options ---- */

ekl_status ekl_study_set_method(ekl_study *study, ekl_method method) {
    EKL_REQUIRE(study);
    return ekl_study_route_find(method, &study->route);
}

ekl_status ekl_study_get_method(const ekl_study *study, ekl_method *method) {
    EKL_GIVE(study, method, study->route->method);
}

ekl_status ekl_study_set_size(ekl_study *study, size_t particles, size_t configurations) {
    EKL_REQUIRE(study);
    if (particles < FEWEST_PARTICLES || particles > MOST)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "particles is %zu; give %d, which S(0) needs, to %.0e",
                        particles, FEWEST_PARTICLES, (double)MOST);
    if (configurations < 2 || configurations > MOST)
        return EKL_FAIL(EKL_ERROR_ARGUMENT,
                        "configurations is %zu; give 2, which an error bar needs, to %.0e",
                        configurations, (double)MOST);
    study->particles = particles;
    study->configurations = configurations;
    return EKL_OK;
}

ekl_status ekl_study_get_size(const ekl_study *study, size_t *particles, size_t *configurations) {
    EKL_REQUIRE(study);
    EKL_REQUIRE(particles);
    EKL_REQUIRE(configurations);
    *particles = study->particles;
    *configurations = study->configurations;
    return EKL_OK;
}

ekl_status ekl_study_set_solvent(ekl_study *study, ekl_solvent_property property, double value) {
    EKL_REQUIRE(study);
    EKL_TRY(ask_lattice(property, &value, &value));
    study->solvent[property] = value;
    return EKL_OK;
}

ekl_status ekl_study_get_solvent(const ekl_study *study, ekl_solvent_property property,
                                 double *value) {
    EKL_TRY(ekl_check_enum("ekl_solvent_property", (int)property, EKL_SOLVENT_PROPERTIES));
    EKL_GIVE(study, value, study->solvent[property]);
}

ekl_status ekl_study_set_debye_length(ekl_study *study, double length) {
    EKL_REQUIRE(study);
    EKL_TRY(ekl_check_value("debye_length", length, "m", EKL_NON_NEGATIVE));
    study->debye_length = length;
    return EKL_OK;
}

ekl_status ekl_study_get_debye_length(const ekl_study *study, double *length) {
    EKL_GIVE(study, length, study->debye_length);
}

ekl_status ekl_study_set_hamaker(ekl_study *study, double hamaker) {
    EKL_REQUIRE(study);
    EKL_TRY(ekl_check_value("hamaker", hamaker, "J", EKL_NON_NEGATIVE));
    study->hamaker = hamaker;
    return EKL_OK;
}

ekl_status ekl_study_get_hamaker(const ekl_study *study, double *hamaker) {
    EKL_GIVE(study, hamaker, study->hamaker);
}

ekl_status ekl_study_set_equilibration(ekl_study *study, int64_t window, double energy_tolerance) {
    EKL_REQUIRE(study);
    if (window != 0 && (window < SHORTEST_WINDOW || window > MOST))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "window is %lld; give %d to %.0e steps",
                        (long long)window, SHORTEST_WINDOW, (double)MOST);
    if (!(energy_tolerance >= 0 && energy_tolerance <= 1))
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "energy_tolerance is %g kT; give 0 to 1",
                        energy_tolerance);
    study->window = window ? window : DEFAULT_WINDOW;
    study->energy_tolerance = energy_tolerance > 0 ? energy_tolerance : DEFAULT_TOLERANCE;
    return EKL_OK;
}

ekl_status ekl_study_get_equilibration(const ekl_study *study, int64_t *window,
                                       double *energy_tolerance) {
    EKL_REQUIRE(study);
    EKL_REQUIRE(window);
    EKL_REQUIRE(energy_tolerance);
    *window = study->window;
    *energy_tolerance = study->energy_tolerance;
    return EKL_OK;
}

ekl_status ekl_study_set_seed(ekl_study *study, uint64_t seed) {
    EKL_REQUIRE(study);
    study->seed = seed;
    return EKL_OK;
}

ekl_status ekl_study_get_seed(const ekl_study *study, uint64_t *seed) {
    EKL_GIVE(study, seed, study->seed);
}

ekl_status ekl_study_set_threads(ekl_study *study, int threads) {
    EKL_REQUIRE(study);
    if (threads < 0 || threads > EKL_MAX_THREADS)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "threads is %d; give 1 to %d, or 0 for the default",
                        threads, EKL_MAX_THREADS);
    study->threads = threads;
    return EKL_OK;
}

ekl_status ekl_study_get_threads(const ekl_study *study, int *threads) {
    EKL_GIVE(study, threads, study->threads);
}

ekl_status ekl_study_set_progress_callback(ekl_study *study, ekl_progress_callback callback,
                                           void *context) {
    EKL_REQUIRE(study);
    study->progress = callback;
    study->progress_context = context;
    return EKL_OK;
}

ekl_status ekl_study_set_warning_callback(ekl_study *study, ekl_warning_callback callback,
                                          void *context) {
    EKL_REQUIRE(study);
    study->warn = callback;
    study->warn_context = context;
    return EKL_OK;
}

ekl_status ekl_study_set_communicator(ekl_study *study, int64_t communicator) {
    EKL_REQUIRE(study);
    study->is_distributed = true;
    study->communicator = communicator;
    return EKL_OK;
}

/* ---- Results ---- */

static ekl_status check_has_run(const ekl_study *study) {
    EKL_REQUIRE(study);
    if (study->findings.count)
        return EKL_OK;
    return EKL_FAIL(EKL_ERROR_SETUP, "the study has no results; call ekl_study_run first");
}

ekl_status ekl_study_get(const ekl_study *study, ekl_study_result result, double *values,
                         double *errors, size_t count) {
    EKL_TRY(check_has_run(study));
    EKL_REQUIRE(values);
    EKL_REQUIRE(errors);
    EKL_TRY(ekl_check_enum("ekl_study_result", (int)result, EKL_STUDY_RESULTS));
    EKL_TRY(ekl_check_length("values", count, study->findings.count, "fractions", 1));
    const size_t each = study->findings.configurations;
    for (size_t i = 0; i < count; i++) {
        const double *samples = study->findings.values[result] + i * each;
        double mean = 0, variance = 0;
        for (size_t n = 0; n < each; n++)
            mean += samples[n] / (double)each;
        for (size_t n = 0; n < each; n++)
            variance += pow(samples[n] - mean, 2) / (double)(each - 1);
        values[i] = mean;
        errors[i] = sqrt(variance / (double)each);
    }
    return EKL_OK;
}

/* A few configurations give error bars that are too rough to be weights. */
ekl_status ekl_study_fit(const ekl_study *study, double intercept, double omega, double values[3],
                         double standard_errors[3], double *misfit) {
    EKL_TRY(check_has_run(study));
    const ekl_findings *found = &study->findings;
    return ekl_analysis_fit_speeds(found->fractions, found->values[EKL_STUDY_SPEED], NULL,
                                   found->count * found->configurations, intercept, omega, values,
                                   standard_errors, misfit);
}

ekl_status ekl_study_get_bin_count(const ekl_study *study, size_t *bins) {
    EKL_TRY(check_has_run(study));
    EKL_GIVE(study, bins, EKL_STUDY_BINS);
}

ekl_status ekl_study_get_radial_distribution(const ekl_study *study, size_t index,
                                             double *distances, double *values, size_t bins) {
    EKL_TRY(check_has_run(study));
    EKL_REQUIRE(distances);
    EKL_REQUIRE(values);
    EKL_TRY(ekl_check_length("values", bins, EKL_STUDY_BINS, "bins", 1));
    if (index >= study->findings.count)
        return EKL_FAIL(EKL_ERROR_ARGUMENT, "index is %zu; the study has %zu fractions", index,
                        study->findings.count);
    const ekl_pair_histogram *pairs = &study->findings.pairs[index];
    for (size_t bin = 0; bin < bins; bin++) {
        distances[bin] = pairs->reach * ((double)bin + 0.5) / EKL_STUDY_BINS;
        values[bin] = pairs->values[bin];
    }
    return EKL_OK;
}

ekl_status ekl_study_get_ranges(const ekl_study *study, double *debye_length, double *xi) {
    EKL_TRY(check_has_run(study));
    EKL_REQUIRE(debye_length);
    EKL_REQUIRE(xi);
    *debye_length = study->findings.debye_length;
    *xi = study->findings.xi;
    return EKL_OK;
}
