# Finds OpenMP, FFTW and MPI. What the libraries link besides FFTW goes in ekl_system_libraries, as
# linker arguments: a host of the static library then needs neither a C compiler nor -fopenmp.
find_package(Threads REQUIRED)
set(ekl_system_libraries ${CMAKE_THREAD_LIBS_INIT} -lm)

set(ekl_openmp_target "")
if(EKL_OPENMP)
  find_package(OpenMP COMPONENTS C)
  if(NOT OpenMP_C_FOUND)
    message(WARNING "This compiler has no OpenMP, so ekl will run on one thread. With Clang, "
                    "install libomp-dev; or accept it with -DEKL_OPENMP=OFF.")
  else()
    set(ekl_openmp_target OpenMP::OpenMP_C)
    if(CMAKE_C_COMPILER_ID STREQUAL GNU) # by name, because the path holds GCC's version
      list(PREPEND ekl_system_libraries -lgomp)
    else()
      list(PREPEND ekl_system_libraries ${OpenMP_C_LIBRARIES})
    endif()
  endif()
endif()

set(ekl_fftw_threads_names "")
if(ekl_openmp_target AND EKL_FFTW_THREADS)
  set(ekl_fftw_threads_names fftw3_omp fftw3_threads)
endif()
set(ekl_fftw_wants_mpi OFF)
if(EKL_MPI)
  find_package(MPI QUIET COMPONENTS C)
  if(MPI_C_FOUND)
    set(ekl_fftw_wants_mpi ON)
  endif()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/eklFFTW.cmake)
if(NOT TARGET ekl::fftw)
  message(FATAL_ERROR "${ekl_fftw_advice}")
endif()

find_path(EKL_RANDOM123_INCLUDE_DIR Random123/philox.h HINTS ${Random123_ROOT} ENV Random123_ROOT
          PATH_SUFFIXES include)
mark_as_advanced(EKL_RANDOM123_INCLUDE_DIR)
if(NOT EKL_RANDOM123_INCLUDE_DIR)
  message(FATAL_ERROR "ekl needs the headers of Random123. Install librandom123-dev (Debian, Ubuntu) "
                      "or Random123-devel (Fedora), or set Random123_ROOT to their prefix.")
endif()

set(ekl_fftw_is_threaded OFF)
if(ekl_fftw_threads_names AND EKL_FFTW_THREADS_LIBRARY)
  set(ekl_fftw_is_threaded ON)
endif()

set(ekl_mpi_target "")
if(ekl_fftw_wants_mpi AND EKL_FFTW_MPI_LIBRARY)
  set(ekl_mpi_target MPI::MPI_C)
  list(PREPEND ekl_system_libraries ${MPI_C_LIBRARIES})
elseif(ekl_fftw_wants_mpi)
  set(ekl_fftw_wants_mpi OFF)
  message(WARNING "MPI is there but FFTW's MPI library is not, so ekl will run on one rank. "
                  "Install libfftw3-mpi-dev; or accept it with -DEKL_MPI=OFF.")
endif()

message(STATUS "ekl ${PROJECT_VERSION}: FFTW ${ekl_fftw_libraries}; x86 kernels ${EKL_X86_KERNELS}; "
               "MPI ${ekl_mpi_target}")
