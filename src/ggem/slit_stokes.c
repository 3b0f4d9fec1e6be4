#include "ggem/slit_stokes.h"

#include "ggem/near_cells.h"

static const char WHAT[] = "the Stokes solver of a slit";

enum { ALONG, ACROSS, NORMAL };

/* The high wall is the low one in a mirror, so its normal components have the other sign. */
typedef struct ekl_slit_mode {
    double direction[2]; /* of the wave */
    struct {
        double along, across, normal, mixed;
    } inverse[2];            /* of M_ww, for the sum of the two walls and for their difference */
    ekl_complex walls[2][3]; /* the flow on each, and then the force that cancels it */
} slit_mode;

static inline ekl_complex blend(double a, ekl_complex x, double b, ekl_complex y) {
    return (ekl_complex){a * x.re + b * y.re, a * x.im + b * y.im};
}

static inline void add(ekl_complex *sum, ekl_complex term) {
    *sum = (ekl_complex){sum->re + term.re, sum->im + term.im};
}

static int64_t profile_row(const ekl_layers *layers, int64_t row, int64_t layer) {
    return (row * layers->count + layer) * layers->columns;
}

static bool has_mean(const ekl_layers *layers, int64_t row) {
    return layers->slabs[0].first_piece + row == 0;
}

/* ---- Tables ---- */

typedef struct {
    const ekl_slit_stokes *slit;
    double radius; /* zero for a force density */
    bool is_in_fluid;
    ekl_plane_flow *profiles;
    const ekl_vec3 *turns; /* of each mode across the slit: cosine, sine, window's transform */
} tabulation;

static double window_at(const ekl_slit_stokes *slit, double k) {
    const ekl_window *window = &slit->stokes->periodic.window;
    return ekl_kaiser_transform(window->width, window->shape, k);
}

static ekl_plane_flow scaled_flow(double factor, ekl_plane_flow flow) {
    return (ekl_plane_flow){factor * flow.along, factor * flow.normal, factor * flow.mixed};
}

/* A window reads exp(-k z) and z exp(-k z) off the layers as well as it does a wave. So a sphere's
 * whole flow on the wall follows from the mesh, and its local part needs no sum of its own. */
static void tabulate_sphere(const tabulation *job, double k, double gain, ekl_plane_flow *column) {
    const ekl_layers *layers = job->slit->layers;
    double lead = 0;
    if (job->radius > 0) {
        const ekl_window *window = &job->slit->stokes->periodic.window;
        const double growth = ekl_kaiser_growth(window->width, window->shape, k, &lead);
        lead = lead / growth - job->radius * job->radius / 3;
        gain *= sqrt(ekl_reflected_share(k)) / growth;
    }
    for (int64_t j = 0; j < layers->count; j++)
        column[j * layers->columns] =
            scaled_flow(gain, ekl_point_plane_flow(k, ekl_layer_height(layers, j), lead,
                                                   (double)layers->count));
}

/* A soft bead reaches into the wall, so its flow is summed from the modes across the slit. */
static void tabulate_soft(const tabulation *job, double k, double gain, ekl_plane_flow *column) {
    const ekl_layers *layers = job->slit->layers;
    const ekl_split *split = &job->slit->stokes->split;
    const int64_t period = 2 * layers->count; /* of the phase, in half cells */
    const int64_t lowest = period + (int64_t)(2 * ekl_layer_height(layers, 0));
    for (int64_t mode = k == 0; 2 * mode < layers->count; mode++) {
        const double q = ekl_wave_number(mode, layers->count), whole = hypot(k, q);
        if (!ekl_is_carried(whole))
            break;
        const double both = ekl_fluid_form_factor(EKL_KERNEL_SOFT, job->radius, whole) *
                            ekl_split_filter(split, whole);
        const double transform = (job->is_in_fluid ? both : sqrt(both)) * gain * (mode ? 2 : 1) /
                                 ((double)layers->count * job->turns[mode].z);
        for (int64_t j = 0, phase = mode * lowest % period; j < layers->count; j++) {
            ekl_add_plane_mode(&column[j * layers->columns], k, q, transform, job->turns[phase].x,
                               job->turns[phase].y);
            phase += phase + 2 * mode < period ? 2 * mode : 2 * mode - period;
        }
    }
}

