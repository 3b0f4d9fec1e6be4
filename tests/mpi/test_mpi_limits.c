/* Shares that are too large for MPI's counts are refused on all ranks, before any memory is taken.
 */
#include "mpi/ranks.h"

#include "grid/shared_file.h"
#include "grid/slabs.h"
#include "model/lattice.h"

#include <ekl/limits.h>

START_TEST(the_particles_of_all_ranks_count) {
    ekl_lattice *lattice = new_cut_lattice(CUT_FREELY, 8, 8, 8, 1e-9);
    const size_t count = world_rank() == 0 ? EKL_MAX_PARTICLES + 1 : 0;
    REFUSED(ekl_particles_create_local(lattice, count, (double[3]){0}, 1e-9, NULL),
            EKL_ERROR_ARGUMENT, "1099511627777 particles");
    ekl_lattice_destroy(lattice);
}

START_TEST(a_transposition_is_limited) {
    ekl_lattice *lattice = new_cut_lattice(CUT_FREELY, 4096, 4096, 4096, 1e-9);
    ekl_slabs slabs = {0};
    const ekl_status status =
        ekl_slabs_init(&slabs, &lattice->grid, (ekl_slab_layout){0, 4096, 4096, 4096});
    REFUSED(ekl_comm_leave(lattice->grid.comm, status), EKL_ERROR_MEMORY, "values of a transform");
    ekl_slabs_free(&slabs);
    ekl_lattice_destroy(lattice);
}

START_TEST(a_piece_of_a_file_is_limited) {
    ekl_lattice *lattice = new_cut_lattice(CUT_FREELY, 8, 8, 8, 1e-9);
    ekl_comm *comm = lattice->grid.comm;
    ekl_shared_file *file;
    OK(ekl_shared_file_open(comm, EKL_TESTS_DIR "/mpi/environment", false, &file));
    const ekl_span span = {0, world_rank() == 0 ? (UINT64_C(1) << 32) + 1 : 1};
    const ekl_status status = ekl_shared_file_move(file, &span, 1, (char[1]){0});
    REFUSED(ekl_comm_leave(comm, ekl_shared_file_close(file, status)), EKL_ERROR_MEMORY,
            "4294967297 bytes");
    ekl_lattice_destroy(lattice);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_particles_of_all_ranks_count);
    if (world_size() == 1)
        return;
    tcase_add_test(tests, a_transposition_is_limited);
    tcase_add_test(tests, a_piece_of_a_file_is_limited);
}
