/* The least that a host can do which needs all of ekl's dependencies at link time. */
#include <ekl/ekl.h>

#include <stdio.h>

#if defined(_OPENMP) || defined(EKL_HAVE_X86_KERNELS) || defined(__NO_MATH_ERRNO__) && __linux__
#error "ekl's compiler flags reach its host"
#endif
#if __has_include("core/status.h")
#error "ekl's internal headers reach its host"
#endif

int main(void) {
    ekl_lattice *lattice = NULL;
    ekl_solver *solver = NULL;
    const int failed = ekl_lattice_create(8, 8, 8, 1e-9, &lattice) ||
                       ekl_species_create(lattice, "K+", +1, 2e-9, 1.0, NULL) ||
                       ekl_species_create(lattice, "Cl-", -1, 2e-9, 1.0, NULL) ||
                       ekl_solver_create(lattice, EKL_METHOD_LINK_FLUX, &solver) ||
                       ekl_solver_step(solver, 2);
    printf("ekl %s\n", failed ? ekl_last_error() : ekl_version_string());
    ekl_solver_destroy(solver);
    ekl_lattice_destroy(lattice);
    return failed;
}
