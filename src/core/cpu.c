#include "core/cpu.h"

#ifdef _OPENMP
#include <omp.h>
#include <stdlib.h>
#endif
#ifdef __SSE2__
#include <pmmintrin.h>
#endif

static ekl_instruction_set widest_instructions(void) {
#ifdef EKL_HAVE_X86_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return EKL_INSTRUCTIONS_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return EKL_INSTRUCTIONS_AVX2;
#endif
    return EKL_INSTRUCTIONS_BASELINE;
}

ekl_cpu ekl_cpu_detect(void) {
    ekl_cpu cpu = {.threads = 1, .instructions = widest_instructions()};
#ifdef _OPENMP
    cpu.threads = omp_get_max_threads();
#endif
    return cpu;
}

int ekl_thread_number(void) {
#ifdef _OPENMP
    return omp_get_thread_num();
#else
    return 0;
#endif
}

int ekl_default_threads(int sharers) {
    const int threads = ekl_cpu_detect().threads;
#ifdef _OPENMP
    const int share = omp_get_num_procs() / sharers;
    if (sharers > 1 && share < threads && !getenv("OMP_NUM_THREADS"))
        return share > 1 ? share : 1;
#endif
    (void)sharers;
    return threads;
}

unsigned ekl_flush_subnormals(void) {
#ifdef __SSE2__
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
#else
    return 0;
#endif
}

void ekl_restore_subnormals(unsigned mode) {
#ifdef __SSE2__
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}
