/* Fields of a padded slit as layers parallel to its walls, each in Fourier modes. */
#ifndef EKL_GGEM_LAYERS_H
#define EKL_GGEM_LAYERS_H

#include "grid/fft.h"
#include "grid/slabs.h"
#include "grid/spectrum.h"

/* Starts zeroed. A rank has some rows of modes, of every layer. */
typedef struct {
    const ekl_grid *grid;
    int axes[3];           /* of the rows and the columns of a layer, and then across the slit */
    int64_t count;         /* of layers, with the padding */
    int64_t rows, columns; /* of this rank's modes */
    double width;          /* between the walls */

    ekl_fft *fft;
    ekl_slabs slabs[3];
    int threads;
    double *scratch, *field;
} ekl_layers;

/* With all ranks. The grid must outlive it, and it is to be freed even after a failure. */
ekl_status ekl_layers_init(ekl_layers *layers, const ekl_grid *grid, int across);
void ekl_layers_free(ekl_layers *layers);
double ekl_layers_bytes(const ekl_layers *layers);

/* With all ranks, for one of three slots. The way back, which may add to the field, spoils the
 * slot. The round trip multiplies by ekl_fft_gain. */
void ekl_layers_forward(const ekl_layers *layers, int slot, const double *field);
void ekl_layers_backward(const ekl_layers *layers, int slot, double *field);
void ekl_layers_add_back(const ekl_layers *layers, int slot, double *field);

static inline ekl_complex *ekl_layer_row(const ekl_layers *layers, int slot, int64_t layer,
                                         int64_t row) {
    return (ekl_complex *)ekl_slab_piece(&layers->slabs[slot], layer, row);
}

/* Above the low wall. That of layer count - 1 - j is that of layer j below the high one. */
static inline double ekl_layer_height(const ekl_layers *layers, int64_t layer) {
    return (double)(layer - layers->grid->padding[layers->axes[2]]) + 0.5;
}

/* As x and y. */
static inline ekl_vec3 ekl_layer_wave(const ekl_layers *layers, int64_t row, int64_t column) {
    const int64_t *shape = layers->grid->shape;
    return ekl_vec(ekl_wave_number(layers->slabs[0].first_piece + row, shape[layers->axes[0]]),
                   ekl_wave_number(column, shape[layers->axes[1]]), 0);
}

/* Runs the kernel on each of this rank's rows, in threads. */
typedef void ekl_layer_kernel(const void *context, int64_t row);
void ekl_layers_sweep(const ekl_layers *layers, ekl_layer_kernel *kernel, const void *context);

/* The share of a mode that the walls reflect. It falls smoothly to zero before k = pi, where a
 * window cannot tell a mode from its alias. */
#define EKL_TOP_REFLECTED 3.0
double ekl_reflected_share(double k);

#endif
