/* The transforms and the work space that the periodic Stokes and Poisson solvers share. */
#ifndef EKL_GGEM_MESH_H
#define EKL_GGEM_MESH_H

#include "grid/spectrum.h"
#include "particles/window.h"

/* Starts zeroed. Nothing stays in its fields and spectra from one solve to the next. */
typedef struct {
    const ekl_grid *grid;
    int threads; /* for which the transforms were made */
    ekl_spectral spectral;
    double *wave_numbers[3]; /* of each mode along an axis */
    double *fields[3];
    ekl_complex *spectra[3];
} ekl_mesh;

/* With all ranks. Free if it is ready for the grid's threads. The grid must outlive it. */
ekl_status ekl_mesh_prepare(ekl_mesh *mesh, const ekl_grid *grid);
void ekl_mesh_free(ekl_mesh *mesh);
size_t ekl_mesh_bytes(const ekl_mesh *mesh);

/* Between the first `count` of its fields and of its spectra. */
void ekl_mesh_forward(const ekl_mesh *mesh, int count);
void ekl_mesh_backward(const ekl_mesh *mesh, int count);

static inline ekl_vec3 ekl_wave_vector(const ekl_mesh *mesh, ekl_mode_row row, int64_t z) {
    return ekl_vec(mesh->wave_numbers[0][row.x], mesh->wave_numbers[1][row.y],
                   mesh->wave_numbers[2][z]);
}

/* This leaves out every Nyquist mode. */
static inline bool ekl_is_carried(double k) {
    return k < EKL_PI * (1 - 1e-12);
}

/* A real factor for each mode: function(|k|) over a power of the window's transform. It is zero
 * for the mean, and from |k| = pi on, which keeps the global part isotropic. */
typedef struct {
    double (*function)(const void *context, double k);
    const void *context;
    const ekl_window *window;
    int power;
} ekl_gain;

/* Allocates *factors if it is NULL, as long as a spectrum. */
ekl_status ekl_mesh_tabulate(const ekl_mesh *mesh, ekl_gain gain, double **factors);

#endif
