#include "core/simd.h"
#include "ggem/local_kernels.h"

enum { AHEAD = 48 }; /* couplings, which stream from memory */

typedef struct {
    const ekl_split *split;
    const double *radii, *shares;
    ekl_blend own;
    ekl_coupling *next;
} builder;

EKL_INLINE ekl_blend blend_of(const builder *job, size_t bead) {
    return (ekl_blend){job->radii[bead], job->shares + bead * job->split->size_count};
}

/* Only notes the pair, with its distance as `identity`: short loops let the processor work on
 * several at once. */
EKL_INLINE void note(void *context, size_t partner, ekl_vec3 offset, double distance) {
    builder *job = context;
    *job->next++ = (ekl_coupling){offset, distance, (uint32_t)partner, 0};
}

EKL_INLINE void couple(const builder *job, ekl_coupling *pair) {
    const ekl_radial block =
        ekl_split_local(job->split, job->own, blend_of(job, pair->partner), pair->identity);
    pair->along = ekl_scale(sqrt(fabs(block.dyad)), pair->along);
    pair->identity = block.identity;
    pair->sign = copysignf(1, (float)block.dyad);
}

void EKL_KERNEL(ekl_build_local_rows)(const ekl_local_mobility *local, const ekl_split *split,
                                      const ekl_beads *beads, const double *shares, size_t begin,
                                      size_t end) {
    const double cutoff = split->tuning.cutoff;
    builder job = {split, beads->radii, shares,
                   .next = local->couplings + local->rows[begin].begin};
    for (size_t i = begin; i < end; i++) {
        ekl_local_row *row = &local->rows[i];
        job.own = blend_of(&job, i);
        row->own = ekl_split_local(split, job.own, job.own, 0).identity;
        row->begin = (size_t)(job.next - local->couplings);
        ekl_visit_neighbours(beads, i, cutoff, note, &job);
        row->end = (size_t)(job.next - local->couplings);
        for (size_t n = row->begin; n < row->end; n++)
            couple(&job, &local->couplings[n]);
    }
}

void EKL_KERNEL(ekl_multiply_local_rows)(const ekl_local_mobility *local, const ekl_vec3 *forces,
                                         bool adds, ekl_vec3 *velocities, size_t begin,
                                         size_t end) {
    for (size_t i = begin; i < end; i++) {
        const ekl_local_row row = local->rows[i];
        ekl_vec3 sum = ekl_scale(row.own, forces[i]);
        for (size_t n = row.begin; n < row.end; n++) {
            const ekl_coupling *block = &local->couplings[n];
            const ekl_vec3 force = forces[block->partner];
            __builtin_prefetch(block + AHEAD);
            ekl_accumulate(
                &sum, 1,
                ekl_add(ekl_scale(block->identity, force),
                        ekl_scale(block->sign * ekl_dot(block->along, force), block->along)));
        }
        velocities[i] = adds ? ekl_add(velocities[i], sum) : sum;
    }
}
