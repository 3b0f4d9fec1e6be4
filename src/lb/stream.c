/* After streaming, population q fills the block shifted by c_q. Each axis in turn supplies the
 * layer that is missing on the entry side, which also serves the edges. */
#include "lb/stream.h"

#include "grid/halo.h"

static bool has_open_face(const ekl_fluid *fluid, int axis) {
    const ekl_fluid_face *pair = &fluid->faces[2 * (size_t)axis];
    return pair[0].kind == EKL_FLUID_OPEN || pair[1].kind == EKL_FLUID_OPEN;
}

bool ekl_rows_wrap_themselves(const ekl_fluid *fluid) {
    return fluid->grid->periodic[2] && !has_open_face(fluid, 0) && !has_open_face(fluid, 1);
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
        density += fluid->population[q][cell + ekl_grid_step(fluid->grid, ekl_c[q])];
    return density;
}

/* The cell beyond an open face sends what its neighbour inside has sent, but at the density that
 * puts the face's own half-way between the two. That is exact for a developed flow. */
static void enter_open_face(const ekl_fluid *fluid, int face, int q, ekl_box layer) {
    const ekl_grid *grid = fluid->grid;
    double *f = fluid->population[q];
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
                f[i] = f[i + ekl_inward(grid, face)] + 2 * ekl_weight(q) * gap;
            }
}

static void enter(const ekl_fluid *fluid, int axis, int q, ekl_box *filled) {
    const ekl_grid *grid = fluid->grid;
    const int face = 2 * axis + (ekl_c[q][axis] < 0);
    ekl_box layer = *filled;
    layer.low[axis] = face % 2 ? grid->size[axis] - 1 : 0;
    layer.high[axis] = layer.low[axis] + 1;
    filled->low[axis] = 0;
    filled->high[axis] = grid->size[axis];

    double *f = fluid->population[q];
    const int64_t inward = ekl_inward(grid, face);
    const ekl_fluid_face_kind kind = fluid->faces[face].kind;
    if (kind == EKL_FLUID_PERIODIC && !(axis == 2 && ekl_rows_wrap_themselves(fluid)))
        ekl_box_copy(grid, layer, f, f, grid->size[axis] * inward);
    else if (kind == EKL_FLUID_FREE_SLIP)
        ekl_box_copy(grid, layer, f, fluid->population[mirrored(q, axis)], -inward);
    else if (kind == EKL_FLUID_OPEN)
        enter_open_face(fluid, face, q, layer);
}

static void enter_axis(const ekl_fluid *fluid, int axis, ekl_box filled[EKL_Q]) {
    const int64_t layer = fluid->grid->size[(axis + 1) % 3] * fluid->grid->size[(axis + 2) % 3];
    (void)layer;
    EKL_OMP(parallel for schedule(static, 2) num_threads(ekl_threads_for(fluid->grid, 4 * layer)))
    for (int q = 1; q < EKL_Q; q++)
        if (ekl_c[q][axis])
            enter(fluid, axis, q, &filled[q]);
}

void ekl_stream_through_faces(const ekl_fluid *fluid) {
    ekl_box filled[EKL_Q];
    EKL_EACH_LINK (q)
        EKL_EACH_AXIS (axis) {
            filled[q].low[axis] = ekl_c[q][axis];
            filled[q].high[axis] = ekl_c[q][axis] + fluid->grid->size[axis];
        }
    /* Open faces go first: they need the density of the cell that sent a population, which is
     * known only while nothing has been wrapped or mirrored. */
    for (int axis = 2; axis >= 0; axis--)
        if (has_open_face(fluid, axis))
            enter_axis(fluid, axis, filled);
    for (int axis = 2; axis >= 0; axis--)
        if (!has_open_face(fluid, axis))
            enter_axis(fluid, axis, filled);
}
