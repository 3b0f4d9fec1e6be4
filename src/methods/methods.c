#include "methods/method.h"

#include <stdio.h>
#include <string.h>

enum { METHOD_COUNT = EKL_METHOD_GGEM + 1 };

static const ekl_method_steps *const methods[METHOD_COUNT] = {
    [EKL_METHOD_LINK_FLUX] = &ekl_link_flux,
    [EKL_METHOD_DEBYE_HUCKEL] = &ekl_debye_huckel,
    [EKL_METHOD_POISSON_BOLTZMANN] = &ekl_poisson_boltzmann,
    [EKL_METHOD_LANGEVIN] = &ekl_langevin,
    [EKL_METHOD_POINT_LB] = &ekl_point_lb,
    [EKL_METHOD_GGEM] = &ekl_ggem_steps,
};

ekl_status ekl_method_find(ekl_method method, const ekl_method_steps **steps) {
    EKL_TRY(ekl_check_enum("ekl_method", (int)method, METHOD_COUNT));
    *steps = methods[method];
    return EKL_OK;
}

ekl_status ekl_method_require(const ekl_method_steps *steps, ekl_feature feature,
                              const char *what) {
    if (steps->features & feature)
        return EKL_OK;
    char others[EKL_MESSAGE_SIZE / 4] = "";
    for (int i = 0; i < METHOD_COUNT; i++) {
        const size_t used = strlen(others);
        if (methods[i]->features & feature)
            (void)snprintf(others + used, sizeof others - used, "%s%s", used ? " or " : "",
                           methods[i]->name);
    }
    return EKL_FAIL(EKL_ERROR_UNSUPPORTED, "%s has no %s; that takes %s", steps->name, what,
                    others);
}
