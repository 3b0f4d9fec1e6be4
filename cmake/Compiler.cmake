# How ekl's own code is compiled. All of it is scoped to ekl's directories: a host sees none of it.
include(CheckLinkerFlag)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
add_compile_options($<$<CONFIG:>:-O2>) # a host that names no build type still gets a fast library
if(EKL_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()

set(ekl_sanitizer_flag "")
if(EKL_SANITIZE)
  set(ekl_sanitizer_flag -fsanitize=${EKL_SANITIZE})
  add_compile_options(${ekl_sanitizer_flag} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(${ekl_sanitizer_flag})
  # Clang counts the end of an empty array, NULL + 0, as an overflow.
  add_compile_options($<$<C_COMPILER_ID:Clang>:-fno-sanitize=pointer-overflow>)
endif()
if(EKL_FUZZ) # tracing comparisons is slow, and blind to floating point
  add_compile_options(-fno-sanitize-coverage=trace-cmp)
endif()

# Adds an object library, if there are sources for it, and appends it to the caller's `objects`.
function(ekl_add_objects name sources)
  if(sources)
    add_library(${name} OBJECT ${sources})
    target_compile_options(${name} PRIVATE ${ARGN})
    target_link_libraries(${name} PRIVATE ekl_internal)
    set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
  endif()
endfunction()

# Compiles sources that use the internal headers, and lists their object files in `result`. Each
# *.simd.c is compiled once for each instruction set, as src/core/cpu.h describes.
function(ekl_compile name result)
  set(plain ${ARGN})
  set(kernels ${ARGN})
  list(FILTER plain EXCLUDE REGEX "\\.simd\\.c$")
  list(FILTER kernels INCLUDE REGEX "\\.simd\\.c$")

  set(objects "")
  set(fast -O3 -ffp-contract=fast)
  if(EKL_SANITIZE)
    # These checks keep a kernel's small arrays out of registers, which makes it 20 times as slow.
    # Accesses to the heap and arithmetic are still checked.
    list(APPEND fast -fno-sanitize-address-use-after-scope
                     -fno-sanitize=null,alignment,object-size,pointer-overflow,bounds)
  endif()
  ekl_add_objects(${name}_objects "${plain}")
  ekl_add_objects(${name}_baseline "${kernels}" ${fast})
  if(EKL_X86_KERNELS)
    ekl_add_objects(${name}_avx2 "${kernels}" ${fast} -DEKL_BUILD_AVX2 -mavx2 -mfma)
    ekl_add_objects(${name}_avx512 "${kernels}" ${fast} -DEKL_BUILD_AVX512
                    -mavx512f -mavx512dq -mfma)
  endif()
  set(${result} ${objects} PARENT_SCOPE)
endfunction()
