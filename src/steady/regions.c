/* Each block numbers its own pieces of fluid. Pieces that meet at a seam, or round a periodic box,
 * then pass on the lower of their numbers until nothing changes. */
#include "steady/regions.h"

#include "grid/comm.h"
#include "grid/halo.h"

enum { NO_FLUID = -1, UNSEEN = -2 };

/* The stack has room for every cell, and holds their indices. */
static void flood(const ekl_regions *regions, int64_t seed, int32_t piece, double *stack) {
    size_t top = 0;
    regions->number[seed] = piece;
    stack[top++] = (double)seed;
    while (top > 0) {
        const int64_t cell = (int64_t)stack[--top];
        for (int face = 0; face < EKL_FACE_COUNT; face++) {
            const int64_t beside = cell + ekl_inward(regions->grid, face);
            if (regions->number[beside] == UNSEEN) {
                regions->number[beside] = piece;
                stack[top++] = (double)beside;
            }
        }
    }
}

static int32_t number_pieces(const ekl_regions *regions, double *stack) {
    const ekl_grid *grid = regions->grid;
    for (int64_t i = 0; i < grid->length; i++)
        regions->number[i] = NO_FLUID;
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        regions->number[i] = regions->fraction[i] > 0 ? UNSEEN : NO_FLUID;
    int32_t pieces = 0;
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        if (regions->number[i] == UNSEEN && pieces < INT32_MAX)
            flood(regions, i, pieces++, stack);
    return pieces;
}

/* Returns whether any piece on any rank has taken a lower number. */
static bool pass_on(const ekl_regions *regions, double *lowest, double *field) {
    const ekl_grid *grid = regions->grid;
    const int32_t *piece = regions->number;
    for (int64_t i = 0; i < grid->length; i++)
        field[i] = piece[i] >= 0 ? lowest[piece[i]] : INFINITY;
    ekl_halo_exchange(grid, field);
    bool has_changed = false;
    for (int face = 0; face < EKL_FACE_COUNT; face++)
        EKL_EACH_INDEX (i, grid, ekl_halo_layer(grid, face)) {
            const int32_t inside = piece[i + ekl_inward(grid, face)];
            if (inside >= 0 && field[i] < lowest[inside]) {
                lowest[inside] = field[i];
                has_changed = true;
            }
        }
    return ekl_comm_any(grid->comm, has_changed);
}

ekl_status ekl_regions_find(ekl_regions *regions, double *scratch) {
    const ekl_grid *grid = regions->grid;
    const char *what = "the regions of the fluid";
    EKL_ALLOCATE(regions->number, grid->length, what);
    const int32_t pieces = number_pieces(regions, scratch);
    const uint64_t first = ekl_comm_count_before(grid->comm, (uint64_t)pieces);
    regions->count = (size_t)ekl_comm_sum(grid->comm, pieces);
    if (regions->count >= INT32_MAX)
        return EKL_FAIL(EKL_ERROR_UNSUPPORTED,
                        "the fluid falls into %zu or more separate pockets; fill the closed ones",
                        regions->count);
    double *lowest;
    EKL_ALLOCATE(lowest, pieces, what);
    for (int32_t i = 0; i < pieces; i++)
        lowest[i] = (double)first + i;
    while (pass_on(regions, lowest, scratch))
        continue;
    EKL_EACH_INDEX (i, grid, ekl_whole_block(grid))
        if (regions->number[i] >= 0)
            regions->number[i] = (int32_t)lowest[regions->number[i]];
    ekl_free(lowest);
    return EKL_OK;
}

/* Cells of one region are summed in short runs, which keeps the round-off low. */
void ekl_regions_integrate_block(const ekl_regions *regions, const double *field, double *sums) {
    enum { LONGEST_RUN = 512 };
    for (size_t i = 0; i < regions->count; i++)
        sums[i] = 0;
    int32_t current = 0, length = 0;
    double sum = 0;
    EKL_EACH_INDEX (i, regions->grid, ekl_whole_block(regions->grid)) {
        const int32_t number = regions->number[i];
        if (number < 0)
            continue;
        if (number != current || ++length == LONGEST_RUN) {
            sums[current] += sum;
            current = number, length = 0, sum = 0;
        }
        sum += regions->fraction[i] * (field ? field[i] : 1);
    }
    if (regions->count)
        sums[current] += sum;
}

void ekl_regions_integrate(const ekl_regions *regions, const double *field, double *sums) {
    ekl_regions_integrate_block(regions, field, sums);
    ekl_comm_reduce(regions->grid->comm, sums, regions->count, NULL, 0);
}
