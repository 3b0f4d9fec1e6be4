include(${PROJECT_SOURCE_DIR}/cmake/Check.cmake)
if(NOT TARGET PkgConfig::EKL_CHECK)
  message(FATAL_ERROR "The tests need Check and pkg-config. Install check and pkg-config (Debian, "
                      "Ubuntu) or check-devel (Fedora), or configure with -DEKL_BUILD_TESTS=OFF.")
endif()

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(ekl_test_support STATIC ${support})
target_include_directories(ekl_test_support PUBLIC .)
target_compile_definitions(ekl_test_support PUBLIC EKL_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(ekl_test_support PUBLIC ekl_static ekl_internal PkgConfig::EKL_CHECK)
target_link_options(ekl_test_support PUBLIC
  "LINKER:--wrap=ekl_allocate,--wrap=ekl_grow,--wrap=calloc,--wrap=free" # see support/starve.h
  "LINKER:--undefined=__wrap_calloc")

# This program brings its own main, so the linker leaves the one of support/ in the archive.
file(GLOB validation CONFIGURE_DEPENDS validation/*.c)
list(FILTER validation EXCLUDE REGEX "/test_[^/]*$")
if(validation)
  add_executable(validate ${validation})
  target_link_libraries(validate PRIVATE ekl_test_support)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS test_*.c)
list(FILTER sources EXCLUDE REGEX "/tests/mpi/[^/]*$")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ekl_test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Every build compiles the fuzzer's sources, and a test runs them without libFuzzer.
add_library(ekl_fuzzing STATIC
  fuzz/forgery.c fuzz/fuzz_checkpoint.c fuzz/mutation.c fuzz/workout.c)
target_include_directories(ekl_fuzzing PUBLIC .)
target_link_libraries(ekl_fuzzing PUBLIC ekl_static ekl_internal)
target_link_libraries(test_forgeries PRIVATE ekl_fuzzing)
if(EKL_FUZZ)
  target_compile_options(ekl_fuzzing PRIVATE -fno-sanitize=fuzzer-no-link)
  add_executable(fuzz_checkpoint $<TARGET_OBJECTS:ekl_fuzzing>)
  target_link_libraries(fuzz_checkpoint PRIVATE ekl_static ekl_internal)
  target_link_options(fuzz_checkpoint PRIVATE -fsanitize=fuzzer)
endif()

# Each example runs in a folder of its own, since it may write files.
if(EKL_BUILD_EXAMPLES)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.c)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    set(scratch ${CMAKE_CURRENT_BINARY_DIR}/scratch/${name})
    file(MAKE_DIRECTORY ${scratch})
    add_test(NAME example_${name} COMMAND example_${name} --quick WORKING_DIRECTORY ${scratch})
  endforeach()
endif()

if(ekl_mpi_target)
  file(STRINGS mpi/environment mpi_environment REGEX "^[A-Z]")
  add_subdirectory(mpi)
endif()
add_subdirectory(package)
