/* The transform of a plane of real values into the eigenvectors of the second difference.
 *
 * It is serial and works in place: callers thread over planes, which stay in their core's cache. */
#ifndef EKL_GRID_FFT_H
#define EKL_GRID_FFT_H

#include "core/status.h"

typedef struct ekl_fft ekl_fft;

/* How values continue beyond a face: each is the factor on their mirror image. */
typedef enum { EKL_END_ODD = -1, EKL_END_PERIODIC = 0, EKL_END_EVEN = 1 } ekl_fft_end;

typedef struct {
    int64_t size;
    ekl_fft_end low, high;
} ekl_fft_axis;

/* A plane starts on a cache line, and has `rows.size` rows of ekl_fft_row_length doubles. */
ekl_status ekl_fft_create(ekl_fft_axis rows, ekl_fft_axis columns, ekl_fft **fft);
void ekl_fft_destroy(ekl_fft *fft);

int64_t ekl_fft_row_length(const ekl_fft *fft);

/* Both may run in many threads at once. The round trip multiplies by ekl_fft_gain. */
void ekl_fft_forward(const ekl_fft *fft, double *plane);
void ekl_fft_backward(const ekl_fft *fft, double *plane);
double ekl_fft_gain(const ekl_fft *fft);

/* A double of a transformed plane has the eigenvalue of its row plus that of its column, for minus
 * the second difference. The plane's mean, if it is a mode, is the first. */
double ekl_fft_row_eigenvalue(const ekl_fft *fft, int64_t row);
double ekl_fft_column_eigenvalue(const ekl_fft *fft, int64_t column);

#endif
