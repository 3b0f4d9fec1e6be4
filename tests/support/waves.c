#include "support/waves.h"

#include <complex.h>

static const double RIPPLE = 1e-3; /* of a concentration */

typedef struct {
    test_system system;
    ekl_vec3 k;
} wave;

static wave wave_of(int wavelength, int axes) {
    const double k = 2 * EKL_PI / (wavelength * NM);
    return (wave){water_box(wavelength, axes > 1 ? wavelength : 1, axes > 2 ? wavelength : 1, NM),
                  ekl_vec(k, axes > 1 ? k : 0, axes > 2 ? k : 0)};
}

static double phase_at(const wave *w, size_t cell) {
    return ekl_dot(w->k, cell_centre(&w->system, cell));
}

/* Of a scalar field, or of a vector field's y component. It frees the values. */
static double complex amplitude_of(const wave *w, double *values, size_t width) {
    double complex sum = 0;
    for (size_t i = 0; i < w->system.cells; i++)
        sum += values[i * width + width / 2] * cexp((double complex)I * phase_at(w, i));
    free(values);
    return sum;
}

static void set_wave(const wave *w, ekl_species *species, double mean, double ripple) {
    double *c = new_values(w->system.cells);
    for (size_t i = 0; i < w->system.cells; i++)
        c[i] = mean * (1 + ripple * cos(phase_at(w, i)));
    OK(ekl_species_set_concentration(species, c, w->system.cells));
    free(c);
}

static double complex wave_in(const wave *w, ekl_species *species) {
    return amplitude_of(w,
                        species ? concentration_of(&w->system, species)
                                : field_of(&w->system, EKL_FIELD_VELOCITY),
                        species ? 1 : 3);
}

/* Of a species, or else of the flow along y: minus the rate of decay, and the angular frequency.
 * Ends the run. */
static double complex growth_rate(wave *w, ekl_species *species, double duration) {
    const double start = time_of(&w->system);
    const double complex before = wave_in(w, species);
    OK(ekl_solver_run(w->system.solver, duration));
    const double complex rate = clog(wave_in(w, species) / before) / (time_of(&w->system) - start);
    destroy_system(&w->system);
    return rate;
}

double measure_viscosity(int wavelength, int axes, double lattice_viscosity) {
    wave w = wave_of(wavelength, axes);
    const double kinematic = WATER_VISCOSITY / WATER_DENSITY, k2 = ekl_dot(w.k, w.k);
    w.system.time_step = lattice_viscosity * NM * NM / kinematic;
    start_solver(&w.system, EKL_METHOD_LINK_FLUX);
    double *u = new_values(3 * w.system.cells);
    for (size_t i = 0; i < w.system.cells; i++)
        ekl_vec_to(ekl_scale(cos(phase_at(&w, i)), ekl_vec(axes > 1 ? -1 : 0, 1, 0)), u + 3 * i);
    OK(ekl_solver_set_field(w.system.solver, EKL_FIELD_VELOCITY, u, 3 * w.system.cells));
    free(u);
    OK(ekl_solver_run(w.system.solver, 0.5 / (kinematic * k2))); /* the stress builds up */
    return -creal(growth_rate(&w, NULL, 1 / (kinematic * k2))) / k2 * WATER_DENSITY;
}

/* With the solvent as heavy as this, the step is set by the solutes. */
static void start_in_heavy_solvent(wave *w) {
    OK(ekl_lattice_set_solvent(w->system.lattice, EKL_SOLVENT_DENSITY, 20 * WATER_DENSITY));
    start_solver(&w->system, EKL_METHOD_LINK_FLUX);
}

double measure_diffusivity(int wavelength, int axes) {
    wave w = wave_of(wavelength, axes);
    ekl_species *dye = NULL;
    OK(ekl_species_create(w.system.lattice, "dye", 0, ION_DIFFUSIVITY, 1, &dye));
    set_wave(&w, dye, 1, 0.5);
    start_in_heavy_solvent(&w);
    const double k2 = ekl_dot(w.k, w.k);
    return -creal(growth_rate(&w, dye, 0.2 / (ION_DIFFUSIVITY * k2))) / k2;
}

double measure_drift(int wavelength, int valence, ekl_flux flux) {
    const double trace = 1e-9, field = 1e6;
    wave w = wave_of(wavelength, 1);
    ekl_species *ion = NULL;
    OK(ekl_species_create(w.system.lattice, "ion", valence, ION_DIFFUSIVITY, trace, &ion));
    OK(ekl_species_create(w.system.lattice, "counter-ion", valence > 0 ? -1 : 1, ION_DIFFUSIVITY,
                          abs(valence) * trace, NULL));
    set_wave(&w, ion, trace, 0.5);
    start_in_heavy_solvent(&w);
    OK(ekl_solver_set_flux(w.system.solver, flux));
    OK(ekl_solver_set_electric_field(w.system.solver, (double[]){field, 0, 0}));
    const double k = w.k.x, expected = valence * field * ION_DIFFUSIVITY / WATER_THERMAL_VOLTAGE;
    return cimag(growth_rate(&w, ion, 0.2 / (k * fabs(expected)))) / k / expected;
}

double debye_length_in_water(double salt) {
    return sqrt(WATER_RELATIVE_PERMITTIVITY * EKL_VACUUM_PERMITTIVITY * WATER_THERMAL_VOLTAGE /
                (2 * EKL_FARADAY_CONSTANT * salt));
}

double measure_debye_length(int wavelength, double salt) {
    wave w = wave_of(wavelength, 1);
    add_salt(&w.system, salt);
    set_wave(&w, w.system.cation, salt, RIPPLE);
    set_wave(&w, w.system.anion, salt, -RIPPLE);
    start_in_heavy_solvent(&w);
    const double k2 = ekl_dot(w.k, w.k), length2 = pow(debye_length_in_water(salt), 2);
    const double rate = -creal(growth_rate(&w, w.system.cation, length2 / ION_DIFFUSIVITY));
    return 1 / sqrt(rate / ION_DIFFUSIVITY - k2);
}
