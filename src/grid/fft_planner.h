/* Sharing FFTW's one planner with the host. */
#ifndef EKL_GRID_FFT_PLANNER_H
#define EKL_GRID_FFT_PLANNER_H

#include "core/status.h"

/* FFTW aborts if it gets no memory. This fails instead, unless there is room at this moment for its
 * planner and for `bytes` more. */
ekl_status ekl_fft_probe(size_t bytes);

/* Calls `plan` under the lock, on a planner that has one thread and none of the host's wisdom, so
 * that FFTW_ESTIMATE gives the same plans in every process. The host's state is then restored.
 * `lengths` is the sum of those of the axes to be transformed, for which it probes first. */
ekl_status ekl_fft_with_planner(int64_t lengths, ekl_status (*plan)(void *context), void *context);

/* The lock alone, which is enough for destroying plans. */
void ekl_fft_lock(void);
void ekl_fft_unlock(void);

#endif
