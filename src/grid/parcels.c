#include "grid/parcels.h"

#include "grid/sweep.h"

static int64_t side(ekl_box box, int axis) {
    return box.high[axis] - box.low[axis];
}

static int64_t cells_in(ekl_box box) {
    return side(box, 0) * side(box, 1) * side(box, 2);
}

static ekl_view part_of(ekl_view view, ekl_box box) {
    EKL_EACH_AXIS (axis)
        view.corner =
            (char *)view.corner + box.low[axis] * view.stride[axis] * (int64_t)view.item_size;
    return view;
}

static ekl_view packed(char *message, size_t item_size, ekl_box box) {
    return (ekl_view){message, item_size, {side(box, 1) * side(box, 2), side(box, 2), 1}};
}

static inline void copy_plane(ekl_view to, ekl_view from, ekl_box box, int64_t x, int64_t size) {
    const int64_t count = side(box, 2);
    for (int64_t y = 0; y < side(box, 1); y++) {
        char *into = (char *)to.corner + (x * to.stride[0] + y * to.stride[1]) * size;
        const char *row = (char *)from.corner + (x * from.stride[0] + y * from.stride[1]) * size;
        if (count > 1 && to.stride[2] == 1 && from.stride[2] == 1)
            memcpy(into, row, (size_t)(count * size));
        else
            for (int64_t z = 0; z < count; z++)
                memcpy(into + z * to.stride[2] * size, row + z * from.stride[2] * size,
                       (size_t)size);
    }
}

/* As many cells as the box has, from corner to corner. */
static void copy(const ekl_grid *grid, ekl_view to, ekl_view from, ekl_box box) {
    (void)grid; /* without OpenMP */
    EKL_OMP(parallel for schedule(static) num_threads(ekl_threads_for(grid, cells_in(box))))
    for (int64_t x = 0; x < side(box, 0); x++)
        if (to.item_size == sizeof(float))
            copy_plane(to, from, box, x, sizeof(float));
        else
            copy_plane(to, from, box, x, sizeof(double));
}

/* Of its message: none for a parcel that stays on this rank. */
static size_t bytes_of(const ekl_grid *grid, const ekl_parcel *parcel, size_t item_size) {
    const bool travels = parcel->rank >= 0 && parcel->rank != ekl_comm_rank(grid->comm);
    return travels ? (size_t)cells_in(parcel->box) * item_size : 0;
}

/* It has the messages that come, and after them those that go. NULL if there are none. */
static char *buffer_for(const ekl_grid *grid, const ekl_delivery *delivery) {
    size_t bytes = 0;
    for (size_t i = 0; i < delivery->received.count; i++)
        bytes += bytes_of(grid, &delivery->received.at[i], delivery->to.item_size);
    for (size_t i = 0; i < delivery->sent.count; i++)
        bytes += bytes_of(grid, &delivery->sent.at[i], delivery->to.item_size);
    return bytes ? ekl_comm_buffer(grid->comm, bytes) : NULL;
}

static const ekl_box *own_box(const ekl_grid *grid, ekl_parcels parcels) {
    for (size_t i = 0; i < parcels.count; i++)
        if (parcels.at[i].rank == ekl_comm_rank(grid->comm))
            return &parcels.at[i].box;
    return NULL;
}

void ekl_delivery_start(const ekl_grid *grid, const ekl_delivery *delivery) {
    const size_t size = delivery->to.item_size;
    char *message = buffer_for(grid, delivery);
    for (size_t i = 0; message && i < delivery->received.count; i++) {
        const ekl_parcel *parcel = &delivery->received.at[i];
        ekl_comm_receive(grid->comm, parcel->rank, message, bytes_of(grid, parcel, size));
        message += bytes_of(grid, parcel, size);
    }
    for (size_t i = 0; message && i < delivery->sent.count; i++) {
        const ekl_parcel *parcel = &delivery->sent.at[i];
        const size_t bytes = bytes_of(grid, parcel, size);
        if (bytes)
            copy(grid, packed(message, size, parcel->box), part_of(delivery->from, parcel->box),
                 parcel->box);
        ekl_comm_send(grid->comm, parcel->rank, message, bytes);
        message += bytes;
    }
    const ekl_box *from = own_box(grid, delivery->sent), *to = own_box(grid, delivery->received);
    if (from && to)
        copy(grid, part_of(delivery->to, *to), part_of(delivery->from, *from), *to);
}

void ekl_delivery_finish(const ekl_grid *grid, const ekl_delivery *delivery) {
    const size_t size = delivery->to.item_size;
    char *message = ekl_comm_wait(grid->comm) ? buffer_for(grid, delivery) : NULL;
    for (size_t i = 0; message && i < delivery->received.count; i++) {
        const ekl_parcel *parcel = &delivery->received.at[i];
        const size_t bytes = bytes_of(grid, parcel, size);
        if (bytes)
            copy(grid, part_of(delivery->to, parcel->box), packed(message, size, parcel->box),
                 parcel->box);
        message += bytes;
    }
}
