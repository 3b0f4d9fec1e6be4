#include "support/roofline.h"

#include "core/cpu.h"
#include "core/memory.h"
#include "core/timer.h"
#include "support/compare.h"

#include <math.h>

/* One stream a thread does not saturate every memory system, so several run side by side. */
double time_update(void *context) {
    const roofline *a = context;
    const int passes = 4, line = 8;
    const int64_t lines = a->length / a->streams / line - 3; /* off a power of two */
    const double start = ekl_now();
    for (int pass = 0; pass < passes; pass++) {
        EKL_OMP(parallel for schedule(static) num_threads(a->threads))
        for (int64_t i = 0; i < lines; i++)
            for (int stream = 0; stream < a->streams; stream++) {
                double *values = a->values + (stream * lines + i) * line;
                for (int j = 0; j < line; j++)
                    values[j] += 1;
            }
    }
    return (ekl_now() - start) / passes;
}

static ekl_status allocate(roofline *a) {
    EKL_ALLOCATE(a->values, a->length, "the roofline's array");
    return EKL_OK;
}

static void choose_streams(roofline *a) {
    roofline trial = *a;
    double best = INFINITY;
    for (int i = 0; i < 12; i++) {
        trial.streams = 1 << i % 4;
        const double time = time_update(&trial);
        if (time < best)
            best = time, *a = trial;
    }
}

roofline roofline_of(int64_t cells) {
    roofline a = {NULL, 19 * cells, 1, ekl_cpu_detect().threads};
    if (allocate(&a) != EKL_OK)
        fail();
    choose_streams(&a);
    return a;
}
