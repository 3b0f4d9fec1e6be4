#include "ggem/bead_charges.h"

#include "ggem/poisson.h"

/* It fades out towards the highest wave number. A sharp edge would make the concentrations ring,
 * and the aliases of the force on the cloud would carry the bead along. */
static double gaussian(const void *radius, double k) {
    const double xi = ekl_charge_xi(*(const double *)radius);
    return exp(-k * k / (4 * xi * xi) - pow(k / EKL_CHARGE_EDGE, 12));
}

static ekl_status place(ekl_bead_charges *charges) {
    const ekl_split *split = &charges->stokes->split;
    const ekl_beads *beads = charges->stokes->beads;
    if (charges->window.width == 0)
        charges->window = ekl_window_kaiser(EKL_CHARGE_WINDOW_WIDTH, 1.9 * EKL_CHARGE_WINDOW_WIDTH);
    for (int m = 0; m < split->size_count; m++) {
        const ekl_gain gain = {gaussian, &split->sizes[m], &charges->window, 1};
        if (charges->sizes[m] != split->sizes[m])
            EKL_TRY(ekl_mesh_tabulate(charges->mesh, gain, &charges->gains[m]));
        charges->sizes[m] = split->sizes[m];
    }
    EKL_RESERVE(charges->portions, beads->count, "the beads' charges");
    return ekl_spreading_place(&charges->spreading, beads->grid, &charges->window, beads->positions,
                               beads->count);
}

typedef struct {
    const ekl_complex *term;
    const double *gains;
    bool is_first;
    ekl_complex *sum;
} addition;

static void add_row(const void *context, ekl_mode_row row) {
    const addition job = *(const addition *)context;
    for (int64_t i = row.first; i < row.first + row.count; i++)
        job.sum[i] =
            ekl_plus(job.is_first ? (ekl_complex){0} : job.sum[i], job.gains[i], job.term[i]);
}

ekl_status ekl_bead_charges_spread(ekl_bead_charges *charges, const ekl_mesh *mesh,
                                   const ekl_stokes *stokes, double scale, ekl_complex *spectrum) {
    charges->mesh = mesh;
    charges->stokes = stokes;
    EKL_TRY(ekl_comm_agree(mesh->grid->comm, place(charges)));
    double *portions = (double *)charges->portions;
    for (int m = 0; m < stokes->split.size_count; m++) {
        for (size_t i = 0; i < stokes->beads->count; i++)
            portions[i] = scale * ekl_stokes_blend(stokes, i).shares[m] * stokes->beads->charges[i];
        ekl_spread(&charges->spreading, mesh->grid, portions, 1, mesh->fields);
        ekl_mesh_forward(mesh, 1);
        ekl_mesh_sweep(mesh, add_row,
                       &(addition){mesh->spectra[0], charges->gains[m], m == 0, spectrum});
    }
    return EKL_OK;
}

void ekl_bead_charges_add_field(const ekl_bead_charges *charges, const ekl_complex *potential,
                                double scale, ekl_vec3 *fields) {
    const ekl_mesh *mesh = charges->mesh;
    const ekl_stokes *stokes = charges->stokes;
    for (int m = 0; m < stokes->split.size_count; m++) {
        ekl_mesh_field_of(mesh, potential, charges->gains[m]);
        ekl_mesh_backward(mesh, 3);
        ekl_interpolate(&charges->spreading, mesh->grid, mesh->fields, 3,
                        (double *)charges->portions);
        ekl_ghosts_collect(stokes->beads->ghosts, (double *)charges->portions, sizeof(ekl_vec3), 3);
        for (size_t i = 0; i < stokes->beads->owned; i++)
            ekl_accumulate(&fields[i], scale * ekl_stokes_blend(stokes, i).shares[m],
                           charges->portions[i]);
    }
}

double ekl_bead_charges_each_array(const ekl_bead_charges *charges, ekl_visitor *visit) {
    double sum = ekl_spreading_each_array(&charges->spreading, visit) + visit(charges->portions);
    for (int m = 0; m < EKL_MAX_SIZES; m++)
        sum += visit(charges->gains[m]);
    return sum;
}
