# Each *.c becomes a program, which may use the internal headers and everything in support/.
include_directories(.)
file(GLOB support CONFIGURE_DEPENDS support/*.c)
ekl_compile(ekl_bench support_objects ${support})

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(bench_${name} ${source} ${support_objects})
  set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(bench_${name} PRIVATE ekl_static ekl_internal)
endforeach()
