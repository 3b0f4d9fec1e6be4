/* The transforms, the work space and the operators that the periodic solvers share. */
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

typedef struct {
    ekl_vec3 k;    /* for a first derivative, so zero along an axis on which it is Nyquist's */
    double square; /* for the Laplacian */
} ekl_wave;

static inline ekl_wave ekl_wave_at(const ekl_mesh *mesh, ekl_mode_row row, int64_t z) {
    const int64_t *n = mesh->grid->shape;
    const ekl_vec3 k = ekl_wave_vector(mesh, row, z);
    return (ekl_wave){ekl_vec(ekl_is_nyquist(row.x, n[0]) ? 0 : k.x,
                              ekl_is_nyquist(row.y, n[1]) ? 0 : k.y,
                              ekl_is_nyquist(z, n[2]) ? 0 : k.z),
                      ekl_dot(k, k)};
}

/* The product of k with one mode of three spectra. */
static inline ekl_complex ekl_along(ekl_vec3 k, ekl_complex *const *spectra, int64_t i) {
    return ekl_plus(ekl_plus(ekl_scaled(k.x, spectra[0][i]), k.y, spectra[1][i]), k.z,
                    spectra[2][i]);
}

static inline void ekl_mesh_sweep(const ekl_mesh *mesh, ekl_mode_kernel *kernel,
                                  const void *context) {
    ekl_spectral_sweep(&mesh->spectral, mesh->grid, kernel, context);
}

/* Leaves in the mesh's spectra minus the gradient of a potential, times `gains` if not NULL. The
 * potential may be the mesh's first spectrum. */
void ekl_mesh_field_of(const ekl_mesh *mesh, const ekl_complex *potential, const double *gains);

/* Solves Stokes's equation for the force density in the mesh's spectra, which `flow` may be. */
void ekl_mesh_flow_of(const ekl_mesh *mesh, ekl_complex *const *flow);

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
