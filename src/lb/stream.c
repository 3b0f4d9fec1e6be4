/* After streaming, population q fills the block shifted by c_q. Each axis in turn supplies the
 * layer that is missing on the entry side. Two such layers share an edge, which the later one gets
 * right. Their order does not matter, except that an open face has to come first: it needs the
 * density of the cell that sent a population, which is known only within the block. */
#include "lb/stream.h"

static bool has_open_face(const ekl_fluid *fluid, int axis) {
    const ekl_fluid_face *pair = &fluid->faces[2 * (size_t)axis];
    return pair[0].kind == EKL_FLUID_OPEN || pair[1].kind == EKL_FLUID_OPEN;
}

bool ekl_rows_wrap_themselves(const ekl_fluid *fluid) {
    return ekl_wraps_itself(fluid->grid, 2) && !has_open_face(fluid, 0) && !has_open_face(fluid, 1);
}

static int mirrored(int q, int axis) {
    int image = 1;
    while (ekl_c[image][axis] != -ekl_c[q][axis] ||
           ekl_c[image][(axis + 1) % 3] != ekl_c[q][(axis + 1) % 3] ||
           ekl_c[image][(axis + 2) % 3] != ekl_c[q][(axis + 2) % 3])
        image++;
    return image;
}

static double density_sent_by(const ekl_fluid *fluid, const int64_t at[3]) {
    const int64_t cell = ekl_grid_index(fluid->grid, at[0], at[1], at[2]);
    double density = 0;
    for (int q = 0; q < EKL_Q; q++)
        density += ekl_population(fluid, q, cell + ekl_grid_step(fluid->grid, ekl_c[q]));
    return density;
}

static int entry_face(int q, int axis) {
    return 2 * axis + (ekl_c[q][axis] < 0);
}

/* It reaches into the halo on the sides where the population leaves. */
static ekl_box entry_layer(const ekl_grid *grid, int q, int axis) {
    ekl_box layer;
    EKL_EACH_AXIS (other) {
        layer.low[other] = -(ekl_c[q][other] < 0);
        layer.high[other] = grid->size[other] + (ekl_c[q][other] > 0);
    }
    layer.low[axis] = ekl_c[q][axis] < 0 ? grid->size[axis] - 1 : 0;
    layer.high[axis] = layer.low[axis] + 1;
    return layer;
}

/* The same cells, moved along an axis into the halo where the population leaves. */
static ekl_box at_exit(const ekl_grid *grid, int q, int axis, ekl_box box) {
    box.low[axis] = ekl_c[q][axis] < 0 ? -1 : grid->size[axis];
    box.high[axis] = box.low[axis] + 1;
    return box;
}

static bool enters_by(const ekl_fluid *fluid, int q, int axis, ekl_fluid_face_kind kind) {
    const int face = entry_face(q, axis);
    return ekl_c[q][axis] && fluid->faces[face].kind == kind && ekl_grid_ends_at(fluid->grid, face);
}

/* The cell beyond an open face sends what its neighbour inside has sent, but at the density that
 * puts the face's own half-way between the two. That is exact for a developed flow. */
static void enter_open_face(const ekl_fluid *fluid, int face, int q, ekl_box layer) {
    const ekl_grid *grid = fluid->grid;
    const ekl_reals f = fluid->population[q];
    int64_t at[3], sender[3];
    for (at[0] = layer.low[0]; at[0] < layer.high[0]; at[0]++)
        for (at[1] = layer.low[1]; at[1] < layer.high[1]; at[1]++)
            for (at[2] = layer.low[2]; at[2] < layer.high[2]; at[2]++) {
                EKL_EACH_AXIS (axis) {
                    const int64_t from = at[axis] - ekl_c[q][axis];
                    sender[axis] = from < 0 ? 0 : from < grid->size[axis] ? from : from - 1;
                }
                const int64_t i = ekl_grid_index(grid, at[0], at[1], at[2]);
                const double gap = fluid->faces[face].density - density_sent_by(fluid, sender);
                const double inside = ekl_real_at(f, i + ekl_inward(grid, face));
                ekl_set_real(f, i, inside + 2 * ekl_weight(q) * gap);
            }
}

