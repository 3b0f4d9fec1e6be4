/* Threads, and the choice between the builds of a kernel.
 *
 * A file named *.simd.c is compiled once for each instruction set. It defines EKL_KERNEL(name), a
 * header declares all builds with EKL_DECLARE_KERNEL, and the caller takes one with EKL_PICK. */
#ifndef EKL_CORE_CPU_H
#define EKL_CORE_CPU_H

#include <ekl/solver.h>

typedef struct {
    int threads;
    ekl_instruction_set instructions;
} ekl_cpu;

/* OpenMP's number of threads, and the widest instructions that build and processor share. */
ekl_cpu ekl_cpu_detect(void);

/* The default for one of `sharers` processes on the same processors: no more threads than its share
 * of them, unless OMP_NUM_THREADS asks for that. */
int ekl_default_threads(int sharers);

/* The calling thread's place in the innermost parallel loop, from zero. */
int ekl_thread_number(void);

#ifdef EKL_HAVE_X86_KERNELS
#define EKL_DECLARE_KERNEL(type, name) type name##_baseline, name##_avx2, name##_avx512
#define EKL_PICK(cpu, name)                                                                        \
    ((cpu).instructions == EKL_INSTRUCTIONS_AVX512 ? name##_avx512                                 \
     : (cpu).instructions == EKL_INSTRUCTIONS_AVX2 ? name##_avx2                                   \
                                                   : name##_baseline)
#else
#define EKL_DECLARE_KERNEL(type, name) type name##_baseline
#define EKL_PICK(cpu, name) ((void)(cpu), name##_baseline)
#endif

/* An OpenMP directive that vanishes from a serial build: EKL_OMP(parallel for). */
#ifdef _OPENMP
#define EKL_PRAGMA(text) _Pragma(#text)
#define EKL_OMP(...) EKL_PRAGMA(omp __VA_ARGS__)
#else
#define EKL_OMP(...)
#endif

/* A decaying flow ends in subnormal numbers, which cost a hundred cycles each on some processors.
 * This makes the calling thread read them as zero, and returns the host's mode for restoring. */
unsigned ekl_flush_subnormals(void);
void ekl_restore_subnormals(unsigned mode);

#endif
