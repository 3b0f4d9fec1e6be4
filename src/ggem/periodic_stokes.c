#include "ggem/periodic_stokes.h"

static const char WHAT[] = "the Stokes solver";

/* ---- The factors of the modes ---- */

typedef struct {
    const ekl_split *split;
    double radius;
    bool is_filtered;
} sized;

static double gain_of(const void *context, double k) {
    const sized *bead = context;
    return ekl_form_factor(bead->split->request.kernel, bead->radius, k) *
           sqrt(ekl_split_filter(bead->split, k)) / k;
}

static double average_of(const void *context, double k) {
    const sized *bead = context;
    return ekl_fluid_form_factor(bead->split->request.kernel, bead->radius, k);
}

static double flow_of(const void *context, double k) {
    const sized *bead = context;
    return average_of(bead, k) * (bead->is_filtered ? ekl_split_filter(bead->split, k) : 1) /
           (k * k);
}

static ekl_status tabulate_sizes(const ekl_periodic_stokes *stokes,
                                 double (*function)(const void *, double), double **factors) {
    for (int m = 0; m < stokes->split->size_count; m++) {
        const sized bead = {.split = stokes->split, .radius = stokes->split->sizes[m]};
        EKL_TRY(ekl_mesh_tabulate(stokes->mesh, (ekl_gain){function, &bead, &stokes->window, 1},
                                  &factors[m]));
    }
    return EKL_OK;
}

ekl_status ekl_periodic_stokes_prepare(ekl_periodic_stokes *stokes, const ekl_mesh *mesh,
                                       const ekl_split *split) {
    stokes->mesh = mesh;
    stokes->split = split;
    stokes->window = ekl_window_kaiser(split->tuning.width, split->tuning.shape);
    stokes->has_averages = false;
    for (int c = 0; c < 3 && split->size_count > 1; c++)
        EKL_RESERVE(stokes->sums[c], mesh->spectral.length, WHAT);
    return tabulate_sizes(stokes, gain_of, stokes->gains);
}

double ekl_periodic_stokes_each_array(const ekl_periodic_stokes *stokes, ekl_visitor *visit) {
    double sum = ekl_spreading_each_array(&stokes->spreading, visit) + visit(stokes->portions);
    for (int m = 0; m < EKL_MAX_SIZES; m++)
        sum += visit(stokes->gains[m]) + visit(stokes->averages[m]);
    EKL_EACH_AXIS (c)
        sum += visit(stokes->sums[c]);
    return sum;
}

ekl_status ekl_periodic_stokes_place(ekl_periodic_stokes *stokes, const ekl_vec3 *positions,
                                     const double *shares, size_t count) {
    stokes->shares = shares;
    if (stokes->split->size_count > 1)
        EKL_RESERVE(stokes->portions, count, WHAT);
    return ekl_spreading_place(&stokes->spreading, stokes->mesh->grid, &stokes->window, positions,
                               count);
}

/* ---- In Fourier space ---- */

typedef struct {
    ekl_vec3 re, im;
} mode;

static inline mode read_mode(ekl_complex *const *spectra, int64_t i) {
    return (mode){ekl_vec(spectra[0][i].re, spectra[1][i].re, spectra[2][i].re),
                  ekl_vec(spectra[0][i].im, spectra[1][i].im, spectra[2][i].im)};
}

static inline void write_mode(ekl_complex *const *spectra, int64_t i, mode value) {
    EKL_EACH_AXIS (c)
        spectra[c][i] = (ekl_complex){value.re.at[c], value.im.at[c]};
}

static inline mode add_mode(mode sum, double factor, mode term) {
    ekl_accumulate(&sum.re, factor, term.re);
    ekl_accumulate(&sum.im, factor, term.im);
    return sum;
}

static inline mode scale_mode(double factor, mode value) {
    return (mode){ekl_scale(factor, value.re), ekl_scale(factor, value.im)};
}

static inline mode project(mode value, ekl_vec3 k) {
    const double inverse = 1 / ekl_dot(k, k);
    ekl_accumulate(&value.re, -inverse * ekl_dot(k, value.re), k);
    ekl_accumulate(&value.im, -inverse * ekl_dot(k, value.im), k);
    return value;
}

/* Two polarisations across k, each with real and imaginary parts of unit variance. Where the sheet
 * holds both k and -k, they share a draw, so that the field is real. */
static mode draw_mode(const ekl_mesh *mesh, ekl_random_key key, ekl_mode_row row, int64_t z) {
    const int64_t *n = mesh->grid->shape;
    const int64_t own = row.x * n[2] + z;
    const int64_t mirror = row.y ? own : (n[0] - row.x) % n[0] * n[2] + (n[2] - z) % n[2];
    const double sign = mirror < own ? -1 : 1;
    key.id = row.y * n[0] * n[2] + (mirror < own ? mirror : own);
    key.stream = EKL_STREAM_OTHER;
    const ekl_draw draw = ekl_random_normal(key);
    const ekl_vec3 k = ekl_scale(sign, ekl_wave_vector(mesh, row, z));
    const double across = k.x * k.x + k.y * k.y;
    const ekl_vec3 first =
        across > 0 ? ekl_scale(1 / sqrt(across), ekl_vec(-k.y, k.x, 0)) : ekl_vec(1, 0, 0);
    const ekl_vec3 second = ekl_scale(1 / ekl_norm(k), ekl_cross(k, first));
    return add_mode((mode){ekl_scale(draw.at[0], first), ekl_scale(sign * draw.at[1], first)}, 1,
                    (mode){ekl_scale(draw.at[2], second), ekl_scale(sign * draw.at[3], second)});
}

