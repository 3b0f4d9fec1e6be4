/* The ranks that share a box. A NULL communicator is one process, for which all of this is free.
 *
 * A rank that fails need only return its status. When that reaches EKL_COLLECTIVE or
 * ekl_comm_agree, the other ranks are woken from whatever they wait for. From then until the public
 * call ends, nothing here sends, receives or waits, reductions leave the rank's own values, and
 * ekl_comm_agree returns the failure. */
#ifndef EKL_GRID_COMM_H
#define EKL_GRID_COMM_H

#include "core/status.h"
#include "core/vec3.h"

#include <stdbool.h>

typedef struct ekl_comm ekl_comm;

/* Duplicates the communicator with this Fortran handle. One of a single rank gives NULL. */
ekl_status ekl_comm_open(int64_t handle, ekl_comm **comm);

/* It lives until it has been closed once more than it has been retained. */
void ekl_comm_retain(ekl_comm *comm);
void ekl_comm_close(ekl_comm *comm);

int ekl_comm_rank(const ekl_comm *comm);
int ekl_comm_size(const ekl_comm *comm);

/* The ranks that may run on the same processors as this one, which is among them. */
int ekl_comm_sharers(const ekl_comm *comm);

/* ---- Failures ---- */

/* Goes first in a public function, with a call of that same function, which it makes between
 * ekl_comm_enter and ekl_comm_leave. Every rank then returns the same status and message. */
#define EKL_COLLECTIVE(comm, call)                                                                 \
    do {                                                                                           \
        ekl_comm *const entered = (comm);                                                          \
        if (ekl_comm_enter(entered))                                                               \
            return ekl_comm_leave(entered, ekl_comm_failure(entered) ? EKL_OK : (call));           \
    } while (0)

/* False for one process, and inside a collective call. */
bool ekl_comm_enter(ekl_comm *comm);
ekl_status ekl_comm_leave(ekl_comm *comm, ekl_status status);

/* How many calls have run out of memory. That can strike anywhere, and leave ranks out of step. */
int64_t ekl_comm_shortages(const ekl_comm *comm);

/* The failure that this rank knows of already, with its message. It sends nothing. */
ekl_status ekl_comm_failure(const ekl_comm *comm);

/* The status of the lowest rank that has failed, with its message, or else EKL_OK. */
ekl_status ekl_comm_agree(ekl_comm *comm, ekl_status status);

/* Returns the failure, unless every rank has got this far. It goes before a change is committed,
 * and before any library routine that needs all ranks. */
#define EKL_AGREE(comm) EKL_TRY(ekl_comm_agree(comm, EKL_OK))

/* EKL_AGREE for a setter: it also refuses an argument that is not the same on all ranks. */
ekl_status ekl_check_same(ekl_comm *comm, const char *name, const void *value, size_t bytes);

/* ekl_comm_agree between public calls. Until all ranks are here, those of the others fail. */
ekl_status ekl_comm_meet(ekl_comm *comm, ekl_status status);

/* With all ranks, round a callback: the host may make public calls in between. One that only some
 * ranks make is refused. The first returns what the second takes. */
bool ekl_comm_pause(ekl_comm *comm);
void ekl_comm_resume(ekl_comm *comm, bool was_entered);

/* ---- Over all ranks. Every rank gets the same bits. ---- */

/* Sums and maxima at once, in place. A maximum with a NaN in it is NaN. */
void ekl_comm_reduce(ekl_comm *comm, double *sums, size_t sum_count, double *maxima,
                     size_t max_count);

/* A sum gathers an array, if each rank has this where the value is another's: it changes no bit. */
#define EKL_ELSEWHERE (-0.0)

static inline double ekl_comm_sum(ekl_comm *comm, double value) {
    ekl_comm_reduce(comm, &value, 1, NULL, 0);
    return value;
}

static inline ekl_vec3 ekl_comm_sum_vector(ekl_comm *comm, ekl_vec3 value) {
    ekl_comm_reduce(comm, value.at, 3, NULL, 0);
    return value;
}

static inline double ekl_comm_max(ekl_comm *comm, double value) {
    ekl_comm_reduce(comm, NULL, 0, &value, 1);
    return value;
}

static inline bool ekl_comm_any(ekl_comm *comm, bool condition) {
    return ekl_comm_max(comm, condition) > 0;
}

/* The sum over the lower ranks. */
uint64_t ekl_comm_count_before(ekl_comm *comm, uint64_t count);

void ekl_comm_broadcast(ekl_comm *comm, int root, void *data, size_t bytes);

/* ---- Between two ranks. Messages arrive in the order in which they were sent. ---- */

/* Both return at once, and do nothing for a negative rank or no bytes. The data must be left alone
 * until ekl_comm_wait or a failed ekl_comm_agree, and no other call here may come in between. */
void ekl_comm_send(ekl_comm *comm, int rank, const void *data, size_t bytes);
void ekl_comm_receive(ekl_comm *comm, int rank, void *data, size_t bytes);

/* Returns whether all has arrived; if not, some rank has failed. */
bool ekl_comm_wait(ekl_comm *comm);

/* Room for packing messages, valid until the next call. NULL if this or any rank has failed. */
void *ekl_comm_buffer(ekl_comm *comm, size_t bytes);

/* What this rank has sent so far. A reduction counts as neither message nor bytes. */
typedef struct {
    int64_t messages, bytes, reductions;
} ekl_traffic;

ekl_traffic ekl_comm_traffic(const ekl_comm *comm);

/* For what a library has sent on this rank's behalf. */
void ekl_comm_count_traffic(ekl_comm *comm, int64_t messages, int64_t bytes);

#endif