static void tabulate_row(const void *context, int64_t row) {
    const tabulation *job = context;
    const ekl_slit_stokes *slit = job->slit;
    const bool is_soft = job->radius > 0 && slit->stokes->split.request.kernel == EKL_KERNEL_SOFT;
    for (int64_t column = 0; column < slit->layers->columns; column++) {
        const ekl_vec3 wave = ekl_layer_wave(slit->layers, row, column);
        if (!ekl_is_carried(ekl_norm(wave)))
            continue;
        const double gain =
            job->radius > 0 ? 1 / (window_at(slit, wave.x) * window_at(slit, wave.y)) : 1;
        (is_soft ? tabulate_soft : tabulate_sphere)(
            job, ekl_norm(wave), gain, job->profiles + profile_row(slit->layers, row, 0) + column);
    }
}

/* Does nothing if the profiles are there. */
static ekl_status tabulate(const ekl_slit_stokes *slit, double radius, bool is_in_fluid,
                           ekl_plane_flow **profiles) {
    const ekl_layers *layers = slit->layers;
    if (*profiles)
        return EKL_OK;
    ekl_vec3 *turns;
    EKL_ALLOCATE(turns, 2 * layers->count, WHAT);
    for (int64_t i = 0; i < 2 * layers->count && radius > 0; i++) {
        const double angle = EKL_PI * (double)i / (double)layers->count;
        turns[i] = ekl_vec(cos(angle), sin(angle), window_at(slit, 2 * angle));
    }
    *profiles = ekl_allocate((size_t)profile_row(layers, layers->rows, 0), sizeof **profiles, WHAT);
    if (*profiles)
        ekl_layers_sweep(layers, tabulate_row,
                         &(tabulation){slit, radius, is_in_fluid, *profiles, turns});
    ekl_free(turns);
    return *profiles ? EKL_OK : EKL_ERROR_MEMORY;
}

static slit_mode invert_mode(const ekl_layers *layers, ekl_vec3 wave) {
    const double k = ekl_norm(wave), period = (double)layers->count;
    const ekl_plane_flow own = ekl_point_plane_flow(k, 0, 0, period);
    const ekl_plane_flow other = ekl_point_plane_flow(k, layers->width, 0, period);
    slit_mode mode = {.direction = {k > 0 ? wave.x / k : 1, k > 0 ? wave.y / k : 0}};
    for (int parity = k == 0; parity < 2; parity++) {
        const double sign = parity ? -1 : 1, along = own.along + sign * other.along;
        const double normal = own.normal - sign * other.normal, mixed = sign * other.mixed;
        const double determinant = along * normal - mixed * mixed;
        mode.inverse[parity].across = 1 / (along + own.normal + sign * other.normal);
        mode.inverse[parity].along = k > 0 ? normal / determinant : 1 / along;
        mode.inverse[parity].normal = k > 0 ? along / determinant : 0;
        mode.inverse[parity].mixed = k > 0 ? -mixed / determinant : 0;
    }
    return mode;
}

/* ---- Between the mesh's fields and the walls ---- */

typedef struct {
    ekl_slit_stokes *slit;
    const ekl_plane_flow *profiles;
} passage;

static void absorb_row(const void *context, int64_t row) {
    const passage *job = context;
    const ekl_layers *layers = job->slit->layers;
    slit_mode *modes = job->slit->modes + row * layers->columns;
    for (int64_t j = 0; j < layers->count; j++) {
        const ekl_complex *x = ekl_layer_row(layers, 0, j, row);
        const ekl_complex *y = ekl_layer_row(layers, 1, j, row);
        const ekl_complex *z = ekl_layer_row(layers, 2, j, row);
        const ekl_plane_flow *sides[] = {job->profiles + profile_row(layers, row, j),
                                         job->profiles +
                                             profile_row(layers, row, layers->count - 1 - j)};
        for (int64_t i = 0; i < layers->columns; i++) {
            const double *e = modes[i].direction;
            const ekl_complex along = blend(e[0], x[i], e[1], y[i]);
            const ekl_complex across = blend(-e[1], x[i], e[0], y[i]);
            const ekl_complex normal = {-z[i].im, z[i].re};
            for (int wall = 0; wall < 2; wall++) {
                const ekl_plane_flow p = sides[wall][i];
                const double mirror = wall ? -1 : 1;
                ekl_complex *flow = modes[i].walls[wall];
                add(&flow[ALONG], blend(p.along, along, -mirror * p.mixed, normal));
                add(&flow[ACROSS], blend(p.along, across, p.normal, across));
                add(&flow[NORMAL], blend(p.mixed, along, mirror * p.normal, normal));
            }
        }
        if (has_mean(layers, row)) {
            job->slit->uniform[0] += x[0].re;
            job->slit->uniform[1] += y[0].re;
        }
    }
}