/* One sweep over the modes. With one size it does all of these at once. */
typedef struct {
    const ekl_periodic_stokes *stokes;
    const ekl_stokes_load *load;
    const double *in;  /* NULL, or the factors with which the mesh's spectra join the sums */
    bool is_first;     /* the sums hold nothing yet */
    bool is_last;      /* they are complete, and are projected and get their noise */
    const double *out; /* NULL, or the factors with which they go back to the mesh */
    const double *averages;
} pass;

static void sweep_row(const void *context, ekl_mode_row row) {
    const pass job = *(const pass *)context;
    const ekl_mesh *mesh = job.stokes->mesh;
    const bool keeps_sums = job.stokes->split->size_count > 1;
    const double noise = job.load->noise / sqrt(2 * (double)ekl_grid_cells(mesh->grid));
    for (int64_t z = 0, i = row.first; z < row.count; z++, i++) {
        mode sum = job.is_first ? (mode){0} : read_mode(job.stokes->sums, i);
        const ekl_vec3 k = ekl_wave_vector(mesh, row, z);
        const double square = ekl_dot(k, k);
        if (square > 0 && square < EKL_PI * EKL_PI) {
            if (job.in)
                sum = add_mode(sum, job.in[i], read_mode(mesh->spectra, i));
            if (job.is_last)
                sum = project(sum, k);
            if (job.is_last && noise > 0)
                sum = add_mode(sum, noise, draw_mode(mesh, job.load->key, row, z));
        }
        if (job.in && keeps_sums)
            write_mode(job.stokes->sums, i, sum);
        if (!job.is_last && !job.out)
            continue;
        if (job.out)
            sum = scale_mode(job.out[i], sum);
        if (job.averages)
            sum = add_mode(sum, job.averages[i], read_mode(job.load->flow, i));
        write_mode(mesh->spectra, i, sum);
    }
}

static void sweep_modes(pass job) {
    ekl_mesh_sweep(job.stokes->mesh, sweep_row, &job);
}

/* ---- Between the beads and the mesh's spectra, one size at a time ---- */

static void transform_forces(const ekl_periodic_stokes *stokes, int size, const ekl_vec3 *forces) {
    const int sizes = stokes->split->size_count;
    for (size_t i = 0; i < stokes->spreading.count && sizes > 1; i++)
        stokes->portions[i] = ekl_scale(stokes->shares[i * sizes + size], forces[i]);
    ekl_spread(&stokes->spreading, stokes->mesh->grid,
               (const double *)(sizes > 1 ? stokes->portions : forces), 3, stokes->mesh->fields);
    if (stokes->reflector.walls)
        stokes->reflector.absorb(stokes->reflector.walls, size);
    ekl_mesh_forward(stokes->mesh, 3);
}

static void read_velocities(const ekl_periodic_stokes *stokes, int size, ekl_vec3 *velocities) {
    const int sizes = stokes->split->size_count;
    ekl_mesh_backward(stokes->mesh, 3);
    if (stokes->reflector.walls)
        stokes->reflector.emit(stokes->reflector.walls, size);
    ekl_interpolate(&stokes->spreading, stokes->mesh->grid, stokes->mesh->fields, 3,
                    (double *)(sizes > 1 ? stokes->portions : velocities));
    for (size_t i = 0; i < stokes->spreading.count && sizes > 1; i++)
        velocities[i] = ekl_add(size == sizes - 1 ? (ekl_vec3){0} : velocities[i],
                                ekl_scale(stokes->shares[i * sizes + size], stokes->portions[i]));
}

ekl_status ekl_periodic_stokes_solve(ekl_periodic_stokes *stokes, const ekl_stokes_load *load,
                                     ekl_vec3 *velocities) {
    if (load->flow && !stokes->has_averages)
        EKL_TRY(tabulate_sizes(stokes, average_of, stokes->averages));
    stokes->has_averages |= load->flow != NULL;
    EKL_AGREE(stokes->mesh->grid->comm);
    const int last = stokes->split->size_count - 1;
    for (int m = 0; m < last; m++) {
        transform_forces(stokes, m, load->forces);
        sweep_modes((pass){stokes, load, .in = stokes->gains[m], .is_first = m == 0});
    }
    transform_forces(stokes, last, load->forces);
    for (int m = last; m >= 0; m--) {
        sweep_modes((pass){stokes, load, m == last ? stokes->gains[m] : NULL, last == 0, m == last,
                           stokes->gains[m], load->flow ? stokes->averages[m] : NULL});
        read_velocities(stokes, m, velocities);
    }
    return EKL_OK;
}

static ekl_status add_flow(const ekl_periodic_stokes *stokes, const ekl_vec3 *forces,
                           bool is_filtered, double **factors) {
    const int sizes = stokes->split->size_count;
    for (int m = 0; m < sizes; m++) {
        const sized bead = {stokes->split, stokes->split->sizes[m], is_filtered};
        EKL_TRY(ekl_mesh_tabulate(stokes->mesh, (ekl_gain){flow_of, &bead, &stokes->window, 1},
                                  factors));
        EKL_AGREE(stokes->mesh->grid->comm);
        transform_forces(stokes, m, forces);
        sweep_modes((pass){stokes, &(ekl_stokes_load){0}, .in = *factors, .is_first = m == 0,
                           .is_last = m == sizes - 1});
    }
    return EKL_OK;
}

ekl_status ekl_periodic_stokes_flow(ekl_periodic_stokes *stokes, const ekl_vec3 *forces,
                                    bool is_filtered) {
    double *factors = NULL;
    const ekl_status status = add_flow(stokes, forces, is_filtered, &factors);
    ekl_free(factors);
    return status;
}
