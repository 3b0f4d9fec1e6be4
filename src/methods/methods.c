#include "methods/method.h"

static const ekl_method_steps *const methods[] = {[EKL_METHOD_LINK_FLUX] = &ekl_link_flux,
                                                  [EKL_METHOD_DEBYE_HUCKEL] = &ekl_debye_huckel,
                                                  [EKL_METHOD_POISSON_BOLTZMANN] =
                                                      &ekl_poisson_boltzmann};

enum { METHOD_COUNT = EKL_METHOD_POISSON_BOLTZMANN + 1 };

ekl_status ekl_method_find(ekl_method method, const ekl_method_steps **steps) {
    EKL_TRY(ekl_check_enum("ekl_method", (int)method, METHOD_COUNT));
    *steps = methods[method];
    return EKL_OK;
}
