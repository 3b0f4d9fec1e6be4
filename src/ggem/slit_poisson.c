#include "ggem/slit_poisson.h"

#include "ggem/near_cells.h"
#include "grid/blocks.h"

#include <string.h>

static const char WHAT[] = "the Poisson solver of a slit";

static int64_t wave_row(const ekl_slit_poisson *slit, int64_t row, int64_t wave) {
    return (row * slit->waves + wave) * slit->layers->columns;
}

/* ---- The global part: a standing wave is a sum over all images ---- */

static double wave_number(const ekl_slit_poisson *slit, int64_t wave) {
    const double shift = (2 - slit->mirrors[0] - slit->mirrors[1]) / 4;
    return EKL_PI * ((double)wave + shift) / slit->layers->width;
}

static double window_at(const ekl_slit_poisson *slit, double k) {
    return ekl_kaiser_transform(slit->poisson->window.width, slit->poisson->window.shape, k);
}

static void tabulate_row(const void *context, int64_t row) {
    const ekl_slit_poisson *slit = context;
    const double alpha = slit->poisson->tuning.alpha;
    const double scale = 1 / (slit->layers->width * ekl_fft_gain(slit->layers->fft));
    for (int64_t column = 0; column < slit->layers->columns; column++) {
        ekl_vec3 k = ekl_layer_wave(slit->layers, row, column);
        const double window = window_at(slit, k.x) * window_at(slit, k.y);
        for (int64_t wave = 0; wave < slit->waves; wave++) {
            k.z = wave_number(slit, wave);
            const double square = ekl_dot(k, k);
            if (square == 0 || !ekl_is_carried(sqrt(square)))
                continue;
            const int64_t i = wave_row(slit, row, wave) + column;
            slit->sharpening[i] = 1 / (window * window_at(slit, k.z));
            slit->gains[i] = (k.z > 0 ? 2 : 1) * scale * slit->sharpening[i] *
                             exp(-square / (4 * alpha * alpha)) / square;
        }
    }
}

ekl_status ekl_slit_poisson_prepare(ekl_slit_poisson *slit, const ekl_layers *layers,
                                    ekl_poisson *poisson, const double mirrors[2]) {
    ekl_slit_poisson_each_array(slit, ekl_release);
    *slit = (ekl_slit_poisson){
        layers, poisson, {mirrors[0], mirrors[1]}, .waves = (int64_t)layers->width};
    EKL_ALLOCATE(slit->shapes, slit->waves * layers->count, WHAT);
    EKL_ALLOCATE(slit->slopes, slit->waves * layers->count, WHAT);
    EKL_ALLOCATE(slit->gains, wave_row(slit, layers->rows, 0), WHAT);
    EKL_ALLOCATE(slit->sharpening, wave_row(slit, layers->rows, 0), WHAT);
    EKL_ALLOCATE(slit->amplitudes, wave_row(slit, layers->rows, 0), WHAT);
    for (int64_t i = 0; i < slit->waves * layers->count; i++) {
        const double q = wave_number(slit, i / layers->count);
        const double phase = q * ekl_layer_height(layers, i % layers->count);
        slit->shapes[i] = mirrors[0] > 0 ? cos(phase) : sin(phase);
        slit->slopes[i] = q * (mirrors[0] > 0 ? sin(phase) : -cos(phase));
    }
    ekl_layers_sweep(layers, tabulate_row, slit);
    return EKL_OK;
}

ekl_status ekl_slit_poisson_place(ekl_slit_poisson *slit, const ekl_beads *beads) {
    slit->beads = beads;
    EKL_TRY(ekl_view_beads(&slit->view, beads, slit->layers->grid, NULL));
    return ekl_poisson_place(slit->poisson, &slit->view.beads);
}

double ekl_slit_poisson_each_array(const ekl_slit_poisson *slit, ekl_visitor *visit) {
    return visit(slit->shapes) + visit(slit->slopes) + visit(slit->gains) +
           visit(slit->sharpening) + visit(slit->amplitudes) +
           ekl_bead_view_each_array(&slit->view, visit);
}

/* `sum` becomes the sum of `count` rows that lie `stride` values apart, with weights `step` apart.
 */
