#include "core/status.h"

#define TEXT(number) #number
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

ekl_status ekl_version(int *major, int *minor, int *patch) {
    EKL_REQUIRE(major);
    EKL_REQUIRE(minor);
    EKL_REQUIRE(patch);
    *major = EKL_VERSION_MAJOR;
    *minor = EKL_VERSION_MINOR;
    *patch = EKL_VERSION_PATCH;
    return EKL_OK;
}

const char *ekl_version_string(void) {
    return DOTTED(EKL_VERSION_MAJOR, EKL_VERSION_MINOR, EKL_VERSION_PATCH);
}
