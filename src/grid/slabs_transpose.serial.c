/* Without MPI no grid has a communicator, and there is nothing to transpose. */
#include "grid/slabs_transpose.h"

ekl_status ekl_transposition_create(ekl_slabs *slabs, const ekl_grid *grid) {
    (void)slabs, (void)grid;
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "this ekl was built without MPI; use one rank");
}

void ekl_transposition_destroy(ekl_transposition *transposition) {
    (void)transposition;
}

void ekl_transpose(const ekl_slabs *slabs, const ekl_grid *grid, bool to_lines) {
    (void)slabs, (void)grid, (void)to_lines;
}