/* Without the edge that another block, or a periodic image, supplies. */
static ekl_box open_layer(const ekl_grid *grid, int q, int axis) {
    ekl_box layer = entry_layer(grid, q, axis);
    EKL_EACH_AXIS (other)
        if (!ekl_grid_ends_at(grid, entry_face(q, other))) {
            layer.low[other] += ekl_c[q][other] > 0;
            layer.high[other] -= ekl_c[q][other] < 0;
        }
    return layer;
}

static void enter_if_open(const ekl_fluid *fluid, int q, int axis) {
    if (enters_by(fluid, q, axis, EKL_FLUID_OPEN))
        enter_open_face(fluid, entry_face(q, axis), q, open_layer(fluid->grid, q, axis));
}

static void wrap_or_mirror(const ekl_fluid *fluid, int q, int axis) {
    const ekl_grid *grid = fluid->grid;
    const ekl_box layer = entry_layer(grid, q, axis);
    const int64_t inward = ekl_inward(grid, entry_face(q, axis));
    const ekl_reals f = fluid->population[q];
    if (enters_by(fluid, q, axis, EKL_FLUID_FREE_SLIP))
        ekl_box_copy(grid, layer, f, fluid->population[mirrored(q, axis)], -inward);
    else if (ekl_wraps_itself(grid, axis))
        ekl_box_copy(grid, layer, f, f, grid->size[axis] * inward);
}

static void enter_axis(const ekl_fluid *fluid, int axis,
                       void (*enter)(const ekl_fluid *fluid, int q, int axis)) {
    const int64_t layer = fluid->grid->size[(axis + 1) % 3] * fluid->grid->size[(axis + 2) % 3];
    (void)layer;
    EKL_OMP(parallel for schedule(static, 2) num_threads(ekl_threads_for(fluid->grid, 4 * layer)))
    for (int q = 1; q < EKL_Q; q++)
        if (ekl_c[q][axis])
            enter(fluid, q, axis);
}

void ekl_stream_through_faces(const ekl_fluid *fluid) {
    for (int axis = 2; axis >= 0; axis--)
        if (has_open_face(fluid, axis))
            enter_axis(fluid, axis, enter_if_open);
    for (int axis = ekl_rows_wrap_themselves(fluid) ? 1 : 2; axis >= 0; axis--)
        enter_axis(fluid, axis, wrap_or_mirror);
}

/* What comes in through an open face next to a cut, and leaves the block at once. */
static void enter_open_edge(const ekl_fluid *fluid, int q, int cut_axis) {
    const ekl_grid *grid = fluid->grid;
    EKL_EACH_AXIS (axis)
        if (axis != cut_axis && enters_by(fluid, q, axis, EKL_FLUID_OPEN))
            enter_open_face(fluid, entry_face(q, axis), q,
                            at_exit(grid, q, cut_axis, entry_layer(grid, q, axis)));
}

ekl_passage ekl_passage_start(const ekl_fluid *fluid, int axis) {
    ekl_passage passage;
    ekl_crossing *next = passage.crossings;
    EKL_EACH_LINK (q) {
        if (!ekl_c[q][axis])
            continue;
        enter_open_edge(fluid, q, axis);
        const ekl_box layer = entry_layer(fluid->grid, q, axis);
        const ekl_reals f = fluid->population[q];
        *next++ = (ekl_crossing){f.values, (size_t)ekl_real_bytes(f), entry_face(q, axis) ^ 1,
                                 at_exit(fluid->grid, q, axis, layer), layer};
    }
    ekl_crossings_start(fluid->grid, passage.crossings, EKL_LINKS_ALONG_AXIS);
    return passage;
}

void ekl_passage_finish(const ekl_fluid *fluid, const ekl_passage *passage) {
    ekl_crossings_finish(fluid->grid, passage->crossings, EKL_LINKS_ALONG_AXIS);
}
