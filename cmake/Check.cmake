# Defines PkgConfig::EKL_CHECK if the Check test framework is there.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(EKL_CHECK QUIET IMPORTED_TARGET check)
endif()
