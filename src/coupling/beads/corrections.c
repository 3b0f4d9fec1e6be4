/* Where the mobility of two rigid spheres may be added to that of ggem. */
#include "coupling/beads/ggem.h"

static ekl_status refuse(const char *reason) {
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "pair_corrections %s, or turn them off", reason);
}

ekl_status ekl_ggem_tune_corrections(ekl_ggem *ggem, const ekl_lattice *lattice) {
    if (!ggem->options.pair_corrections)
        return EKL_OK;
    if (ggem->options.kernel != EKL_KERNEL_RPY)
        return refuse("are what rigid spheres add to the rpy kernel; use that kernel");
    if (ekl_is_bounded(lattice))
        return refuse("are those of unbounded fluid; use a periodic box without walls");
    if (lattice->species_count > 0)
        return refuse("leave out the flow that ions drive; use a debye_length in place of species");
    EKL_TRY(ekl_corrections_prepare(&ggem->corrections, &ggem->stokes.split.request));
    ggem->pairs.least_reach = fmax(ggem->pairs.least_reach, ggem->corrections.cutoff / 2);
    return EKL_OK;
}

ekl_status ekl_ggem_correct(const ekl_simulation *sim, const ekl_stokes_load *load, double unit) {
    const ekl_ggem *ggem = ekl_ggem_of(sim);
    if (!ggem->options.pair_corrections)
        return EKL_OK;
    if (load->noise > 0)
        return refuse("need not be positive definite, so no thermal noise goes with them; set "
                      "brownian to false");
    ekl_corrections_add(&ggem->corrections, &ggem->beads, load->forces, unit, ggem->velocities);
    return EKL_OK;
}
