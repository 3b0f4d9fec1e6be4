#include "ggem/mesh.h"

#include <string.h>

/* In doubles. The fields are staggered, or a cell of all three would fall into one set of the
 * cache. */
enum { PAGE = 512, STAGGER = 168 };

static const char WHAT[] = "the mesh of ggem";

ekl_status ekl_mesh_prepare(ekl_mesh *mesh, const ekl_grid *grid) {
    if (mesh->threads == grid->cpu.threads)
        return EKL_OK;
    EKL_TRY(ekl_check_memory(9 * (double)grid->length * sizeof(double), WHAT));
    mesh->grid = grid;
    mesh->threads = 0;
    ekl_spectral_free(&mesh->spectral);
    EKL_TRY(ekl_spectral_init(&mesh->spectral, grid));
    const int64_t apart = (grid->length / PAGE + 1) * PAGE + STAGGER;
    EKL_RESERVE(mesh->fields[0], 3 * apart, WHAT);
    EKL_EACH_AXIS (axis) {
        mesh->fields[axis] = mesh->fields[0] + axis * apart;
        EKL_RESERVE(mesh->spectra[axis], mesh->spectral.length, WHAT);
        EKL_RESERVE(mesh->wave_numbers[axis], grid->shape[axis], WHAT);
        for (int64_t mode = 0; mode < grid->shape[axis]; mode++)
            mesh->wave_numbers[axis][mode] = ekl_wave_number(mode, grid->shape[axis]);
    }
    EKL_AGREE(grid->comm);
    mesh->threads = grid->cpu.threads;
    return EKL_OK;
}

void ekl_mesh_free(ekl_mesh *mesh) {
    ekl_spectral_free(&mesh->spectral);
    ekl_free(mesh->fields[0]);
    EKL_EACH_AXIS (axis) {
        ekl_free(mesh->wave_numbers[axis]);
        ekl_free(mesh->spectra[axis]);
    }
}

size_t ekl_mesh_bytes(const ekl_mesh *mesh) {
    return ekl_spectral_bytes(&mesh->spectral) + ekl_allocated_bytes(mesh->fields[0]) +
           3 * ekl_allocated_bytes(mesh->spectra[0]);
}

void ekl_mesh_forward(const ekl_mesh *mesh, int count) {
    for (int c = 0; c < count; c++)
        ekl_spectral_forward(&mesh->spectral, mesh->grid, mesh->fields[c], mesh->spectra[c]);
}

void ekl_mesh_backward(const ekl_mesh *mesh, int count) {
    for (int c = 0; c < count; c++)
        ekl_spectral_backward(&mesh->spectral, mesh->grid, mesh->spectra[c], mesh->fields[c]);
}

/* ---- Fields and flows ---- */

typedef struct {
    const ekl_mesh *mesh;
    const ekl_complex *potential;
    const double *gains;
} gradient;

static void gradient_row(const void *context, ekl_mode_row row) {
    const gradient job = *(const gradient *)context;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_complex turned =
            ekl_scaled(job.gains ? job.gains[i] : 1, ekl_times_minus_i(job.potential[i]));
        const ekl_vec3 k = ekl_wave_at(job.mesh, row, z).k;
        EKL_EACH_AXIS (axis)
            job.mesh->spectra[axis][i] = ekl_scaled(k.at[axis], turned);
    }
}

void ekl_mesh_field_of(const ekl_mesh *mesh, const ekl_complex *potential, const double *gains) {
    ekl_mesh_sweep(mesh, gradient_row, &(gradient){mesh, potential, gains});
}

typedef struct {
    const ekl_mesh *mesh;
    ekl_complex *const *flow;
} creeping;

static void flow_row(const void *context, ekl_mode_row row) {
    const creeping job = *(const creeping *)context;
    ekl_complex *const *force = job.mesh->spectra;
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        const ekl_vec3 k = ekl_wave_vector(job.mesh, row, z);
        const double square = ekl_dot(k, k);
        const double green = square > 0 && ekl_is_carried(sqrt(square)) ? 1 / square : 0;
        const ekl_complex pressure = ekl_scaled(green, ekl_along(k, force, i));
        EKL_EACH_AXIS (axis)
            job.flow[axis][i] = ekl_scaled(green, ekl_plus(force[axis][i], -k.at[axis], pressure));
    }
}

void ekl_mesh_flow_of(const ekl_mesh *mesh, ekl_complex *const *flow) {
    ekl_mesh_sweep(mesh, flow_row, &(creeping){mesh, flow});
}

/* ---- Gains ---- */

typedef struct {
    const ekl_mesh *mesh;
    ekl_gain gain;
    double *transforms[3]; /* the window's, to its power */
    double *factors;
} tabulation;

static void tabulate_row(const void *context, ekl_mode_row row) {
    const tabulation *job = context;
    const double across = job->transforms[0][row.x] * job->transforms[1][row.y];
    double *factors = job->factors + row.first;
    for (int64_t z = 0; 2 * z <= row.count; z++) {
        const double k = ekl_norm(ekl_wave_vector(job->mesh, row, z));
        factors[z] = factors[z ? row.count - z : 0] =
            k > 0 && ekl_is_carried(k)
                ? job->gain.function(job->gain.context, k) / (across * job->transforms[2][z])
                : 0;
    }
}

ekl_status ekl_mesh_tabulate(const ekl_mesh *mesh, ekl_gain gain, double **factors) {
    const int64_t *shape = mesh->grid->shape;
    double *transforms = NULL;
    EKL_RESERVE(*factors, mesh->spectral.length, WHAT);
    EKL_ALLOCATE(transforms, shape[0] + shape[1] + shape[2], WHAT);
    const tabulation job = {mesh,
                            gain,
                            {transforms, transforms + shape[0], transforms + shape[0] + shape[1]},
                            *factors};
    EKL_EACH_AXIS (axis)
        for (int64_t mode = 0; mode < shape[axis]; mode++)
            job.transforms[axis][mode] =
                pow(ekl_kaiser_transform(gain.window->width, gain.window->shape,
                                         mesh->wave_numbers[axis][mode]),
                    gain.power);
    ekl_mesh_sweep(mesh, tabulate_row, &job);
    ekl_free(transforms);
    return EKL_OK;
}
