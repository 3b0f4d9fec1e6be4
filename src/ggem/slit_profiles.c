#include "ggem/slit_profiles.h"

static const char WHAT[] = "the Stokes solver of a slit";

typedef struct {
    const ekl_layers *layers;
    ekl_force_source source;
    ekl_plane_flow *profiles;
    const ekl_vec3 *turns; /* of each mode across the slit: cosine, sine, window's transform */
} tabulation;

static double window_at(ekl_force_source source, double k) {
    return ekl_kaiser_transform(source.stokes->window.width, source.stokes->window.shape, k);
}

static ekl_plane_flow scaled_flow(double factor, ekl_plane_flow flow) {
    return (ekl_plane_flow){factor * flow.along, factor * flow.normal, factor * flow.mixed};
}

/* A window reads exp(-k z) and z exp(-k z) off the layers as well as it does a wave. So a sphere's
 * whole flow on the wall follows from the mesh, and its local part needs no sum of its own. */
static void tabulate_sphere(const tabulation *job, double k, double gain, ekl_plane_flow *column) {
    const ekl_layers *layers = job->layers;
    double lead = 0;
    if (job->source.radius > 0) {
        const ekl_window *window = &job->source.stokes->window;
        const double growth = ekl_kaiser_growth(window->width, window->shape, k, &lead);
        lead = lead / growth - job->source.radius * job->source.radius / 3;
        gain *= sqrt(ekl_reflected_share(k)) / growth;
    }
    for (int64_t j = 0; j < layers->count; j++)
        column[j * layers->columns] =
            scaled_flow(gain, ekl_point_plane_flow(k, ekl_layer_height(layers, j), lead,
                                                   (double)layers->count));
}

/* A soft bead reaches into the wall, so its flow is summed from the modes across the slit. */
static void tabulate_soft(const tabulation *job, double k, double gain, ekl_plane_flow *column) {
    const ekl_layers *layers = job->layers;
    const ekl_split *split = job->source.stokes->split;
    const int64_t period = 2 * layers->count; /* of the phase, in half cells */
    const int64_t lowest = period + (int64_t)(2 * ekl_layer_height(layers, 0));
    for (int64_t mode = k == 0; 2 * mode < layers->count; mode++) {
        const double q = ekl_wave_number(mode, layers->count), whole = hypot(k, q);
        if (!ekl_is_carried(whole))
            break;
        const double both = ekl_fluid_form_factor(EKL_KERNEL_SOFT, job->source.radius, whole) *
                            ekl_split_filter(split, whole);
        const double transform = (job->source.is_in_fluid ? both : sqrt(both)) * gain *
                                 (mode ? 2 : 1) / ((double)layers->count * job->turns[mode].z);
        for (int64_t j = 0, phase = mode * lowest % period; j < layers->count; j++) {
            ekl_add_plane_mode(&column[j * layers->columns], k, q, transform, job->turns[phase].x,
                               job->turns[phase].y);
            phase += phase + 2 * mode < period ? 2 * mode : 2 * mode - period;
        }
    }
}

static void tabulate_row(const void *context, int64_t row) {
    const tabulation *job = context;
    const bool is_soft =
        job->source.radius > 0 && job->source.stokes->split->request.kernel == EKL_KERNEL_SOFT;
    for (int64_t column = 0; column < job->layers->columns; column++) {
        const ekl_vec3 wave = ekl_layer_wave(job->layers, row, column);
        if (!ekl_is_carried(ekl_norm(wave)))
            continue;
        const double gain =
            job->source.radius > 0
                ? 1 / (window_at(job->source, wave.x) * window_at(job->source, wave.y))
                : 1;
        (is_soft ? tabulate_soft
                 : tabulate_sphere)(job, ekl_norm(wave), gain,
                                    job->profiles + ekl_profile_row(job->layers, row, 0) + column);
    }
}

ekl_status ekl_slit_profiles_tabulate(const ekl_layers *layers, ekl_force_source source,
                                      ekl_plane_flow **profiles) {
    if (*profiles)
        return EKL_OK;
    ekl_vec3 *turns;
    EKL_ALLOCATE(turns, 2 * layers->count, WHAT);
    for (int64_t i = 0; i < 2 * layers->count && source.radius > 0; i++) {
        const double angle = EKL_PI * (double)i / (double)layers->count;
        turns[i] = ekl_vec(cos(angle), sin(angle), window_at(source, 2 * angle));
    }
    *profiles =
        ekl_allocate((size_t)ekl_profile_row(layers, layers->rows, 0), sizeof **profiles, WHAT);
    if (*profiles)
        ekl_layers_sweep(layers, tabulate_row, &(tabulation){layers, source, *profiles, turns});
    ekl_free(turns);
    return *profiles ? EKL_OK : EKL_ERROR_MEMORY;
}
