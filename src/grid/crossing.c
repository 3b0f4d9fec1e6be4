#include "grid/crossing.h"

#include "grid/blocks.h"

#include <string.h>

typedef enum { PACK, UNPACK, ADD } action;

static size_t bytes_of(const ekl_crossing *crossing) {
    size_t bytes = crossing->item_size;
    EKL_EACH_AXIS (axis)
        bytes *= (size_t)(crossing->sent.high[axis] - crossing->sent.low[axis]);
    return bytes;
}

static size_t total_bytes(const ekl_crossing *crossings, size_t count) {
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += bytes_of(&crossings[i]);
    return bytes;
}

static void add_row(void *sums, const void *terms, size_t count) {
    for (size_t i = 0; i < count; i++)
        ((double *)sums)[i] += ((const double *)terms)[i];
}

static void transfer(const ekl_grid *grid, const ekl_crossing *crossing, char *message,
                     action what) {
    const bool packs = what == PACK;
    const ekl_box box = packs ? crossing->sent : crossing->received;
    const size_t size = crossing->item_size, bytes = (size_t)(box.high[2] - box.low[2]) * size;
    for (int64_t x = box.low[0]; x < box.high[0]; x++)
        for (int64_t y = box.low[1]; y < box.high[1]; y++, message += bytes) {
            char *row = (char *)crossing->field + ekl_grid_index(grid, x, y, box.low[2]) * size;
            if (what == ADD)
                add_row(row, message, bytes / sizeof(double));
            else
                ekl_copy_row(packs ? message : row, packs ? row : message, bytes);
        }
}

/* The rank that gets what goes out through a face. */
static int rank_beyond(const ekl_grid *grid, int face) {
    return ekl_rank_beside(grid, face / 2, face % 2 ? 1 : -1);
}

/* Packs or unpacks the message of one face, if it has a rank at its other end. Returns its bytes.
 */
static size_t transfer_face(const ekl_grid *grid, const ekl_crossing *crossings, size_t count,
                            int face, char *message, action what) {
    const bool has_partner = rank_beyond(grid, what == PACK ? face : face ^ 1) >= 0;
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        if (crossings[i].face != face)
            continue;
        if (has_partner)
            transfer(grid, &crossings[i], message + bytes, what);
        bytes += bytes_of(&crossings[i]);
    }
    return bytes;
}

ekl_status ekl_crossings_reserve(const ekl_grid *grid, size_t bytes) {
    EKL_EACH_AXIS (axis) {
        const ekl_crossing layer = {.item_size = bytes, .sent = ekl_grid_layer(grid, axis, 0)};
        if (ekl_grid_is_split(grid, axis))
            (void)ekl_comm_buffer(grid->comm, 4 * bytes_of(&layer));
    }
    return ekl_comm_failure(grid->comm);
}

/* The buffer has the messages that go, and after them those that come. */
void ekl_crossings_start(const ekl_grid *grid, const ekl_crossing *crossings, size_t count) {
    const size_t total = total_bytes(crossings, count);
    char *message = ekl_comm_buffer(grid->comm, 2 * total);
    for (int face = 0; message && face < EKL_FACE_COUNT; face++) {
        const size_t bytes = transfer_face(grid, crossings, count, face, message, PACK);
        ekl_comm_receive(grid->comm, rank_beyond(grid, face ^ 1), message + total, bytes);
        ekl_comm_send(grid->comm, rank_beyond(grid, face), message, bytes);
        message += bytes;
    }
}

static void finish(const ekl_grid *grid, const ekl_crossing *crossings, size_t count, action what) {
    const size_t total = total_bytes(crossings, count);
    char *message = ekl_comm_wait(grid->comm) ? ekl_comm_buffer(grid->comm, 2 * total) : NULL;
    for (int face = 0; message && face < EKL_FACE_COUNT; face++)
        message += transfer_face(grid, crossings, count, face, message + total, what);
}

void ekl_crossings_finish(const ekl_grid *grid, const ekl_crossing *crossings, size_t count) {
    finish(grid, crossings, count, UNPACK);
}

void ekl_crossings_finish_adding(const ekl_grid *grid, const ekl_crossing *crossings,
                                 size_t count) {
    finish(grid, crossings, count, ADD);
}
