#include "electrokinetics/stretch.h"

#include "core/simd.h"

EKL_INLINE ekl_simd amount_before(const ekl_solutes *all, const ekl_solute *solute, int64_t i) {
    return ekl_load(solute->concentration + i) * ekl_load(all->fluid_fraction + i);
}

void EKL_KERNEL(ekl_loss_row)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_solutes *all = context;
    ekl_simd loss = {0};
    EKL_EACH_SOLUTE (solute, all)
        for (int64_t i = row.first, left = row.count; left > 0; i += EKL_LANES, left -= EKL_LANES) {
            const ekl_simd before = amount_before(all, solute, i);
            const ekl_simd lost = ekl_first_lanes(before - ekl_load(solute->amount + i), left);
            loss = ekl_max(loss, lost / ekl_select(lost > 0, before, ekl_splat(1)));
        }
    tally->max[0] = ekl_max_lanes(loss, tally->max[0]);
}

void EKL_KERNEL(ekl_stretch_row)(const void *context, ekl_row row, ekl_tally *tally) {
    const ekl_solutes *all = context;
    const double span = all->span;
    (void)tally;
    for (int64_t i = row.first, left = row.count; left > 0; i += EKL_LANES, left -= EKL_LANES) {
        EKL_EACH_SOLUTE (solute, all) {
            const ekl_simd before = amount_before(all, solute, i);
            ekl_store(
                solute->amount + i,
                ekl_first_lanes(before + span * (ekl_load(solute->amount + i) - before), left));
        }
        EKL_EACH_AXIS (axis)
            ekl_store(all->flow[axis] + i, span * ekl_load(all->flow[axis] + i));
    }
}
