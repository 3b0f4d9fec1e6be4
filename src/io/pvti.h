/* An image in pieces, one for each rank: frame.pvti lists frame_pieces/0.vti, 1.vti, ... */
#ifndef EKL_IO_PVTI_H
#define EKL_IO_PVTI_H

#include "io/vti.h"

/* With all ranks: in pieces if the path ends in .pvti, and otherwise as one .vti file. */
ekl_status ekl_vtk_write(const char *path, const ekl_image *image);

/* Deletes what that has written, as far as it is there. */
void ekl_vtk_remove(const char *path);

#endif
