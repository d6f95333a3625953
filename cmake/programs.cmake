# How our own programs are built. None of these flags reaches a user of etr::etr.

function(etr_add_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE etr::etr)
  set_target_properties(${name} PROPERTIES CXX_EXTENSIONS OFF CXX_VISIBILITY_PRESET hidden
                                           RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-braces
                         $<$<BOOL:${ETR_WERROR}>:-Werror> $<$<BOOL:${ETR_NATIVE}>:-march=native>)
  # GCC 12 reports its own AVX-512 intrinsics as Eigen calls them, and its own std::string, under these.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${name} PRIVATE -Wno-maybe-uninitialized -Wno-uninitialized -Wno-restrict
                           -Wno-array-bounds)
  endif()
endfunction()
