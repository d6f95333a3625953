# How our own programs are built. None of these flags reaches a user of etr::etr.

function(etr_set_up_target name)
  target_link_libraries(${name} PRIVATE etr::etr)
  set_target_properties(${name} PROPERTIES CXX_EXTENSIONS OFF CXX_VISIBILITY_PRESET hidden
                                           RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-braces
                         $<$<BOOL:${ETR_WERROR}>:-Werror> $<$<BOOL:${ETR_NATIVE}>:-march=native>)
  # By default GCC spends an eighth of its time here on collecting garbage.
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)
  # GCC 12 reports its own AVX-512 intrinsics as Eigen calls them, and its own std::string, under these.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${name} PRIVATE -Wno-maybe-uninitialized -Wno-uninitialized -Wno-restrict
                           -Wno-array-bounds)
  endif()
endfunction()

# The linker keeps the first copy of an inline function. The library's are optimised, and those of
# a test or of a program's front are not, so the whole library goes first.
function(etr_use_compiled name)
  target_link_libraries(${name} PRIVATE etr::compiled)
  if(NOT APPLE)
    target_link_options(${name} PRIVATE
                        LINKER:--whole-archive,$<TARGET_FILE:etr-compiled>,--no-whole-archive)
  endif()
endfunction()

function(etr_add_executable name)
  add_executable(${name} ${ARGN})
  etr_set_up_target(${name})
endfunction()

function(etr_add_program name)
  etr_add_executable(${name} ${ARGN})
  if(ETR_COMPILED)
    etr_use_compiled(${name})
  endif()
endfunction()

# For the tests and their examples. They are not optimised, though what they call in the compiled
# library is, and they share the first one's precompiled header.
function(etr_build_quickly name)
  target_compile_options(${name} PRIVATE -O0)
  get_property(first GLOBAL PROPERTY etr_precompiled)
  if(first)
    target_precompile_headers(${name} REUSE_FROM ${first})
  else()
    target_precompile_headers(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/precompiled.hpp)
    set_property(GLOBAL PROPERTY etr_precompiled ${name})
  endif()
endfunction()

# Debian's gemmi is headers alone; from 0.6 on it has a CMake package.
function(etr_use_gemmi name)
  find_package(gemmi QUIET)
  if(TARGET gemmi::gemmi_cpp)
    target_link_libraries(${name} PRIVATE gemmi::gemmi_cpp)
  else()
    find_path(ETR_GEMMI_INCLUDE gemmi/symmetry.hpp REQUIRED)
    target_include_directories(${name} SYSTEM PRIVATE ${ETR_GEMMI_INCLUDE})
  endif()
endfunction()

# Without libxtb a program is still built, and ETR_XTB is not defined.
function(etr_use_xtb name)
  find_path(ETR_XTB_INCLUDE xtb.h PATH_SUFFIXES xtb)
  find_library(ETR_XTB_LIBRARY xtb)
  if(ETR_XTB_INCLUDE AND ETR_XTB_LIBRARY)
    target_include_directories(${name} SYSTEM PRIVATE ${ETR_XTB_INCLUDE})
    target_link_libraries(${name} PRIVATE ${ETR_XTB_LIBRARY})
    target_compile_definitions(${name} PRIVATE ETR_XTB)
  endif()
endfunction()

function(etr_use_spglib name)
  find_path(ETR_SPGLIB_INCLUDE spglib.h REQUIRED)
  find_library(ETR_SPGLIB symspg REQUIRED)
  target_include_directories(${name} SYSTEM PRIVATE ${ETR_SPGLIB_INCLUDE})
  target_link_libraries(${name} PRIVATE ${ETR_SPGLIB})
endfunction()
