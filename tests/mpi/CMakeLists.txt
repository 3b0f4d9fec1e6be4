# Each program runs on several numbers of ranks, and compares them with one process.
file(GLOB support CONFIGURE_DEPENDS *.c)
list(FILTER support EXCLUDE REGEX "/test_[^/]*$")
add_library(ekl_mpi_support STATIC ${support})
target_link_libraries(ekl_mpi_support PUBLIC ekl_test_support)

function(add_mpi_test name ranks target)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                                ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}> ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${mpi_environment}" LABELS mpi TIMEOUT 600)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ekl_mpi_support)
  foreach(ranks 1 2 3 4 8)
    add_mpi_test(${name}_on_${ranks} ${ranks} ${name})
  endforeach()
endforeach()

if(TARGET example_many_ranks)
  add_mpi_test(example_many_ranks 2 example_many_ranks --quick)
endif()
