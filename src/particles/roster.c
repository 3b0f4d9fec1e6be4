#include "particles/roster.h"

#include "grid/route.h"

#include <stdlib.h>
#include <string.h>

enum { STATE_BYTES = offsetof(ekl_body, is_ghost) };

static const char *const WHAT = "the particles' bodies";

/* For anything that starts with its number. */
static int compare_numbers(const void *first, const void *second) {
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    return (a > b) - (a < b);
}

static ekl_body *find(const ekl_bodies *bodies, size_t number) {
    if (number < bodies->count && bodies->members[number].number == number)
        return &bodies->members[number];
    if (bodies->count == 0)
        return NULL;
    return bsearch(&number, bodies->members, bodies->count, sizeof(ekl_body), compare_numbers);
}

ekl_body *ekl_body_with_label(const ekl_bodies *bodies, int32_t label) {
    return find(bodies, (size_t)label - 1);
}

void ekl_bodies_total(const ekl_bodies *bodies, size_t offset, size_t bytes) {
    if (bodies->members)
        ekl_ghosts_total(&bodies->ghosts, (double *)(void *)((char *)bodies->members + offset),
                         sizeof(ekl_body), bytes / sizeof(double));
}

void ekl_bodies_share(const ekl_bodies *bodies) {
    ekl_ghosts_spread(&bodies->ghosts, bodies->members, sizeof(ekl_body), STATE_BYTES);
}

/* ---- Memory ---- */

static double each_array(const ekl_body *body, ekl_visitor *visit) {
    return visit(body->footprint.cells) + visit(body->held) + visit(body->held_before) +
           visit(body->links) + visit(body->covers);
}

static double each_array_of_all(const ekl_bodies *bodies, ekl_visitor *visit) {
    double sum = 0;
    for (size_t i = 0; i < bodies->count + bodies->departed; i++)
        sum += each_array(&bodies->members[i], visit);
    return sum + visit(bodies->members) + visit(bodies->former) + visit(bodies->roll) +
           visit(bodies->place) + ekl_ghosts_each_array(&bodies->ghosts, visit);
}

double ekl_bodies_bytes(const ekl_bodies *bodies) {
    return each_array_of_all(bodies, ekl_bytes_of);
}

void ekl_bodies_free(ekl_bodies *bodies) {
    each_array_of_all(bodies, ekl_release);
}

/* ---- Bodies that the host has moved far ---- */

/* The old owner offers the state, and the new one asks for it. Neither knows the other, so they
 * meet on a rank that follows from the number. */
typedef struct {
    size_t number;
    int rank;  /* where it is going */
    int asker; /* or -1 in an offer */
    char state[STATE_BYTES];
} handover;

static int rank_of(const void *record, const void *context) {
    (void)context;
    return ((const handover *)record)->rank;
}

static ekl_status post_changes(const ekl_grid *grid, const ekl_bodies *from, const ekl_bodies *to,
                               int asker, ekl_records *records) {
    EKL_EACH_OWN_BODY (body, from) {
        const ekl_body *other = find(to, body->number);
        if (other && !other->is_ghost)
            continue;
        handover *list = records->items;
        EKL_RESERVE(list, records->count + 1, WHAT);
        records->items = list;
        handover *added = &list[records->count++];
        *added = (handover){
            body->number, (int)(body->number % (size_t)ekl_comm_size(grid->comm)), asker, {0}};
        memcpy(added->state, body, STATE_BYTES);
    }
    return EKL_OK;
}

static void match(ekl_records *records) {
    handover *list = records->items;
    size_t matched = 0;
    if (records->count)
        qsort(list, records->count, sizeof *list, compare_numbers);
    for (size_t i = 0; i + 1 < records->count; i++)
        if (list[i].number == list[i + 1].number) {
            const bool offer_is_first = list[i].asker < 0;
            const int asker = list[i + offer_is_first].asker;
            list[matched] = list[i + !offer_is_first];
            list[matched++].rank = asker;
        }
    records->count = matched;
}

