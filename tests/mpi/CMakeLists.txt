# Each program runs on several numbers of ranks, and compares them with one process.
file(GLOB support CONFIGURE_DEPENDS *.c)
list(FILTER support EXCLUDE REGEX "/test_[^/]*$")
add_library(ekl_mpi_support STATIC ${support})
target_link_libraries(ekl_mpi_support PUBLIC ekl_test_support)

# Open MPI: more ranks than cores, in a container, and on this machine alone. It leaks by design.
set(environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_btl_vader_single_copy_mechanism=none
  OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive LSAN_OPTIONS=detect_leaks=0)

file(GLOB sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ekl_mpi_support)
  foreach(ranks 1 2 3 4 8)
    add_test(NAME ${name}_on_${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                     $<TARGET_FILE:${name}>)
    set_tests_properties(${name}_on_${ranks} PROPERTIES
                         ENVIRONMENT "${environment}" LABELS mpi TIMEOUT 600)
  endforeach()
endforeach()
