/* Vectors of floats, and a level's stencil on them. For *.simd.c files. */
#ifndef EKL_ELECTROSTATICS_MULTIGRID_LANES_H
#define EKL_ELECTROSTATICS_MULTIGRID_LANES_H

#include "core/simd.h"
#include "electrostatics/multigrid.h"

/* The padding of a row has room for eight. */
#define EKL_FLOATS (EKL_LANES == 2 ? 4 : 8)

typedef float ekl_floats __attribute__((vector_size(4 * EKL_FLOATS), aligned(4)));
typedef int32_t ekl_float_mask __attribute__((vector_size(4 * EKL_FLOATS), aligned(4)));

EKL_INLINE ekl_floats ekl_load_floats(const float *from) {
    return *(const ekl_floats *)from;
}

EKL_INLINE void ekl_store_floats(float *to, ekl_floats value) {
    *(ekl_floats *)to = value;
}

/* Zero where the mask is false, even in place of a NaN. */
EKL_INLINE ekl_floats ekl_where(ekl_float_mask mask, ekl_floats value) {
    return (ekl_floats)((ekl_float_mask)value & mask);
}

EKL_INLINE ekl_float_mask ekl_float_lane_numbers(void) {
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return *(const ekl_float_mask *)numbers;
}

/* Zeroes the lanes that stick out over the end of a row. */
EKL_INLINE ekl_floats ekl_first_floats(ekl_floats value, int64_t count) {
    return count >= EKL_FLOATS ? value
                               : ekl_where(ekl_float_lane_numbers() < (int32_t)count, value);
}

EKL_INLINE bool ekl_any_float(ekl_float_mask mask) {
    int32_t any = 0;
    for (int lane = 0; lane < EKL_FLOATS; lane++)
        any |= mask[lane];
    return any != 0;
}

typedef double ekl_wide_sum __attribute__((vector_size(4 * EKL_FLOATS)));

/* Adds the lanes in double precision. A sum of floats would depend, in its seventh digit, on where
 * the rows are cut. */
EKL_INLINE ekl_wide_sum ekl_widen(ekl_floats value) {
    typedef double all_lanes __attribute__((vector_size(8 * EKL_FLOATS)));
    const union {
        all_lanes whole;
        ekl_wide_sum half[2];
    } lanes = {__builtin_convertvector(value, all_lanes)};
    return lanes.half[0] + lanes.half[1];
}

EKL_INLINE double ekl_total(ekl_wide_sum sum) {
    double total = 0;
    for (int lane = 0; lane < EKL_FLOATS / 2; lane++)
        total += sum[lane];
    return total;
}

/* Two vectors of neighbouring cells, sorted by the parity of z. */
typedef struct {
    ekl_floats even, odd;
} ekl_float_pairs;

#if EKL_FLOATS == 4
#define EKL_EVERY_OTHER(from) from, 2 + (from), 4 + (from), 6 + (from)
#define EKL_EACH_TWICE 0, 0, 1, 1
#else
#define EKL_EVERY_OTHER(from)                                                                      \
    from, 2 + (from), 4 + (from), 6 + (from), 8 + (from), 10 + (from), 12 + (from), 14 + (from)
#define EKL_EACH_TWICE 0, 0, 1, 1, 2, 2, 3, 3
#endif

#ifdef __clang__
#define EKL_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define EKL_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (ekl_float_mask){__VA_ARGS__})
#endif

/* Cells from `count` on are beyond the row, and give zero. */
EKL_INLINE ekl_float_pairs ekl_pair_up(ekl_floats first, ekl_floats second, int64_t count) {
    const ekl_floats a = ekl_first_floats(first, count);
    const ekl_floats b = ekl_first_floats(second, count - EKL_FLOATS);
    return (ekl_float_pairs){EKL_SHUFFLE(a, b, EKL_EVERY_OTHER(0)),
                             EKL_SHUFFLE(a, b, EKL_EVERY_OTHER(1))};
}

/* A copy on the stack, which the compiler keeps in registers across stores. */
typedef struct {
    const float *conductance[3], *screening;
    int64_t stride[3];
    const bool *in_bulk;
    float bulk_conductance;
} ekl_stencil;

EKL_INLINE ekl_stencil ekl_stencil_of(const ekl_level *level) {
    return (ekl_stencil){{level->conductance[0], level->conductance[1], level->conductance[2]},
                         level->screening,
                         {level->grid.stride[0], level->grid.stride[1], 1},
                         level->in_bulk,
                         level->bulk_conductance};
}

EKL_INLINE bool ekl_in_bulk(const ekl_stencil *stencil, int64_t i) {
    return stencil->in_bulk[(uint64_t)i / EKL_BULK_RUN];
}

EKL_INLINE ekl_floats ekl_total_conductance(const ekl_stencil *stencil, int64_t i) {
    if (ekl_in_bulk(stencil, i))
        return 6 * stencil->bulk_conductance - (ekl_floats){0};
    ekl_floats sums[3];
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        const float *g = stencil->conductance[axis] + i;
        sums[axis] = ekl_load_floats(g) + ekl_load_floats(g - stencil->stride[axis]);
    }
    return sums[0] + sums[1] + sums[2];
}

/* The flux out of a cell. Differences come first, so that a smooth u loses no digits. The bulk's
 * conductance is a power of two, so both branches round alike, wherever the runs of cells begin. */
EKL_INLINE ekl_floats ekl_outflow(const ekl_stencil *stencil, const float *u, int64_t i) {
    const ekl_floats centre = ekl_load_floats(u + i);
    ekl_floats up[3], down[3];
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        up[axis] = centre - ekl_load_floats(u + i + stencil->stride[axis]);
        down[axis] = centre - ekl_load_floats(u + i - stencil->stride[axis]);
    }
    if (ekl_in_bulk(stencil, i))
        return stencil->bulk_conductance *
               ((up[0] + down[0]) + (up[1] + down[1]) + (up[2] + down[2]));
    EKL_UNROLL
    EKL_EACH_AXIS (axis) {
        const float *g = stencil->conductance[axis] + i;
        up[axis] =
            ekl_load_floats(g) * up[axis] + ekl_load_floats(g - stencil->stride[axis]) * down[axis];
    }
    return up[0] + up[1] + up[2];
}

EKL_INLINE ekl_floats ekl_apply_stencil(const ekl_stencil *stencil, const float *u, int64_t i) {
    const ekl_floats outflow = ekl_outflow(stencil, u, i);
    return ekl_load_floats(stencil->screening + i) * ekl_load_floats(u + i) + outflow;
}

/* How many cells of the level the coarse cell at `position` joins along an axis. */
EKL_INLINE int ekl_children(const ekl_level *level, int axis, int64_t position) {
    return 2 * position + 1 < level->grid.size[axis] ? 2 : 1;
}

#endif
