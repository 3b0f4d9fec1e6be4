/* The inside of a communicator, for the files of this folder that call MPI. */
#ifndef EKL_GRID_COMM_MPI_H
#define EKL_GRID_COMM_MPI_H

#include "grid/comm.h"

#include <mpi.h>

/* No message or reduction of MPI's gets more bytes than this, so that its counts fit an int. */
enum { EKL_LARGEST_PIECE = 1 << 30 };

/* The bytes of the piece that follows those that are `done`. */
static inline int ekl_next_piece(size_t bytes, size_t done) {
    return bytes - done < EKL_LARGEST_PIECE ? (int)(bytes - done) : EKL_LARGEST_PIECE;
}

enum { EKL_TAG_DATA, EKL_TAG_ALARM };

struct ekl_comm {
    MPI_Comm mpi;
    MPI_Datatype ballot_type;
    MPI_Op count_ballots;
    int rank, size, sharers, references;

    bool is_entered, is_paused;
    ekl_status failure; /* that all ranks know of */
    int64_t shortages;
    char message[EKL_MESSAGE_SIZE];

    MPI_Request *sends, *receives; /* under way */
    int send_count, receive_count;
    int64_t unanswered; /* sent less received: over all ranks, the messages still under way */
    char *buffer;
    ekl_traffic traffic;
};

/* With all ranks: see ekl_comm_sharers. */
int ekl_count_sharers(MPI_Comm mpi);

/* Sets the failure if MPI has been finalised, and returns whether it is still running. */
bool ekl_comm_check_running(ekl_comm *comm);

/* Makes the reduction of comm_reduce.mpi.c known to MPI. */
void ekl_ballots_define(ekl_comm *comm);

/* Joins the other ranks in learning of a failure, after an alarm from the rank that had it. */
void ekl_comm_heed_alarm(ekl_comm *comm);

/* Wakes the ranks that wait for messages. */
void ekl_comm_raise_alarm(ekl_comm *comm);

/* With all ranks: does away with every message that is under way. */
void ekl_comm_drain(ekl_comm *comm);

#endif