static void emit_row(const void *context, int64_t row) {
    const passage *job = context;
    const ekl_layers *layers = job->slit->layers;
    const slit_mode *modes = job->slit->modes + row * layers->columns;
    for (int64_t j = 0; j < layers->count; j++) {
        ekl_complex *x = ekl_layer_row(layers, 0, j, row), *y = ekl_layer_row(layers, 1, j, row);
        ekl_complex *z = ekl_layer_row(layers, 2, j, row);
        const ekl_plane_flow *sides[] = {job->profiles + profile_row(layers, row, j),
                                         job->profiles +
                                             profile_row(layers, row, layers->count - 1 - j)};
        for (int64_t i = 0; i < layers->columns; i++) {
            ekl_complex along = {0}, across = {0}, normal = {0};
            for (int wall = 0; wall < 2; wall++) {
                const ekl_plane_flow p = sides[wall][i];
                const double mirror = wall ? -1 : 1;
                const ekl_complex *force = modes[i].walls[wall];
                add(&along, blend(p.along, force[ALONG], p.mixed, force[NORMAL]));
                add(&across, blend(p.along, force[ACROSS], p.normal, force[ACROSS]));
                add(&normal,
                    blend(-mirror * p.mixed, force[ALONG], mirror * p.normal, force[NORMAL]));
            }
            const double *e = modes[i].direction;
            x[i] = blend(e[0], along, -e[1], across);
            y[i] = blend(e[1], along, e[0], across);
            z[i] = (ekl_complex){normal.im, -normal.re};
        }
        if (has_mean(layers, row)) {
            x[0].re += job->slit->uniform[0];
            y[0].re += job->slit->uniform[1];
        }
    }
}

/* Replaces the flows by the forces, times `scale`. */
static void cancel_flow(slit_mode *mode, double scale) {
    ekl_complex forces[2][3];
    for (int parity = 0; parity < 2; parity++) {
        ekl_complex flow[3];
        EKL_EACH_AXIS (c)
            flow[c] = blend(-0.5, mode->walls[0][c], parity ? 0.5 : -0.5, mode->walls[1][c]);
        const double mixed = mode->inverse[parity].mixed;
        forces[parity][ALONG] =
            blend(mode->inverse[parity].along, flow[ALONG], mixed, flow[NORMAL]);
        forces[parity][ACROSS] = blend(mode->inverse[parity].across, flow[ACROSS], 0, flow[ACROSS]);
        forces[parity][NORMAL] =
            blend(mixed, flow[ALONG], mode->inverse[parity].normal, flow[NORMAL]);
    }
    for (int wall = 0; wall < 2; wall++)
        EKL_EACH_AXIS (c)
            mode->walls[wall][c] = blend(scale, forces[0][c], wall ? -scale : scale, forces[1][c]);
}

/* The walls bear the whole net force, and the fluid takes whatever mean flow stops it on them. */
static void cancel_mean_flow(ekl_slit_stokes *slit, double scale) {
    slit_mode *mode = slit->modes;
    const slit_mode before = *mode;
    cancel_flow(mode, scale);
    for (int c = ALONG; c <= ACROSS; c++) {
        const double force = scale * slit->uniform[c];
        const double slip = scale * (before.walls[0][c].re + before.walls[1][c].re) / 2;
        mode->walls[0][c].re -= force / 2;
        mode->walls[1][c].re -= force / 2;
        slit->uniform[c] = slit->mean_sheet * force - slip;
    }
}

static void cancel_row(const void *context, int64_t row) {
    ekl_slit_stokes *slit = ((const passage *)context)->slit;
    const double scale = 1 / ekl_fft_gain(slit->layers->fft);
    if (has_mean(slit->layers, row))
        cancel_mean_flow(slit, scale);
    for (int64_t i = has_mean(slit->layers, row); i < slit->layers->columns; i++)
        cancel_flow(&slit->modes[row * slit->layers->columns + i], scale);
}

