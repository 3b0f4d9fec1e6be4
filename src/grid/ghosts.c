#include "grid/ghosts.h"

#include "grid/blocks.h"

#include <string.h>

enum { OUT, IN };

/* All ranks send to the block at one shift along one axis, and receive from the opposite side. */
typedef struct ekl_ghost_trip {
    int axis, rank[2];
    size_t first[2], count[2]; /* in the list */
} trip;

/* ---- Which blocks a sphere reaches ---- */

typedef struct {
    int low, high;
} shifts;

/* Counts on through the periodic images of the box. */
static int place_along(const ekl_grid *grid, int axis, double position) {
    const double side = (double)grid->shape[axis], cell = floor(position);
    const double turns = grid->periodic[axis] ? fmin(fmax(floor(cell / side), -2), 2) : 0;
    const int64_t inside = (int64_t)fmin(fmax(cell - turns * side, 0), side - 1);
    return (int)turns * grid->blocks[axis] + ekl_place_of_cell(grid, axis, inside);
}

/* No two of them lead to the same block. */
static shifts reached_by(const ekl_ghosts *ghosts, const ekl_grid *grid, int axis, size_t i) {
    const double reach = ghosts->spheres[i].radius + ghosts->margin;
    const double side = (double)grid->shape[axis];
    const double start = (double)grid->offset[axis], size = (double)grid->size[axis];
    double centre = ghosts->spheres[i].centre.at[axis];
    if (grid->periodic[axis])
        centre -= side * round((centre - start - size / 2) / side);
    if (centre - reach >= start && centre + reach < start + size)
        return (shifts){0, 0};
    const int own = grid->place[axis], count = grid->blocks[axis];
    const shifts reached = {place_along(grid, axis, centre - reach) - own,
                            place_along(grid, axis, centre + reach) - own};
    if (reached.high - reached.low < count && reached.low > -count && reached.high < count)
        return reached;
    return (shifts){-(count - 1) / 2, count / 2};
}

static void find_farthest(const ekl_ghosts *ghosts, const ekl_grid *grid, double farthest[3]) {
    EKL_EACH_AXIS (axis) {
        farthest[axis] = 0;
        for (size_t i = 0; i < ghosts->owned && ekl_grid_is_split(grid, axis); i++) {
            const shifts reached = reached_by(ghosts, grid, axis, i);
            farthest[axis] = fmax(farthest[axis], fmax(-reached.low, reached.high));
        }
    }
    ekl_comm_reduce(grid->comm, NULL, 0, farthest, 3);
}

/* ---- Carrying items ---- */

typedef struct {
    char *first;
    size_t stride, bytes;
    int from; /* OUT spreads, and IN collects */
} cargo;

static char *item_of(const ekl_ghosts *ghosts, cargo load, size_t place_in_list) {
    return load.first + ghosts->listed[place_in_list] * load.stride;
}

static void unload(cargo load, char *item, const char *arrived) {
    if (load.from == OUT)
        memcpy(item, arrived, load.bytes);
    else
        for (size_t i = 0; i < load.bytes / sizeof(double); i++)
            ((double *)(void *)item)[i] += ((const double *)(const void *)arrived)[i];
}

/* The trips of one axis go at the same time. The buffer mirrors the list. */
static void carry_along(const ekl_ghosts *ghosts, int axis, cargo load, char *buffer) {
    const trip *const end = ghosts->trips + ghosts->trip_count;
    const int from = load.from, to = !from;
    for (const trip *each = ghosts->trips; each != end; each++) {
        if (each->axis != axis)
            continue;
        for (size_t i = each->first[from]; i < each->first[from] + each->count[from]; i++)
            memcpy(buffer + i * load.bytes, item_of(ghosts, load, i), load.bytes);
        ekl_comm_receive(ghosts->comm, each->rank[to], buffer + each->first[to] * load.bytes,
                         each->count[to] * load.bytes);
        ekl_comm_send(ghosts->comm, each->rank[from], buffer + each->first[from] * load.bytes,
                      each->count[from] * load.bytes);
    }
    if (!ekl_comm_wait(ghosts->comm))
        return;
    for (const trip *each = ghosts->trips; each != end; each++)
        for (size_t i = 0; each->axis == axis && i < each->count[to]; i++)
            unload(load, item_of(ghosts, load, each->first[to] + i),
                   buffer + (each->first[to] + i) * load.bytes);
}

static void carry(const ekl_ghosts *ghosts, int first_axis, int last_axis, cargo load) {
    char *buffer = ekl_comm_buffer(ghosts->comm, ghosts->listed_count * load.bytes);
    for (int axis = first_axis; buffer && axis <= last_axis; axis++)
        carry_along(ghosts, load.from == OUT ? axis : 2 - axis, load, buffer);
}

void ekl_ghosts_spread(const ekl_ghosts *ghosts, void *first, size_t stride, size_t bytes) {
    carry(ghosts, 0, 2, (cargo){first, stride, bytes, OUT});
}

