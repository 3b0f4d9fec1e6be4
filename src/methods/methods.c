#include "methods/method.h"

static const ekl_method_steps *const methods[] = {[EKL_METHOD_LINK_FLUX] = &ekl_link_flux};

enum { METHOD_COUNT = EKL_METHOD_LINK_FLUX + 1 };

ekl_status ekl_method_find(ekl_method method, const ekl_method_steps **steps) {
    EKL_TRY(ekl_check_enum("ekl_method", (int)method, METHOD_COUNT));
    *steps = methods[method];
    return EKL_OK;
}
