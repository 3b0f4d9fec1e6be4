# Defines ekl::fftw and ekl_fftw_libraries if FFTW is there, with the first threads library of
# ekl_fftw_threads_names that lies beside it, and with its MPI library if ekl_fftw_wants_mpi.
# Hosts of the installed static library use this too.
# It is no Find module, so that it cannot clash with a host's own.
string(CONCAT ekl_fftw_advice
  "ekl needs FFTW 3 with its header. Install libfftw3-dev (Debian, Ubuntu), fftw-devel (Fedora) "
  "or fftw (conda, Homebrew, Spack). If it is installed, set FFTW_ROOT to its prefix.")

find_path(EKL_FFTW_INCLUDE_DIR fftw3.h HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES include)
find_library(EKL_FFTW_LIBRARY fftw3 HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES lib lib64)
mark_as_advanced(EKL_FFTW_INCLUDE_DIR EKL_FFTW_LIBRARY)
if(NOT EKL_FFTW_INCLUDE_DIR OR NOT EKL_FFTW_LIBRARY)
  return()
endif()

set(ekl_fftw_libraries ${EKL_FFTW_LIBRARY})
get_filename_component(ekl_fftw_directory ${EKL_FFTW_LIBRARY} DIRECTORY)
if(ekl_fftw_threads_names)
  find_library(EKL_FFTW_THREADS_LIBRARY NAMES ${ekl_fftw_threads_names}
               PATHS ${ekl_fftw_directory} NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  mark_as_advanced(EKL_FFTW_THREADS_LIBRARY)
  if(EKL_FFTW_THREADS_LIBRARY)
    list(PREPEND ekl_fftw_libraries ${EKL_FFTW_THREADS_LIBRARY})
  endif()
endif()

if(ekl_fftw_wants_mpi)
  find_library(EKL_FFTW_MPI_LIBRARY fftw3_mpi
               PATHS ${ekl_fftw_directory} NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  mark_as_advanced(EKL_FFTW_MPI_LIBRARY)
  if(EKL_FFTW_MPI_LIBRARY)
    list(PREPEND ekl_fftw_libraries ${EKL_FFTW_MPI_LIBRARY})
  endif()
endif()

if(NOT TARGET ekl::fftw)
  add_library(ekl::fftw INTERFACE IMPORTED)
  target_include_directories(ekl::fftw INTERFACE ${EKL_FFTW_INCLUDE_DIR})
  target_link_libraries(ekl::fftw INTERFACE ${ekl_fftw_libraries})
endif()
