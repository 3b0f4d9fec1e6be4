#include "particles/row_spreading.h"

#include <string.h>

enum { WIDTH = 4, AHEAD = 12 };

static const char *const WINDOWS = "the particles' windows";

typedef struct ekl_touch {
    double weight; /* of the row */
    size_t stamp;
} touch;

/* All that the rows need of a stamp, in one cache line. */
typedef struct ekl_row_window {
    double weights[WIDTH]; /* along z */
    ekl_vec3 force;
    int32_t z; /* of its first cell in the block, or -1 if it is cut or wrapped along z */
    uint32_t point;
} window;

/* Two cells. Any processor has vectors of this width. */
typedef double pair __attribute__((vector_size(16), aligned(8)));

/* Where the cells of a window are in the block, or -1. */
static inline void find_cells(const ekl_grid *grid, const ekl_stamp *stamp, int axis,
                              int64_t cells[WIDTH]) {
    for (int i = 0; i < WIDTH; i++) {
        int64_t cell = stamp->first[axis] + i;
        while (cell >= grid->shape[axis] && grid->periodic[axis])
            cell -= grid->shape[axis];
        cell -= grid->offset[axis];
        cells[i] = ekl_block_spans(grid, axis, cell) ? cell : -1;
    }
}

static const double *weights_of(const ekl_row_spreading *rows, size_t stamp, size_t axis) {
    return rows->spreading->weights + (3 * stamp + axis) * WIDTH;
}

/* Counts each touch in `next`, and files it there too if there is room. */
static inline void list_touches(const ekl_row_spreading *rows, size_t *next, touch *room) {
    for (size_t n = 0; n < rows->spreading->count; n++) {
        const ekl_stamp *stamp = &rows->spreading->stamps[n];
        int64_t x[WIDTH], y[WIDTH];
        find_cells(rows->grid, stamp, 0, x);
        find_cells(rows->grid, stamp, 1, y);
        for (int i = 0; i < WIDTH; i++)
            for (int j = 0; j < WIDTH && x[i] >= 0; j++) {
                if (y[j] < 0)
                    continue;
                const size_t place = next[x[i] * rows->grid->size[1] + y[j]]++;
                if (room)
                    room[place] = (touch){weights_of(rows, n, 0)[i] * weights_of(rows, n, 1)[j], n};
            }
    }
}

static size_t row_count(const ekl_grid *grid) {
    return (size_t)(grid->size[0] * grid->size[1]);
}

ekl_status ekl_row_spreading_place(ekl_row_spreading *rows, const ekl_spreading *spreading,
                                   const ekl_grid *grid) {
    const size_t count = row_count(grid);
    rows->spreading = spreading;
    rows->grid = grid;
    EKL_RESERVE(rows->row_starts, count + 2, WINDOWS);
    size_t *starts = memset(rows->row_starts, 0, (count + 2) * sizeof *starts);
    list_touches(rows, starts + 2, NULL);
    for (size_t row = 0; row < count; row++)
        starts[row + 2] += starts[row + 1];
    EKL_RESERVE(rows->touches, starts[count + 1], WINDOWS);
    EKL_RESERVE(rows->readings, starts[count + 1], WINDOWS);
    EKL_RESERVE(rows->windows, spreading->count, WINDOWS);
    list_touches(rows, starts + 1, rows->touches);
    for (size_t n = 0; n < spreading->count; n++) {
        int64_t z[WIDTH];
        find_cells(grid, &spreading->stamps[n], 2, z);
        const bool is_whole = z[0] >= 0 && z[0] + WIDTH <= grid->size[2];
        rows->windows[n] =
            (window){.z = is_whole ? (int32_t)z[0] : -1, .point = spreading->stamps[n].point};
        memcpy(rows->windows[n].weights, weights_of(rows, n, 2), sizeof rows->windows->weights);
    }
    return EKL_OK;
}

/* In whole cache lines, which the collision may run over. */
static size_t row_length(const ekl_grid *grid) {
    return (size_t)(grid->size[2] + EKL_LINE_CELLS - 1) / EKL_LINE_CELLS * EKL_LINE_CELLS;
}

ekl_status ekl_row_spreading_load(ekl_row_spreading *rows, const ekl_vec3 *forces) {
    const size_t cells = row_length(rows->grid) * (size_t)rows->grid->cpu.threads;
    EKL_RESERVE(rows->rows, 3 * cells, WINDOWS);
    EKL_RESERVE(rows->marks, cells, WINDOWS); /* most is a gap between the threads */
    for (size_t n = 0; n < rows->spreading->count; n++)
        rows->windows[n].force = forces[rows->windows[n].point];
    return EKL_OK;
}