static ekl_status hand_over(const ekl_grid *grid, const ekl_bodies *before, const ekl_bodies *after,
                            ekl_records *records) {
    EKL_TRY(post_changes(grid, before, after, -1, records));
    if (!ekl_comm_any(grid->comm, records->count > 0))
        return EKL_OK;
    EKL_TRY(post_changes(grid, after, before, ekl_comm_rank(grid->comm), records));
    EKL_TRY(ekl_route(grid, records, rank_of, NULL));
    match(records);
    EKL_TRY(ekl_route(grid, records, rank_of, NULL));
    const handover *list = records->items;
    for (size_t i = 0; i < records->count; i++)
        memcpy(find(after, list[i].number), list[i].state, STATE_BYTES);
    return EKL_OK;
}

/* ---- The list ---- */

ekl_status ekl_roster_start(ekl_bodies *bodies, size_t owned) {
    EKL_RESERVE(bodies->roll, owned, WHAT);
    return ekl_ghosts_start(&bodies->ghosts, owned);
}

static ekl_status call_roll(const ekl_grid *grid, ekl_bodies *bodies) {
    EKL_TRY(ekl_ghosts_plan(&bodies->ghosts, grid, 0));
    const size_t count = bodies->ghosts.count;
    EKL_RESERVE(bodies->roll, count, WHAT);
    EKL_RESERVE(bodies->place, count, WHAT);
    const size_t most = count + (grid->comm ? bodies->count + bodies->departed : 0);
    EKL_RESERVE(bodies->former, most, WHAT);
    EKL_RESERVE(bodies->members, most, WHAT); /* the two change places in every step */
    ekl_ghosts_spread(&bodies->ghosts, bodies->roll, sizeof *bodies->roll, sizeof(size_t));
    for (size_t i = 0; i < count; i++)
        bodies->roll[i].item = i;
    qsort(bodies->roll, count, sizeof *bodies->roll, compare_numbers);
    for (size_t i = 0; i < count; i++)
        bodies->place[bodies->roll[i].item] = i;
    ekl_ghosts_renumber(&bodies->ghosts, bodies->place);
    return EKL_OK;
}

/* Leaves its state behind, for the handover. */
static ekl_body move_out(ekl_body *body) {
    const ekl_body moved = *body;
    const size_t kept = offsetof(ekl_body, footprint);
    memset((char *)body + kept, 0, sizeof *body - kept);
    return moved;
}

static ekl_body carry_over(const ekl_bodies *before, size_t number) {
    ekl_body *body = find(before, number);
    for (size_t i = before->count; !body && i < before->count + before->departed; i++)
        if (before->members[i].number == number)
            body = &before->members[i];
    return body ? move_out(body) : (ekl_body){.number = number};
}

static void see_off(const ekl_bodies *before, ekl_bodies *after) {
    after->departed = 0;
    for (size_t i = 0; i < before->count + before->departed; i++) {
        ekl_body *body = &before->members[i];
        body->footprint.count = 0;
        if (body->held_count > 0)
            after->members[after->count + after->departed++] = move_out(body);
        else
            each_array(body, ekl_release);
    }
}

ekl_status ekl_roster_update(const ekl_grid *grid, ekl_bodies *bodies, bool may_have_jumped) {
    EKL_TRY(call_roll(grid, bodies));
    const ekl_bodies before = *bodies;
    bodies->members = before.former;
    bodies->former = before.members;
    bodies->count = bodies->ghosts.count;
    for (size_t i = 0; i < bodies->count; i++) {
        bodies->members[i] = carry_over(&before, bodies->roll[i].number);
        bodies->members[i].is_ghost = bodies->roll[i].item >= bodies->ghosts.owned;
    }
    see_off(&before, bodies);
    ekl_records records = {.size = sizeof(handover)};
    const ekl_status status = may_have_jumped ? hand_over(grid, &before, bodies, &records) : EKL_OK;
    ekl_free(records.items);
    return status;
}
