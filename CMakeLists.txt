cmake_minimum_required(VERSION 3.21...3.31)

include(cmake/Version.cmake)
project(ekl VERSION ${ekl_header_version} LANGUAGES C
        DESCRIPTION "Electrokinetics of charged particles and ions in a liquid")

include(cmake/Options.cmake)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

# What code needs in order to include the headers of src/: the library, its tests and benchmarks.
add_library(ekl_internal INTERFACE)
target_include_directories(ekl_internal INTERFACE include src)
target_include_directories(ekl_internal SYSTEM INTERFACE ${EKL_RANDOM123_INCLUDE_DIR})
target_compile_definitions(ekl_internal INTERFACE
  _DEFAULT_SOURCE
  $<$<BOOL:${EKL_X86_KERNELS}>:EKL_HAVE_X86_KERNELS>
  $<$<BOOL:${ekl_fftw_is_threaded}>:EKL_HAVE_FFTW_THREADS>)
target_compile_options(ekl_internal INTERFACE -fno-math-errno)
target_link_libraries(ekl_internal INTERFACE
  ekl::fftw ${ekl_openmp_target} ${ekl_mpi_target} Threads::Threads m)

# The shared and the static library are made of the same objects.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
if(ekl_mpi_target) # a *.serial.c stands in for the *.mpi.c of its name
  list(FILTER sources EXCLUDE REGEX "\\.serial\\.c$")
else()
  list(FILTER sources EXCLUDE REGEX "\\.mpi\\.c$")
endif()
ekl_compile(ekl objects ${sources})

function(ekl_add_library name kind)
  add_library(${name} ${kind} ${objects})
  add_library(ekl::${name} ALIAS ${name})
  set_target_properties(${name} PROPERTIES OUTPUT_NAME ekl)
  target_include_directories(${name} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${name} PRIVATE ekl::fftw ${ekl_system_libraries})
  target_link_options(${name} INTERFACE ${ekl_sanitizer_flag})
endfunction()

ekl_add_library(ekl SHARED)
set(version_script ${PROJECT_SOURCE_DIR}/cmake/ekl.map)
check_linker_flag(C "LINKER:--version-script=${version_script}" EKL_HAVE_VERSION_SCRIPT)
if(EKL_HAVE_VERSION_SCRIPT)
  target_link_options(ekl PRIVATE "LINKER:--version-script=${version_script}")
  set_target_properties(ekl PROPERTIES LINK_DEPENDS ${version_script})
endif()

if(SKBUILD)
  # A wheel cannot hold symbolic links, so the library is one file without a version in its name.
  set_target_properties(ekl PROPERTIES SUFFIX .so INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ekl LIBRARY DESTINATION ekl)
  return()
endif()

set_target_properties(ekl PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
ekl_add_library(ekl_static STATIC)

if(EKL_INSTALL)
  include(cmake/Install.cmake)
endif()
if(EKL_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(EKL_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(EKL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
