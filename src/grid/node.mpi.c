/* How many ranks compete for the same processors. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include "grid/comm_mpi.h"

#include <sched.h>

enum { PROCESSORS = 1024 };

/* Marks those on which the launcher lets this rank run; all, if that cannot be found out. */
static void find_own_processors(int is_own[PROCESSORS]) {
    for (int i = 0; i < PROCESSORS; i++)
        is_own[i] = 1;
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        for (int i = 0; i < PROCESSORS; i++)
            is_own[i] = CPU_ISSET(i, &allowed) != 0;
#endif
}

int ekl_count_sharers(MPI_Comm mpi) {
    MPI_Comm node;
    if (MPI_Comm_split_type(mpi, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node) != MPI_SUCCESS)
        return 1;
    int is_own[PROCESSORS], users[PROCESSORS], most = 1;
    find_own_processors(is_own);
    MPI_Allreduce(is_own, users, PROCESSORS, MPI_INT, MPI_SUM, node);
    MPI_Comm_free(&node);
    for (int i = 0; i < PROCESSORS; i++)
        if (is_own[i] && users[i] > most)
            most = users[i];
    return most;
}