void ekl_ghosts_collect(const ekl_ghosts *ghosts, double *first, size_t stride, size_t doubles) {
    carry(ghosts, 0, 2, (cargo){(char *)first, stride, doubles * sizeof *first, IN});
}

void ekl_ghosts_total(const ekl_ghosts *ghosts, double *first, size_t stride, size_t doubles) {
    ekl_ghosts_collect(ghosts, first, stride, doubles);
    ekl_ghosts_spread(ghosts, first, stride, doubles * sizeof *first);
}

/* ---- Planning ---- */

static ekl_status list(ekl_ghosts *ghosts, size_t item) {
    EKL_RESERVE(ghosts->listed, ghosts->listed_count + 1, "the list of ghost particles");
    ghosts->listed[ghosts->listed_count++] = item;
    return EKL_OK;
}

static ekl_status add_trip(ekl_ghosts *ghosts, const ekl_grid *grid, int axis, int shift) {
    EKL_RESERVE(ghosts->trips, ghosts->trip_count + 1, "the list of ghost particles");
    trip added = {.axis = axis,
                  .rank = {ekl_rank_beside(grid, axis, shift), ekl_rank_beside(grid, axis, -shift)},
                  .first[OUT] = ghosts->listed_count};
    for (size_t i = 0; i < ghosts->count; i++) {
        const shifts reached = reached_by(ghosts, grid, axis, i);
        if (reached.low <= shift && shift <= reached.high)
            EKL_TRY(list(ghosts, i));
    }
    added.count[OUT] = ghosts->listed_count - added.first[OUT];
    ghosts->trips[ghosts->trip_count++] = added;
    return EKL_OK;
}

static ekl_status expect_copies(ekl_ghosts *ghosts, size_t first_trip) {
    trip *const first = ghosts->trips + first_trip, *const end = ghosts->trips + ghosts->trip_count;
    for (trip *each = first; each != end; each++) {
        ekl_comm_receive(ghosts->comm, each->rank[IN], &each->count[IN], sizeof(size_t));
        ekl_comm_send(ghosts->comm, each->rank[OUT], &each->count[OUT], sizeof(size_t));
    }
    if (!ekl_comm_wait(ghosts->comm))
        return ekl_comm_agree(ghosts->comm, EKL_OK);
    for (trip *each = first; each != end; each++) {
        each->first[IN] = ghosts->listed_count;
        for (size_t i = 0; i < each->count[IN]; i++)
            EKL_TRY(list(ghosts, ghosts->count++));
    }
    EKL_RESERVE(ghosts->spheres, ghosts->count, "the ghost particles");
    return EKL_OK;
}

static ekl_status plan_axis(ekl_ghosts *ghosts, const ekl_grid *grid, int axis, int farthest) {
    const size_t first_trip = ghosts->trip_count;
    for (int shift = -farthest; shift <= farthest; shift++)
        if (shift != 0)
            EKL_TRY(add_trip(ghosts, grid, axis, shift));
    EKL_TRY(expect_copies(ghosts, first_trip));
    carry(ghosts, axis, axis,
          (cargo){(char *)ghosts->spheres, sizeof(ekl_sphere), sizeof(ekl_sphere), OUT});
    return ekl_comm_wait(ghosts->comm) ? EKL_OK : ekl_comm_agree(ghosts->comm, EKL_OK);
}

static void forget_copies(ekl_ghosts *ghosts) {
    ghosts->count = ghosts->owned;
    ghosts->trip_count = ghosts->listed_count = 0;
}

ekl_status ekl_ghosts_start(ekl_ghosts *ghosts, size_t owned) {
    EKL_RESERVE(ghosts->spheres, owned, "the particles' reaches");
    ghosts->owned = owned;
    forget_copies(ghosts);
    return EKL_OK;
}

ekl_status ekl_ghosts_plan(ekl_ghosts *ghosts, const ekl_grid *grid, double margin) {
    ghosts->margin = margin;
    ghosts->comm = grid->comm;
    forget_copies(ghosts);
    double farthest[3];
    find_farthest(ghosts, grid, farthest);
    ekl_status status = EKL_OK;
    for (int axis = 0; axis < 3 && status == EKL_OK; axis++)
        if (farthest[axis] > 0)
            status = plan_axis(ghosts, grid, axis, (int)farthest[axis]);
    if (status != EKL_OK)
        forget_copies(ghosts);
    return status;
}

void ekl_ghosts_renumber(ekl_ghosts *ghosts, const size_t *number) {
    for (size_t i = 0; i < ghosts->listed_count; i++)
        ghosts->listed[i] = number[ghosts->listed[i]];
}

double ekl_ghosts_each_array(const ekl_ghosts *ghosts, ekl_visitor *visit) {
    return visit(ghosts->spheres) + visit(ghosts->trips) + visit(ghosts->listed);
}

void ekl_ghosts_free(ekl_ghosts *ghosts) {
    ekl_ghosts_each_array(ghosts, ekl_release);
}