static void combine(ekl_complex *restrict sum, int64_t columns, const ekl_complex *restrict rows,
                    int64_t stride, int64_t count, const double *weights, int64_t step) {
    memset(sum, 0, (size_t)columns * sizeof *sum);
    for (int64_t n = 0; n < count; n++, rows += stride)
        for (int64_t i = 0; i < columns; i++)
            sum[i] = ekl_plus(sum[i], weights[n * step], rows[i]);
}

typedef struct {
    const ekl_slit_poisson *slit;
    bool is_for_beads, gives_field;
} request;

static void solve_row(const void *context, int64_t row) {
    const request *job = context;
    const ekl_slit_poisson *slit = job->slit;
    const ekl_layers *layers = slit->layers;
    const int64_t columns = layers->columns, first = wave_row(slit, row, 0);
    ekl_complex *amplitudes = slit->amplitudes + first;
    for (int64_t wave = 0; wave < slit->waves; wave++)
        combine(amplitudes + wave * columns, columns, ekl_layer_row(layers, 0, 0, row),
                ekl_slab_line_stride(layers->slabs) / 2, layers->count,
                slit->shapes + wave * layers->count, 1);
    for (int64_t i = 0; i < slit->waves * columns; i++) {
        const double gain =
            slit->gains[first + i] * (job->is_for_beads ? slit->sharpening[first + i] : 1);
        amplitudes[i] = ekl_scaled(gain, amplitudes[i]);
    }
    for (int64_t j = 0; j < layers->count; j++) {
        ekl_complex *x = ekl_layer_row(layers, 0, j, row), *y = ekl_layer_row(layers, 1, j, row);
        combine(x, columns, amplitudes, columns, slit->waves, slit->shapes + j, layers->count);
        if (!job->gives_field)
            continue;
        combine(ekl_layer_row(layers, 2, j, row), columns, amplitudes, columns, slit->waves,
                slit->slopes + j, layers->count);
        for (int64_t i = 0; i < columns; i++) {
            const ekl_vec3 k = ekl_layer_wave(layers, row, i);
            y[i] = ekl_scaled(k.y, ekl_times_minus_i(x[i]));
            x[i] = ekl_scaled(k.x, ekl_times_minus_i(x[i]));
        }
    }
}

/* Leaves the potential in the mesh's first field, or the field in all three. */
static void solve_globally(request job) {
    const ekl_layers *layers = job.slit->layers;
    const ekl_poisson *poisson = job.slit->poisson;
    double *const *fields = poisson->mesh->fields;
    ekl_spread(&poisson->spreading, layers->grid, poisson->beads->charges, 1, fields);
    ekl_layers_forward(layers, 0, fields[0]);
    ekl_layers_sweep(layers, solve_row, &job);
    for (int c = 0; c < (job.gives_field ? 3 : 1); c++)
        ekl_layers_backward(layers, c, fields[job.gives_field ? layers->axes[c] : 0]);
}

static void read_at_beads(const ekl_slit_poisson *slit, int components, double *values) {
    solve_globally((request){slit, true, components == 3});
    ekl_interpolate(&slit->poisson->spreading, slit->layers->grid, slit->poisson->mesh->fields,
                    components, values);
    ekl_ghosts_collect(slit->beads->ghosts, values, components * sizeof *values,
                       (size_t)components);
}

/* ---- The local part: an image is never nearer than its bead, so the list has it ---- */

static int last_image(const ekl_slit_poisson *slit) {
    return (int)ceil(slit->poisson->tuning.cutoff / slit->layers->width);
}

/* Image n lies in the slit that is n widths up, and image 0 is the charge itself. */
static double image_height(const ekl_slit_poisson *slit, int n, double height) {
    return n * slit->layers->width + (n % 2 ? slit->layers->width - height : height);
}

static double image_sign(const ekl_slit_poisson *slit, int n) {
    const double first = slit->mirrors[n > 0], both = slit->mirrors[0] * slit->mirrors[1];
    return (n % 2 ? first : 1) * (n / 2 % 2 ? both : 1);
}

typedef struct {
    const ekl_slit_poisson *slit;
    size_t bead;
    bool is_own; /* then the partner is the bead itself, and only its images count */
    double potential;
    ekl_vec3 field;
} local_sum;