static void begin_solve(ekl_slit_stokes *slit, ekl_plane_flow *const *of_sizes) {
    for (int64_t i = 0; i < slit->layers->rows * slit->layers->columns; i++)
        EKL_EACH_AXIS (c)
            slit->modes[i].walls[0][c] = slit->modes[i].walls[1][c] = (ekl_complex){0};
    slit->uniform[0] = slit->uniform[1] = 0;
    slit->of_sizes = of_sizes;
    slit->has_found_sheets = false;
}

static void absorb(ekl_slit_stokes *slit, const ekl_plane_flow *profiles) {
    EKL_EACH_AXIS (c)
        ekl_layers_forward(slit->layers, c, slit->mesh->fields[slit->layers->axes[c]]);
    ekl_layers_sweep(slit->layers, absorb_row, &(passage){slit, profiles});
}

static void emit(ekl_slit_stokes *slit, const ekl_plane_flow *profiles) {
    const passage job = {slit, profiles};
    if (!slit->has_found_sheets)
        ekl_layers_sweep(slit->layers, cancel_row, &job);
    slit->has_found_sheets = true;
    ekl_layers_sweep(slit->layers, emit_row, &job);
    EKL_EACH_AXIS (c)
        ekl_layers_add_back(slit->layers, c, slit->mesh->fields[slit->layers->axes[c]]);
}

static void absorb_size(void *walls, int size) {
    ekl_slit_stokes *slit = walls;
    absorb(slit, slit->of_sizes[size]);
}

static void emit_size(void *walls, int size) {
    ekl_slit_stokes *slit = walls;
    emit(slit, slit->of_sizes[size]);
}

/* ---- The solver ---- */

ekl_status ekl_slit_stokes_prepare(ekl_slit_stokes *slit, const ekl_layers *layers,
                                   const ekl_mesh *mesh, ekl_stokes *stokes) {
    ekl_slit_stokes_each_array(slit, ekl_release);
    const double period = (double)layers->count;
    *slit =
        (ekl_slit_stokes){layers, mesh, stokes,
                          .mean_sheet = (ekl_point_plane_flow(0, 0, 0, period).along +
                                         ekl_point_plane_flow(0, layers->width, 0, period).along) /
                                        2};
    EKL_ALLOCATE(slit->modes, layers->rows * layers->columns, WHAT);
    for (int64_t i = 0; i < layers->rows * layers->columns; i++)
        slit->modes[i] =
            invert_mode(layers, ekl_layer_wave(layers, i / layers->columns, i % layers->columns));
    for (int m = 0; stokes && m < stokes->split.size_count; m++)
        EKL_TRY(tabulate(slit, stokes->split.sizes[m], false, &slit->of_beads[m]));
    if (stokes)
        ekl_hindrance_tabulate(&slit->hindrance, &stokes->split);
    return EKL_OK;
}

double ekl_slit_stokes_each_array(const ekl_slit_stokes *slit, ekl_visitor *visit) {
    double sum = visit(slit->of_cells) + visit(slit->modes) + visit(slit->scales) +
                 visit(slit->scaled) + ekl_bead_view_each_array(&slit->view, visit);
    for (int m = 0; m < EKL_MAX_SIZES; m++)
        sum += visit(slit->of_beads[m]) + visit(slit->in_fluid[m]);
    return sum;
}

static ekl_vec3 scales_of(const ekl_slit_stokes *slit, size_t bead) {
    const ekl_layers *layers = slit->layers;
    const ekl_blend own = ekl_stokes_blend(slit->stokes, bead);
    const double height = slit->view.list.sites[bead].centre.at[layers->axes[2]];
    double logs[2] = {0};
    ekl_hindrance_add(&slit->hindrance, own, height, logs);
    ekl_hindrance_add(&slit->hindrance, own, layers->width - height, logs);
    const double along = exp(logs[0]);
    ekl_vec3 scales = ekl_vec(along, along, along);
    scales.at[layers->axes[2]] = exp(logs[1]);
    return scales;
}

