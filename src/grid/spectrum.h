/* The Fourier transform of a real field on a periodic box, threaded and repeatable.
 *
 * A spectrum is a stack of sheets, one for each wave number along y from zero to the highest; the
 * other half follows from u(-k) = conj u(k). A sheet has a row for each wave number along x, and a
 * row a complex value for each along z. The ranks of a split grid share out the sheets.
 *
 * Coefficients are those of u(cell) = sum over k of u(k) exp(i k . cell), with cells counted from
 * the box's first: u(0) is the mean, and the round trip changes nothing. */
#ifndef EKL_GRID_SPECTRUM_H
#define EKL_GRID_SPECTRUM_H

#include "core/complex.h"
#include "grid/grid.h"

typedef struct {
    int64_t shape[3];
    int64_t first_sheet, sheets; /* this rank's */
    int64_t row_stride;          /* a sheet has shape[0] rows */
    int64_t length;              /* complex values in a spectrum; allocate that many */
    struct ekl_spectral_plans *plans;
} ekl_spectral;

/* Collective. `spectral` starts zeroed, and is to be freed even after a failure. */
ekl_status ekl_spectral_init(ekl_spectral *spectral, const ekl_grid *grid);
void ekl_spectral_free(ekl_spectral *spectral);
size_t ekl_spectral_bytes(const ekl_spectral *spectral);

/* Both are collective, leave their input as it was, and neither read nor fill halos. They use no
 * more threads than the grid had at ekl_spectral_init. */
void ekl_spectral_forward(const ekl_spectral *spectral, const ekl_grid *grid, const double *field,
                          ekl_complex *spectrum);
void ekl_spectral_backward(const ekl_spectral *spectral, const ekl_grid *grid,
                           const ekl_complex *spectrum, double *field);

/* The modes (x, y, 0 .. count - 1), numbered as in the whole box. */
typedef struct {
    int64_t x, y, count;
    int64_t first; /* the index of the first in a spectrum */
} ekl_mode_row;

typedef void ekl_mode_kernel(const void *context, ekl_mode_row row);

/* Runs the kernel on each of this rank's rows, in threads. */
void ekl_spectral_sweep(const ekl_spectral *spectral, const ekl_grid *grid, ekl_mode_kernel *kernel,
                        const void *context);

/* Of a mode along an axis of `size` cells, in rad per cell: from above -pi up to pi. */
static inline double ekl_wave_number(int64_t mode, int64_t size) {
    return 2 * EKL_PI * (double)(2 * mode > size ? mode - size : mode) / (double)size;
}

/* The highest mode of an even axis has no sign: a derivative or a projection must drop it. */
static inline bool ekl_is_nyquist(int64_t mode, int64_t size) {
    return 2 * mode == size;
}

#endif