/* Both add the force of a touch to the row's arrays, or return the velocity that they hold. */
static ekl_vec3 visit_cut(const ekl_row_spreading *rows, touch each, double *const local[3],
                          bool is_spreading) {
    const window *along = &rows->windows[each.stamp];
    int64_t z[WIDTH];
    find_cells(rows->grid, &rows->spreading->stamps[each.stamp], 2, z);
    ekl_vec3 sum = {0};
    for (int k = 0; k < WIDTH; k++)
        for (int axis = 0; axis < 3 && z[k] >= 0; axis++)
            if (is_spreading)
                local[axis][z[k]] += each.weight * along->force.at[axis] * along->weights[k];
            else
                sum.at[axis] += each.weight * along->weights[k] * local[axis][z[k]];
    return sum;
}

static inline ekl_vec3 visit_touch(const ekl_row_spreading *rows, touch each,
                                   double *const local[3], bool is_spreading) {
    const window *along = &rows->windows[each.stamp];
    if (along->z < 0)
        return visit_cut(rows, each, local, is_spreading);
    const pair low = *(const pair *)along->weights, high = *(const pair *)(along->weights + 2);
    const ekl_vec3 force = ekl_scale(each.weight, along->force);
    const int64_t z = along->z;
    ekl_vec3 sum = {0};
    EKL_EACH_AXIS (axis) {
        pair *cells = (pair *)(local[axis] + z);
        if (is_spreading) {
            cells[0] += force.at[axis] * low;
            cells[1] += force.at[axis] * high;
        } else {
            const pair both = low * cells[0] + high * cells[1];
            sum.at[axis] = each.weight * (both[0] + both[1]);
        }
    }
    return sum;
}

/* The fluid streams through the caches, so the next row's data are fetched while this one collides.
 */
static void fetch_ahead(const ekl_row_spreading *rows, size_t n) {
    const size_t count = rows->row_starts[row_count(rows->grid)];
    __builtin_prefetch(&rows->readings[n], 1);
    if (n + AHEAD < count)
        __builtin_prefetch(&rows->windows[rows->touches[n + AHEAD].stamp]);
    if (n + 3 * AHEAD < count)
        __builtin_prefetch(&rows->touches[n + 3 * AHEAD]);
}

static const size_t *span_of(const ekl_row_spreading *rows, ekl_row row) {
    return rows->row_starts + row.x * rows->grid->size[1] + row.y;
}

static inline void open_line(double *const local[3], bool *marks, int64_t cell) {
    const size_t line = (size_t)cell / EKL_LINE_CELLS;
    marks[line] = true;
    EKL_EACH_AXIS (axis)
        memset(local[axis] + line * EKL_LINE_CELLS, 0, EKL_LINE_CELLS * sizeof(double));
}

/* Marks and clears the lines that a window reaches. */
static inline void open_lines(const ekl_row_spreading *rows, size_t stamp, double *const local[3],
                              bool *marks) {
    int64_t z[WIDTH] = {rows->windows[stamp].z};
    if (z[0] >= 0) {
        open_line(local, marks, z[0]);
        open_line(local, marks, z[0] + WIDTH - 1);
        return;
    }
    find_cells(rows->grid, &rows->spreading->stamps[stamp], 2, z);
    for (int k = 0; k < WIDTH; k++)
        if (z[k] >= 0)
            open_line(local, marks, z[k]);
}

static const bool *lend(const void *context, ekl_row row, double *local[3]) {
    const ekl_row_spreading *rows = context;
    const size_t *span = span_of(rows, row), length = row_length(rows->grid);
    if (span[0] == span[1])
        return NULL;
    const size_t start = (size_t)ekl_thread_number() * length;
    bool *marks = memset(rows->marks + start, 0, length / EKL_LINE_CELLS * sizeof *marks);
    EKL_EACH_AXIS (axis)
        local[axis] = rows->rows + 3 * start + (size_t)axis * length;
    for (size_t n = span[0]; n < span[1]; n++) {
        fetch_ahead(rows, n);
        open_lines(rows, rows->touches[n].stamp, local, marks);
    }
    for (size_t n = span[0]; n < span[1]; n++)
        visit_touch(rows, rows->touches[n], local, true);
    return marks;
}

static void take_back(const void *context, ekl_row row, double *const local[3]) {
    const ekl_row_spreading *rows = context;
    const size_t *span = span_of(rows, row);
    for (size_t n = span[0]; n < span[1]; n++)
        rows->readings[n] = visit_touch(rows, rows->touches[n], local, false);
}

ekl_row_force ekl_row_force_of(const ekl_row_spreading *rows) {
    return (ekl_row_force){lend, take_back, rows};
}

void ekl_row_spreading_read(const ekl_row_spreading *rows, ekl_vec3 *velocities) {
    memset(velocities, 0, rows->spreading->count * sizeof *velocities);
    for (size_t n = 0; n < rows->row_starts[row_count(rows->grid)]; n++)
        ekl_accumulate(&velocities[rows->spreading->stamps[rows->touches[n].stamp].point], 1,
                       rows->readings[n]);
}

double ekl_row_spreading_each_array(const ekl_row_spreading *rows, ekl_visitor *visit) {
    return visit(rows->row_starts) + visit(rows->touches) + visit(rows->readings) +
           visit(rows->windows) + visit(rows->rows) + visit(rows->marks);
}
