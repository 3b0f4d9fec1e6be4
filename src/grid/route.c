#include "grid/route.h"

#include "grid/blocks.h"

#include <string.h>

enum { DOWN, UP, STAY };

typedef struct {
    const ekl_grid *grid;
    ekl_records *records;
    ekl_destination *rank_for;
    const void *context;
    int axis;
    size_t leaving[3], coming[2]; /* by direction */
} routing;

static char *record_at(const routing *job, size_t i) {
    return (char *)job->records->items + i * job->records->size;
}

/* The shorter way round. */
static int direction_of(const routing *job, size_t i) {
    const ekl_grid *grid = job->grid;
    const int axis = job->axis, rank = job->rank_for(record_at(job, i), job->context);
    const int ahead = ekl_place_of_rank(grid, axis, rank) - grid->place[axis];
    const bool goes_round = grid->periodic[axis] && 2 * fabs((double)ahead) > grid->blocks[axis];
    return ahead == 0 ? STAY : (ahead > 0) != goes_round ? UP : DOWN;
}

static void post(const routing *job, int direction, const void *out, size_t out_bytes, void *in,
                 size_t in_bytes) {
    const ekl_grid *grid = job->grid;
    const int shift = direction == UP ? 1 : -1;
    ekl_comm_receive(grid->comm, ekl_rank_beside(grid, job->axis, -shift), in, in_bytes);
    ekl_comm_send(grid->comm, ekl_rank_beside(grid, job->axis, shift), out, out_bytes);
}

static void announce(routing *job) {
    for (size_t i = 0; i < job->records->count; i++)
        job->leaving[direction_of(job, i)]++;
    for (int way = DOWN; way <= UP; way++)
        post(job, way, &job->leaving[way], sizeof(size_t), &job->coming[way], sizeof(size_t));
    if (!ekl_comm_wait(job->grid->comm))
        job->coming[DOWN] = job->coming[UP] = 0;
}

/* `buffer` has room for those that leave and those that come. */
static bool send_off(const routing *job, char *buffer) {
    const size_t size = job->records->size;
    char *out[2] = {buffer, buffer + job->leaving[DOWN] * size}, *end[2] = {out[DOWN], out[UP]};
    for (size_t i = 0; i < job->records->count; i++) {
        const int way = direction_of(job, i);
        if (way != STAY)
            end[way] = (char *)memcpy(end[way], record_at(job, i), size) + size;
    }
    char *in[2] = {end[UP], end[UP] + job->coming[DOWN] * size};
    for (int way = DOWN; way <= UP; way++)
        post(job, way, out[way], job->leaving[way] * size, in[way], job->coming[way] * size);
    return ekl_comm_wait(job->grid->comm);
}

static void take_in(const routing *job, const char *arrivals, size_t count) {
    ekl_records *records = job->records;
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++)
        if (direction_of(job, i) == STAY && kept++ != i)
            memcpy(record_at(job, kept - 1), record_at(job, i), records->size);
    memcpy(record_at(job, kept), arrivals, count * records->size);
    records->have_changed |= kept < records->count || count > 0;
    records->count = kept + count;
}

static ekl_status hop(routing job) {
    ekl_comm *comm = job.grid->comm;
    ekl_records *records = job.records;
    announce(&job);
    const size_t leaving = job.leaving[DOWN] + job.leaving[UP];
    const size_t coming = job.coming[DOWN] + job.coming[UP];
    void *grown = ekl_grow(records->items, job.leaving[STAY] + coming, records->size,
                           "the particles that change rank");
    if (!grown)
        return EKL_ERROR_MEMORY;
    records->items = grown;
    char *buffer = ekl_comm_buffer(comm, (leaving + coming) * records->size);
    const bool have_come = buffer && send_off(&job, buffer);
    EKL_AGREE(comm);
    if (have_come)
        take_in(&job, buffer + leaving * records->size, coming);
    return EKL_OK;
}

/* For each axis, whether any record on any rank has a way to go along it. */
static bool find_strays(routing *job, double strays[3]) {
    for (job->axis = 0; job->axis < 3; job->axis++) {
        bool any = false;
        for (size_t i = 0; ekl_grid_is_split(job->grid, job->axis) && i < job->records->count; i++)
            any |= direction_of(job, i) != STAY;
        strays[job->axis] = any;
    }
    ekl_comm_reduce(job->grid->comm, NULL, 0, strays, 3);
    return strays[0] + strays[1] + strays[2] > 0;
}

ekl_status ekl_route(const ekl_grid *grid, ekl_records *records, ekl_destination *rank_for,
                     const void *context) {
    routing job = {.grid = grid, .records = records, .rank_for = rank_for, .context = context};
    for (double strays[3]; find_strays(&job, strays);)
        for (job.axis = 0; job.axis < 3; job.axis++)
            if (strays[job.axis] > 0)
                EKL_TRY(hop(job));
    return EKL_OK;
}