static inline void add_images(void *context, size_t partner, ekl_vec3 offset, double distance) {
    local_sum *sum = context;
    const ekl_slit_poisson *slit = sum->slit;
    const ekl_beads *beads = slit->beads;
    const int axis = slit->layers->axes[2], last = last_image(slit);
    const double own = beads->positions[sum->bead].at[axis], other = own + offset.at[axis];
    const double xi = ekl_pair_xi(beads->radii[sum->bead], beads->radii[partner]);
    for (int n = -last; n <= last; n++) {
        offset.at[axis] = image_height(slit, n, other) - own;
        distance = ekl_norm(offset);
        if (distance >= slit->poisson->tuning.cutoff || (sum->is_own && n == 0))
            continue;
        const double charge = image_sign(slit, n) * beads->charges[partner];
        const ekl_radial local = ekl_poisson_local(slit->poisson, xi, distance);
        sum->potential += charge * local.identity;
        ekl_accumulate(&sum->field, -charge * local.dyad, offset);
    }
}

static local_sum sum_images(const ekl_slit_poisson *slit, size_t bead) {
    local_sum sum = {.slit = slit, .bead = bead, .is_own = true};
    add_images(&sum, bead, ekl_vec(0, 0, 0), 0);
    sum.is_own = false;
    ekl_visit_neighbours(slit->beads, bead, slit->poisson->tuning.cutoff, add_images, &sum);
    return sum;
}

/* ---- Both together ---- */

void ekl_slit_poisson_fields(const ekl_slit_poisson *slit, ekl_vec3 *fields) {
    read_at_beads(slit, 3, (double *)fields);
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(slit->beads)))
    for (size_t i = 0; i < slit->beads->owned; i++)
        ekl_accumulate(&fields[i], 1, sum_images(slit, i).field);
}

/* In cells: what the background fills. With a conductor there is none. */
static double background_volume(const ekl_slit_poisson *slit) {
    const bool is_insulated = slit->mirrors[0] > 0 && slit->mirrors[1] > 0;
    return is_insulated ? (double)ekl_grid_cells(slit->beads->grid) : INFINITY;
}

void ekl_slit_poisson_potentials(const ekl_slit_poisson *slit, double *potentials) {
    read_at_beads(slit, 1, potentials);
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(slit->beads)))
    for (size_t i = 0; i < slit->beads->owned; i++)
        potentials[i] += sum_images(slit, i).potential;
    ekl_poisson_level_beads(slit->poisson, background_volume(slit), potentials);
}

static void paint_images(const ekl_slit_poisson *slit, ekl_beads images, double *potential,
                         double *const field[3]) {
    const ekl_beads *beads = slit->beads;
    const int axis = slit->layers->axes[2];
    for (int n = -last_image(slit); n <= last_image(slit); n++) {
        for (size_t i = 0; i < beads->count; i++) {
            images.positions[i] = beads->positions[i];
            images.positions[i].at[axis] = image_height(slit, n, beads->positions[i].at[axis]);
            images.charges[i] = image_sign(slit, n) * beads->charges[i];
        }
        ekl_paint_local_potential(slit->poisson, &images, potential, field);
    }
    const double level = ekl_poisson_level(slit->poisson, background_volume(slit));
    for (int64_t i = 0; i < beads->grid->length; i++)
        potential[i] += level;
}

ekl_status ekl_slit_poisson_cells(const ekl_slit_poisson *slit, double *potential,
                                  double *const field[3]) {
    const ekl_mesh *mesh = slit->poisson->mesh;
    ekl_beads images = *slit->beads;
    solve_globally((request){slit, false, false});
    ekl_trim_field(mesh->grid, mesh->fields[0], images.grid, potential);
    solve_globally((request){slit, false, true});
    EKL_EACH_AXIS (c)
        ekl_trim_field(mesh->grid, mesh->fields[c], images.grid, field[c]);
    EKL_ALLOCATE(images.charges, 4 * images.count, WHAT);
    images.positions = (ekl_vec3 *)(images.charges + images.count);
    paint_images(slit, images, potential, field);
    ekl_free(images.charges);
    return EKL_OK;
}
