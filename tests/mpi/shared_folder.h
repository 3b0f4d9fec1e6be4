/* One scratch folder for all ranks. */
#ifndef EKL_TESTS_SHARED_FOLDER_H
#define EKL_TESTS_SHARED_FOLDER_H

#include "mpi/ranks.h"
#include "support/scratch_files.h"

static inline void enter_shared_folder(void) {
    if (world_rank() == 0)
        enter_scratch_folder();
    MPI_Bcast(scratch_folder, sizeof scratch_folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    if (world_rank() > 0)
        ck_assert_int_eq(chdir(scratch_folder), 0);
}

static inline void leave_shared_folder(void) {
    if (world_rank() > 0)
        ck_assert_int_eq(chdir(".."), 0);
    MPI_Barrier(MPI_COMM_WORLD);
    if (world_rank() == 0)
        remove_scratch_folder();
}

#endif
