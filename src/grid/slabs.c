#include "grid/slabs.h"

#include "grid/slabs_transpose.h"

static int64_t first_of(const ekl_grid *grid, int64_t total, int rank) {
    const int64_t first = rank * ekl_slab_share(grid, total);
    return first < total ? first : total;
}

static ekl_status tile_with_slabs(ekl_tiling *tiling, const ekl_grid *grid, int across) {
    int ranks[3] = {1, 1, 1};
    ranks[across] = ekl_comm_size(grid->comm);
    EKL_TRY(ekl_tiling_init(tiling, ranks, ranks));
    EKL_EACH_AXIS (axis)
        tiling->start[axis][ranks[axis]] = grid->shape[axis];
    for (int rank = 0; rank < ranks[across]; rank++)
        tiling->start[across][rank] = first_of(grid, grid->shape[across], rank);
    return EKL_OK;
}

static ekl_status plan_move(ekl_slabs *slabs, const ekl_grid *grid) {
    ekl_tiling blocks = {0}, planes = {0};
    ekl_status status = ekl_tiling_of_blocks(&blocks, grid);
    if (status == EKL_OK)
        status = tile_with_slabs(&planes, grid, slabs->layout.axis);
    if (status == EKL_OK)
        status = ekl_move_init(&slabs->from_blocks, &blocks, &planes, ekl_comm_rank(grid->comm));
    ekl_tiling_free(&blocks);
    ekl_tiling_free(&planes);
    return status;
}

static ekl_status share_out(ekl_slabs *slabs, const ekl_grid *grid, ekl_slab_layout layout) {
    const int rank = ekl_comm_rank(grid->comm);
    slabs->layout = layout;
    slabs->first_plane = first_of(grid, grid->shape[layout.axis], rank);
    slabs->planes = first_of(grid, grid->shape[layout.axis], rank + 1) - slabs->first_plane;
    slabs->first_piece = first_of(grid, layout.pieces, rank);
    slabs->pieces = first_of(grid, layout.pieces, rank + 1) - slabs->first_piece;
    return plan_move(slabs, grid);
}

ekl_status ekl_slabs_init_planes(ekl_slabs *slabs, const ekl_grid *grid, ekl_slab_layout layout) {
    EKL_TRY(share_out(slabs, grid, layout));
    EKL_ALLOCATE(slabs->as_planes, slabs->planes * layout.pieces * layout.piece_length,
                 "a transform");
    return EKL_OK;
}

ekl_status ekl_slabs_init(ekl_slabs *slabs, const ekl_grid *grid, ekl_slab_layout layout) {
    if (grid->comm) {
        EKL_TRY(share_out(slabs, grid, layout));
        return ekl_transposition_create(slabs, grid);
    }
    EKL_TRY(ekl_slabs_init_planes(slabs, grid, layout));
    slabs->as_lines = slabs->as_planes;
    return EKL_OK;
}

void ekl_slabs_free(ekl_slabs *slabs) {
    ekl_transposition_destroy(slabs->transposition);
    ekl_move_free(&slabs->from_blocks);
    if (slabs->as_lines != slabs->as_planes)
        ekl_free(slabs->as_lines);
    ekl_free(slabs->as_planes);
    *slabs = (ekl_slabs){0};
}

size_t ekl_slabs_bytes(const ekl_slabs *slabs) {
    return ekl_allocated_bytes(slabs->as_planes) * (slabs->transposition ? 2 : 1);
}

static ekl_view view_of_planes(const ekl_slabs *slabs) {
    const ekl_slab_layout *layout = &slabs->layout;
    ekl_view view = {slabs->as_planes, sizeof(double), {1, 1, 1}};
    view.stride[layout->axis == 0 ? 1 : 0] = layout->row_stride;
    view.stride[layout->axis] = layout->pieces * layout->piece_length;
    return view;
}

void ekl_slabs_gather(const ekl_slabs *slabs, const ekl_grid *grid, const double *field) {
    ekl_move_there(grid, &slabs->from_blocks, ekl_view_of(grid, field, sizeof *field),
                   view_of_planes(slabs));
}

void ekl_slabs_scatter(const ekl_slabs *slabs, const ekl_grid *grid, double *field) {
    ekl_move_back(grid, &slabs->from_blocks, ekl_view_of(grid, field, sizeof *field),
                  view_of_planes(slabs));
}

void ekl_slabs_to_lines(const ekl_slabs *slabs, const ekl_grid *grid) {
    if (slabs->transposition)
        ekl_transpose(slabs, grid, true);
}

void ekl_slabs_to_planes(const ekl_slabs *slabs, const ekl_grid *grid) {
    if (slabs->transposition)
        ekl_transpose(slabs, grid, false);
}
