/* A ParaView collection: run.pvd lists run_000000.vti, run_000001.vti, ... with their times.
 * A frame that several ranks have written is a .pvti file instead. */
#ifndef EKL_IO_PVD_H
#define EKL_IO_PVD_H

#include "io/timeline.h"
#include "io/vti.h"

extern const ekl_timeline_format ekl_pvd_format;

/* With all ranks. */
ekl_status ekl_pvd_append(ekl_timeline *timeline, const ekl_image *image);

#endif
