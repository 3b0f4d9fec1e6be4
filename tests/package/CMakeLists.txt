# Tests of what a host gets: the headers, the symbols, and each way of finding the library. Each is
# a function of checks.sh.
function(add_package_test name)
  add_test(NAME package_${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/checks.sh check_${name})
  set(environment
    CC=${CMAKE_C_COMPILER} CMAKE=${CMAKE_COMMAND}
    SOURCE=${PROJECT_SOURCE_DIR} BUILD=${PROJECT_BINARY_DIR} CONFIG=$<CONFIG>
    SHARED=$<TARGET_FILE:ekl> STATIC=$<TARGET_FILE:ekl_static>
    VERSION=${PROJECT_VERSION} FFTW_ROOT=${EKL_FFTW_INCLUDE_DIR}/..
    MPICC=${MPI_C_COMPILER} MPIEXEC=${MPIEXEC_EXECUTABLE} ${mpi_environment})
  set_tests_properties(package_${name} PROPERTIES ENVIRONMENT "${environment}" ${ARGN})
endfunction()

add_package_test(headers)
add_package_test(layers)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  add_package_test(symbol_prefix)
  add_package_test(soname)
  add_package_test(exports)
endif()

# A sanitized library can only be linked into a sanitized host.
if(EKL_INSTALL AND NOT EKL_SANITIZE)
  set(checks find_package pkg_config cpp_example)
  if(ekl_mpi_target)
    list(APPEND checks mpi_host)
  endif()
  foreach(name IN LISTS checks)
    add_package_test(${name} LABELS consumer RESOURCE_LOCK install_manifest)
  endforeach()
endif()
add_package_test(add_subdirectory LABELS consumer)
add_package_test(missing_fftw LABELS consumer)
