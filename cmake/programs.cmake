# How our own programs are built. None of these flags reaches a user of etr::etr.

function(etr_set_up_target name)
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

function(etr_add_program name)
  add_executable(${name} ${ARGN})
  etr_set_up_target(${name})
endfunction()

# The parser of CIF, as C++17. Debian's gemmi is headers alone; from 0.6 on it has a CMake package.
function(etr_add_cif_parser)
  if(TARGET etr-cif-blocks)
    return()
  endif()
  add_library(etr-cif-blocks STATIC ${PROJECT_SOURCE_DIR}/examples/etr-pack/cif_blocks.cpp)
  set_target_properties(etr-cif-blocks PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
  target_include_directories(etr-cif-blocks PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_compile_options(etr-cif-blocks PRIVATE -O0 -Wall -Wextra $<$<BOOL:${ETR_WERROR}>:-Werror>)
  find_package(gemmi QUIET)
  if(TARGET gemmi::gemmi_cpp)
    target_link_libraries(etr-cif-blocks PRIVATE gemmi::gemmi_cpp)
  else()
    find_path(ETR_GEMMI_INCLUDE gemmi/cif.hpp REQUIRED)
    target_include_directories(etr-cif-blocks SYSTEM PRIVATE ${ETR_GEMMI_INCLUDE})
  endif()
endfunction()

function(etr_use_spglib name)
  find_path(ETR_SPGLIB_INCLUDE spglib.h REQUIRED)
  find_library(ETR_SPGLIB symspg REQUIRED)
  target_include_directories(${name} SYSTEM PRIVATE ${ETR_SPGLIB_INCLUDE})
  target_link_libraries(${name} PRIVATE ${ETR_SPGLIB})
endfunction()
