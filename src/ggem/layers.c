#include "ggem/layers.h"

#include "grid/sweep.h"

static const char WHAT[] = "the layers of a slit";
static const double WHOLLY_REFLECTED = 1.8;

ekl_status ekl_layers_init(ekl_layers *layers, const ekl_grid *grid, int across) {
    *layers = (ekl_layers){grid,
                           {across == 0, across == 2 ? 1 : 2, across},
                           grid->shape[across],
                           .width = (double)(grid->shape[across] - 2 * grid->padding[across]),
                           .threads = ekl_threads_for(grid, (int64_t)ekl_grid_cells(grid))};
    const int64_t rows = grid->shape[layers->axes[0]];
    layers->columns = grid->shape[layers->axes[1]];
    EKL_TRY(ekl_fft_create_complex(rows, layers->columns, &layers->fft));
    const int64_t stride = ekl_fft_row_stride(layers->fft);
    for (int slot = 0; slot < 3; slot++)
        EKL_TRY(ekl_slabs_init(&layers->slabs[slot], grid,
                               (ekl_slab_layout){across, stride, rows / 2 + 1, 2 * stride}));
    layers->rows = layers->slabs[0].pieces;
    EKL_ALLOCATE(layers->scratch, 3 * ekl_fft_length(layers->fft) * layers->threads, WHAT);
    return ekl_grid_ensure_field(grid, WHAT, &layers->field);
}

void ekl_layers_free(ekl_layers *layers) {
    ekl_fft_destroy(layers->fft);
    for (int slot = 0; slot < 3; slot++)
        ekl_slabs_free(&layers->slabs[slot]);
    ekl_free(layers->scratch);
    ekl_free(layers->field);
    *layers = (ekl_layers){0};
}

double ekl_layers_bytes(const ekl_layers *layers) {
    return 3 * (double)ekl_slabs_bytes(layers->slabs) + ekl_bytes_of(layers->scratch) +
           ekl_bytes_of(layers->field);
}

static void transform_planes(const ekl_layers *layers, const ekl_slabs *slabs,
                             void (*transform)(const ekl_fft *, double *, double *)) {
    const int parts = layers->threads;
    EKL_OMP(parallel for schedule(static) num_threads(parts))
    for (int part = 0; part < parts; part++)
        for (int64_t i = part; i < slabs->planes; i += parts)
            transform(layers->fft, ekl_slab_plane(slabs, i),
                      layers->scratch + 3 * ekl_fft_length(layers->fft) * part);
}

void ekl_layers_forward(const ekl_layers *layers, int slot, const double *field) {
    const ekl_slabs *slabs = &layers->slabs[slot];
    ekl_slabs_gather(slabs, layers->grid, field);
    transform_planes(layers, slabs, ekl_fft_forward);
    ekl_slabs_to_lines(slabs, layers->grid);
}

void ekl_layers_backward(const ekl_layers *layers, int slot, double *field) {
    const ekl_slabs *slabs = &layers->slabs[slot];
    ekl_slabs_to_planes(slabs, layers->grid);
    transform_planes(layers, slabs, ekl_fft_backward);
    ekl_slabs_scatter(slabs, layers->grid, field);
}

void ekl_layers_add_back(const ekl_layers *layers, int slot, double *field) {
    ekl_layers_backward(layers, slot, layers->field);
    EKL_OMP(parallel for schedule(static) num_threads(layers->threads))
    for (int64_t i = 0; i < layers->grid->length; i++)
        field[i] += layers->field[i];
}

void ekl_layers_sweep(const ekl_layers *layers, ekl_layer_kernel *kernel, const void *context) {
    EKL_OMP(parallel for schedule(static) num_threads(layers->threads))
    for (int64_t row = 0; row < layers->rows; row++)
        kernel(context, row);
}

double ekl_reflected_share(double k) {
    const double t = (EKL_TOP_REFLECTED - k) / (EKL_TOP_REFLECTED - WHOLLY_REFLECTED);
    return t <= 0 ? 0 : t >= 1 ? 1 : t * t * t * (10 + t * (6 * t - 15));
}
