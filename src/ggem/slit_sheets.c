#include "ggem/slit_sheets.h"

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

static bool has_mean(const ekl_layers *layers, int64_t row) {
    return layers->slabs[0].first_piece + row == 0;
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

ekl_status ekl_slit_sheets_prepare(ekl_slit_sheets *sheets, const ekl_layers *layers,
                                   const ekl_mesh *mesh) {
    const double period = (double)layers->count;
    sheets->layers = layers;
    sheets->mesh = mesh;
    sheets->mean_sheet = (ekl_point_plane_flow(0, 0, 0, period).along +
                          ekl_point_plane_flow(0, layers->width, 0, period).along) /
                         2;
    EKL_RESERVE(sheets->modes, layers->rows * layers->columns, "the Stokes solver of a slit");
    for (int64_t i = 0; i < layers->rows * layers->columns; i++)
        sheets->modes[i] =
            invert_mode(layers, ekl_layer_wave(layers, i / layers->columns, i % layers->columns));
    return EKL_OK;
}

/* ---- Between the mesh's fields and the walls ---- */

typedef struct {
    ekl_slit_sheets *sheets;
    const ekl_plane_flow *profiles;
} passage;

static void absorb_row(const void *context, int64_t row) {
    const passage *job = context;
    const ekl_layers *layers = job->sheets->layers;
    slit_mode *modes = job->sheets->modes + row * layers->columns;
    for (int64_t j = 0; j < layers->count; j++) {
        const ekl_complex *x = ekl_layer_row(layers, 0, j, row);
        const ekl_complex *y = ekl_layer_row(layers, 1, j, row);
        const ekl_complex *z = ekl_layer_row(layers, 2, j, row);
        const ekl_plane_flow *sides[] = {job->profiles + ekl_profile_row(layers, row, j),
                                         job->profiles +
                                             ekl_profile_row(layers, row, layers->count - 1 - j)};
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
            job->sheets->uniform[0] += x[0].re;
            job->sheets->uniform[1] += y[0].re;
        }
    }
}

static void emit_row(const void *context, int64_t row) {
    const passage *job = context;
    const ekl_layers *layers = job->sheets->layers;
    const slit_mode *modes = job->sheets->modes + row * layers->columns;
    for (int64_t j = 0; j < layers->count; j++) {
        ekl_complex *x = ekl_layer_row(layers, 0, j, row), *y = ekl_layer_row(layers, 1, j, row);
        ekl_complex *z = ekl_layer_row(layers, 2, j, row);
        const ekl_plane_flow *sides[] = {job->profiles + ekl_profile_row(layers, row, j),
                                         job->profiles +
                                             ekl_profile_row(layers, row, layers->count - 1 - j)};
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
            x[0].re += job->sheets->uniform[0];
            y[0].re += job->sheets->uniform[1];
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
static void cancel_mean_flow(ekl_slit_sheets *sheets, double scale) {
    slit_mode *mode = sheets->modes;
    const slit_mode before = *mode;
    cancel_flow(mode, scale);
    for (int c = ALONG; c <= ACROSS; c++) {
        const double force = scale * sheets->uniform[c];
        const double slip = scale * (before.walls[0][c].re + before.walls[1][c].re) / 2;
        mode->walls[0][c].re -= force / 2;
        mode->walls[1][c].re -= force / 2;
        sheets->uniform[c] = sheets->mean_sheet * force - slip;
    }
}

static void cancel_row(const void *context, int64_t row) {
    ekl_slit_sheets *sheets = ((const passage *)context)->sheets;
    const double scale = 1 / ekl_fft_gain(sheets->layers->fft);
    if (has_mean(sheets->layers, row))
        cancel_mean_flow(sheets, scale);
    for (int64_t i = has_mean(sheets->layers, row); i < sheets->layers->columns; i++)
        cancel_flow(&sheets->modes[row * sheets->layers->columns + i], scale);
}

void ekl_slit_sheets_begin(ekl_slit_sheets *sheets) {
    for (int64_t i = 0; i < sheets->layers->rows * sheets->layers->columns; i++)
        EKL_EACH_AXIS (c)
            sheets->modes[i].walls[0][c] = sheets->modes[i].walls[1][c] = (ekl_complex){0};
    sheets->uniform[0] = sheets->uniform[1] = 0;
    sheets->are_found = false;
}

void ekl_slit_sheets_absorb(ekl_slit_sheets *sheets, const ekl_plane_flow *profiles) {
    EKL_EACH_AXIS (c)
        ekl_layers_forward(sheets->layers, c, sheets->mesh->fields[sheets->layers->axes[c]]);
    ekl_layers_sweep(sheets->layers, absorb_row, &(passage){sheets, profiles});
}

void ekl_slit_sheets_emit(ekl_slit_sheets *sheets, const ekl_plane_flow *profiles) {
    const passage job = {sheets, profiles};
    if (!sheets->are_found)
        ekl_layers_sweep(sheets->layers, cancel_row, &job);
    sheets->are_found = true;
    ekl_layers_sweep(sheets->layers, emit_row, &job);
    EKL_EACH_AXIS (c)
        ekl_layers_add_back(sheets->layers, c, sheets->mesh->fields[sheets->layers->axes[c]]);
}
