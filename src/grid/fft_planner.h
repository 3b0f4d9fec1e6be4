/* Sharing FFTW's one planner with the host. */
#ifndef EKL_GRID_FFT_PLANNER_H
#define EKL_GRID_FFT_PLANNER_H

#include "core/status.h"

/* Calls `plan` under the lock, on a planner that has one thread and none of the host's wisdom, so
 * that FFTW_ESTIMATE gives the same plans in every process. The host's state is then restored. */
ekl_status ekl_fft_with_planner(ekl_status (*plan)(void *context), void *context);

/* The lock alone, which is enough for destroying plans. */
void ekl_fft_lock(void);
void ekl_fft_unlock(void);

#endif
