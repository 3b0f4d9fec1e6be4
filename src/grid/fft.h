/* The transform of a plane of real values into the eigenvectors of the second difference.
 *
 * It is serial and works in place: callers thread over planes, which stay in their core's cache. */
#ifndef EKL_GRID_FFT_H
#define EKL_GRID_FFT_H

#include "core/status.h"

#include <stdbool.h>

typedef struct ekl_fft ekl_fft;

/* How values continue beyond a face: each is the factor on their mirror image. */
typedef enum { EKL_END_ODD = -1, EKL_END_PERIODIC = 0, EKL_END_EVEN = 1 } ekl_fft_end;

typedef struct {
    int64_t size;
    ekl_fft_end low, high;
} ekl_fft_axis;

ekl_status ekl_fft_create(ekl_fft_axis rows, ekl_fft_axis columns, ekl_fft **fft);
void ekl_fft_destroy(ekl_fft *fft);

/* A periodic plane whose transform is twice its Fourier sums: rows / 2 + 1 rows of complex values,
 * which lie a row stride of those apart. */
ekl_status ekl_fft_create_complex(int64_t rows, int64_t columns, ekl_fft **fft);

/* A plane starts on a cache line and has ekl_fft_length doubles, with its rows this far apart. */
int64_t ekl_fft_row_stride(const ekl_fft *fft);
int64_t ekl_fft_length(const ekl_fft *fft);

/* Both may run in many threads at once, each with its own scratch of two planes. The round trip
 * multiplies by ekl_fft_gain. */
void ekl_fft_forward(const ekl_fft *fft, double *plane, double *scratch);
void ekl_fft_backward(const ekl_fft *fft, double *plane, double *scratch);
double ekl_fft_gain(const ekl_fft *fft);

/* Of minus the second difference, for a double of a transformed plane. The first is the lowest. */
double ekl_fft_eigenvalue(const ekl_fft *fft, int64_t index);

/* Whether a positive size has no prime factor above 7. */
static inline bool ekl_transforms_quickly(int64_t size) {
    for (int64_t factor = 2; factor <= 7; factor++)
        while (size % factor == 0)
            size /= factor;
    return size == 1;
}

#endif