ekl_status ekl_slit_stokes_place(ekl_slit_stokes *slit, const ekl_beads *beads,
                                 const ekl_vec3 *shifts) {
    const int axis = slit->layers->axes[2];
    const bool is_rpy = slit->stokes->split.request.kernel == EKL_KERNEL_RPY;
    EKL_RESERVE(slit->scales, beads->count, WHAT);
    EKL_RESERVE(slit->scaled, beads->count, WHAT);
    ekl_vec3 *lifts = slit->scaled;
    for (size_t i = 0; i < beads->count; i++) {
        const double least = is_rpy ? beads->radii[i] : 0;
        const double height = beads->positions[i].at[axis];
        lifts[i] = shifts ? shifts[i] : (ekl_vec3){0};
        lifts[i].at[axis] =
            fmin(fmax(lifts[i].at[axis], least - height), slit->layers->width - least - height);
    }
    EKL_TRY(ekl_view_beads(&slit->view, beads, slit->layers->grid, lifts));
    EKL_TRY(ekl_stokes_place(slit->stokes, &slit->view.beads));
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->count; i++)
        slit->scales[i] = scales_of(slit, i);
    return EKL_OK;
}

static void scale_each(const ekl_vec3 *scales, const ekl_vec3 *from, ekl_vec3 *to, size_t count) {
    for (size_t i = 0; i < count; i++)
        EKL_EACH_AXIS (c)
            to[i].at[c] = scales[i].at[c] * from[i].at[c];
}

static void reflect(ekl_slit_stokes *slit, bool is_on) {
    slit->stokes->periodic.reflector = (ekl_reflector){absorb_size, emit_size, is_on ? slit : NULL};
}

ekl_status ekl_slit_stokes_multiply(ekl_slit_stokes *slit, const ekl_vec3 *forces,
                                    ekl_vec3 *velocities) {
    scale_each(slit->scales, forces, slit->scaled, slit->view.beads.count);
    begin_solve(slit, slit->of_beads);
    reflect(slit, true);
    const ekl_status status =
        ekl_stokes_solve(slit->stokes, &(ekl_stokes_load){.forces = slit->scaled}, velocities);
    reflect(slit, false);
    scale_each(slit->scales, velocities, velocities, slit->view.beads.owned);
    return status;
}

static void solve_row(const void *context, ekl_mode_row row) {
    const ekl_mesh *mesh = context;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_vec3 k = ekl_wave_vector(mesh, row, z);
        const double square = ekl_dot(k, k);
        const double inverse = square > 0 && ekl_is_carried(sqrt(square)) ? 1 / square : 0;
        ekl_complex pressure = {0};
        EKL_EACH_AXIS (c)
            pressure = blend(1, pressure, inverse * k.at[c], mesh->spectra[c][i]);
        EKL_EACH_AXIS (c)
            mesh->spectra[c][i] = blend(inverse, mesh->spectra[c][i], -inverse * k.at[c], pressure);
    }
}

ekl_status ekl_slit_stokes_density_flow(ekl_slit_stokes *slit) {
    const ekl_mesh *mesh = slit->mesh;
    EKL_TRY(tabulate(slit, 0, true, &slit->of_cells));
    EKL_AGREE(mesh->grid->comm);
    begin_solve(slit, NULL);
    absorb(slit, slit->of_cells);
    ekl_mesh_forward(mesh, 3);
    ekl_spectral_sweep(&mesh->spectral, mesh->grid, solve_row, mesh);
    ekl_mesh_backward(mesh, 3);
    emit(slit, slit->of_cells);
    return EKL_OK;
}

ekl_status ekl_slit_stokes_bead_flow(ekl_slit_stokes *slit, const ekl_vec3 *forces) {
    const ekl_split *split = &slit->stokes->split;
    const bool is_soft = split->request.kernel == EKL_KERNEL_SOFT;
    for (int m = 0; m < split->size_count && is_soft; m++)
        EKL_TRY(tabulate(slit, split->sizes[m], true, &slit->in_fluid[m]));
    EKL_TRY(tabulate(slit, 0, true, &slit->of_cells));
    begin_solve(slit, is_soft ? slit->in_fluid : slit->of_beads);
    reflect(slit, true);
    const ekl_status status = ekl_periodic_stokes_flow(&slit->stokes->periodic, forces, true);
    reflect(slit, false);
    EKL_TRY(status);
    ekl_mesh_backward(slit->mesh, 3);
    emit(slit, slit->of_cells);
    ekl_add_local_flow(slit->stokes, forces, slit->mesh->fields);
    return EKL_OK;
}
