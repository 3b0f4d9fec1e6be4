#include "particles/row_spreading.h"

#include <string.h>

enum { WIDTH = 4, LINE_DOUBLES = 8 };

static const char *const WINDOWS = "the particles' windows";

typedef struct ekl_touch {
    double weight; /* of the row */
    uint32_t stamp, point;
} touch;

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
                    room[place] = (touch){weights_of(rows, n, 0)[i] * weights_of(rows, n, 1)[j],
                                          (uint32_t)n, stamp->point};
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
    list_touches(rows, starts + 1, rows->touches);
    return EKL_OK;
}

/* In whole cache lines, which the collision may run over. */
static size_t row_length(const ekl_grid *grid) {
    return (size_t)(grid->size[2] + LINE_DOUBLES - 1) / LINE_DOUBLES * LINE_DOUBLES;
}

ekl_status ekl_row_spreading_load(ekl_row_spreading *rows, const ekl_vec3 *forces) {
    EKL_RESERVE(rows->rows, 3 * row_length(rows->grid) * (size_t)rows->grid->cpu.threads, WINDOWS);
    rows->forces = forces;
    return EKL_OK;
}

/* Adds the force of each touch to the row's arrays, or reads the velocity from them. */
static inline void visit_row(const ekl_row_spreading *rows, const size_t span[2],
                             double *const local[3], bool is_spreading) {
    for (size_t n = span[0]; n < span[1]; n++) {
        const touch each = rows->touches[n];
        const double *weights = weights_of(rows, each.stamp, 2);
        int64_t z[WIDTH];
        find_cells(rows->grid, &rows->spreading->stamps[each.stamp], 2, z);
        const ekl_vec3 force = rows->forces[each.point];
        ekl_vec3 sum = {0};
        for (int k = 0; k < WIDTH; k++) {
            if (z[k] < 0)
                continue;
            const double weight = each.weight * weights[k];
            EKL_EACH_AXIS (axis)
                if (is_spreading)
                    local[axis][z[k]] += weight * force.at[axis];
                else
                    sum.at[axis] += weight * local[axis][z[k]];
        }
        if (!is_spreading)
            rows->readings[n] = sum;
    }
}

static const size_t *span_of(const ekl_row_spreading *rows, ekl_row row) {
    return rows->row_starts + row.x * rows->grid->size[1] + row.y;
}

static bool lend(const void *context, ekl_row row, double *local[3]) {
    const ekl_row_spreading *rows = context;
    const size_t *span = span_of(rows, row), length = row_length(rows->grid);
    if (span[0] == span[1])
        return false;
    EKL_EACH_AXIS (axis)
        local[axis] = rows->rows + (size_t)(3 * ekl_thread_number() + axis) * length;
    memset(local[0], 0, 3 * length * sizeof *local[0]);
    visit_row(rows, span, local, true);
    return true;
}

static void take_back(const void *context, ekl_row row, double *const local[3]) {
    visit_row(context, span_of(context, row), local, false);
}

ekl_row_force ekl_row_force_of(const ekl_row_spreading *rows) {
    return (ekl_row_force){lend, take_back, rows};
}

void ekl_row_spreading_read(const ekl_row_spreading *rows, ekl_vec3 *velocities) {
    memset(velocities, 0, rows->spreading->count * sizeof *velocities);
    for (size_t n = 0; n < rows->row_starts[row_count(rows->grid)]; n++)
        ekl_accumulate(&velocities[rows->touches[n].point], 1, rows->readings[n]);
}

double ekl_row_spreading_each_array(const ekl_row_spreading *rows, ekl_visitor *visit) {
    return visit(rows->row_starts) + visit(rows->touches) + visit(rows->readings) +
           visit(rows->rows);
}
