#include "ggem/stokes.h"

/* No run could draw enough samples to see a smaller error in the noise. */
static const double FINEST_NOISE = 1e-5;

static bool has_local_part(const ekl_stokes *stokes) {
    return stokes->split.tuning.cutoff > 0;
}

ekl_status ekl_stokes_prepare(ekl_stokes *stokes, const ekl_mesh *mesh) {
    EKL_TRY(ekl_split_tabulate(&stokes->split));
    return ekl_periodic_stokes_prepare(&stokes->periodic, mesh, &stokes->split);
}

ekl_status ekl_stokes_place(ekl_stokes *stokes, const ekl_beads *beads) {
    const int sizes = stokes->split.size_count;
    stokes->beads = beads;
    EKL_RESERVE(stokes->shares, beads->count * sizes, "the beads' sizes");
    for (size_t i = 0; i < beads->count; i++)
        if (sizes == 1)
            stokes->shares[i] = 1;
        else
            ekl_split_blend(&stokes->split, beads->radii[i], stokes->shares + i * sizes);
    if (has_local_part(stokes))
        EKL_TRY(ekl_local_build(&stokes->local, &stokes->split, beads, stokes->shares));
    return ekl_periodic_stokes_place(&stokes->periodic, beads->positions, stokes->shares,
                                     beads->count);
}

static void multiply_locally(const void *context, double *vector, double *product) {
    const ekl_stokes *stokes = context;
    ekl_ghosts_spread(stokes->beads->ghosts, vector, sizeof(ekl_vec3), sizeof(ekl_vec3));
    ekl_local_apply(&stokes->local, stokes->beads, (ekl_vec3 *)vector, false, (ekl_vec3 *)product);
}

static ekl_status add_local_noise(ekl_stokes *stokes, const ekl_stokes_load *load,
                                  ekl_vec3 *velocities) {
    const ekl_beads *beads = stokes->beads;
    const ekl_split *split = &stokes->split;
    EKL_RESERVE(stokes->noise, beads->owned, "the Brownian displacements");
    EKL_OMP(parallel for schedule(static) num_threads(ekl_bead_threads(beads)))
    for (size_t i = 0; i < beads->owned; i++) {
        const ekl_random_key key = {load->key.seed, load->key.step, beads->ids[i],
                                    EKL_STREAM_THERMAL};
        stokes->noise[i] = ekl_vec_from(ekl_random_normal(key).at);
    }
    const ekl_linear_operator local = {multiply_locally, stokes, 3 * beads->owned,
                                       3 * beads->count};
    const double error =
        fmax(split->request.tolerance, FINEST_NOISE) * sqrt(ekl_split_unit_mobility(split));
    EKL_TRY(ekl_lanczos_root(&stokes->lanczos, beads->grid, &local, error, stokes->noise->at));
    for (size_t i = 0; i < beads->owned; i++)
        ekl_accumulate(&velocities[i], load->noise, stokes->noise[i]);
    return EKL_OK;
}

ekl_status ekl_stokes_solve(ekl_stokes *stokes, const ekl_stokes_load *load, ekl_vec3 *velocities) {
    EKL_TRY(ekl_periodic_stokes_solve(&stokes->periodic, load, velocities));
    ekl_ghosts_collect(stokes->beads->ghosts, (double *)velocities, sizeof *velocities, 3);
    if (!has_local_part(stokes))
        return EKL_OK;
    ekl_local_apply(&stokes->local, stokes->beads, load->forces, true, velocities);
    return load->noise > 0 ? add_local_noise(stokes, load, velocities) : EKL_OK;
}

double ekl_stokes_each_array(const ekl_stokes *stokes, ekl_visitor *visit) {
    return ekl_split_each_array(&stokes->split, visit) +
           ekl_periodic_stokes_each_array(&stokes->periodic, visit) +
           ekl_lanczos_each_array(&stokes->lanczos, visit) + visit(stokes->local.rows) +
           visit(stokes->local.couplings) + visit(stokes->local.sites) + visit(stokes->shares) +
           visit(stokes->noise);
}
