# The switches of the build. As part of another project, ekl builds only its libraries.
include(CheckSymbolExists)
include(CMakeDependentOption)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel" FORCE)
endif()

set(tests_by_default OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  include(${CMAKE_CURRENT_LIST_DIR}/Check.cmake)
  if(TARGET PkgConfig::EKL_CHECK)
    set(tests_by_default ON)
  endif()
endif()

# The compiler is asked, and not the machine, so that cross-compiling gets the right answer.
check_symbol_exists(__x86_64__ "" EKL_TARGET_IS_X86_64)

option(EKL_OPENMP "Use threads through OpenMP, if the compiler has it" ON)
option(EKL_MPI "Run on many ranks, if MPI and FFTW's MPI library are there" ON)
option(EKL_FFTW_THREADS "Use FFTW's threads library, if it is there and OpenMP is in use" ON)
cmake_dependent_option(EKL_X86_KERNELS "Add AVX2 and AVX-512 kernels, picked at run time" ON
                       EKL_TARGET_IS_X86_64 OFF)
option(EKL_BUILD_TESTS "Build the tests and the validation, which need Check" ${tests_by_default})
option(EKL_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(EKL_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(EKL_INSTALL "Install the libraries, headers and package files" ${PROJECT_IS_TOP_LEVEL})
option(EKL_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)
set(EKL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(EKL_FUZZ "Build fuzz_checkpoint, and all else with its sanitizers; needs Clang" OFF)

if(EKL_FUZZ)
  set(EKL_SANITIZE address,undefined,fuzzer-no-link)
endif()
