# The program is built from parts, which the Python package uses too.
function(etr_add_part name)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/)
  add_library(${name} OBJECT ${ARGN})
  etr_set_up_target(${name})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  if(ETR_MPI)
    target_link_libraries(${name} PUBLIC etr::mpi)
    target_compile_definitions(${name} PUBLIC ETR_MPI)
  endif()
endfunction()

function(etr_add_searches name)
  etr_add_part(${name} search.cpp)
  if(ETR_CUDA)
    target_link_libraries(${name} PUBLIC etr::cuda)
    target_compile_definitions(${name} PRIVATE ETR_CUDA)
  endif()
endfunction()

if(NOT TARGET nlohmann_json::nlohmann_json)
  find_package(nlohmann_json 3.9 REQUIRED)
endif()

# What surrounds the search takes little time to run, but much to optimise. It is one translation
# unit, because most of its compile time goes on the headers that it shares.
etr_add_part(etr-pack-files sources.cpp outputs.cpp crystals.cpp items.cpp subject.cpp options.cpp
             session.cpp command.cpp)
set_target_properties(etr-pack-files PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(etr-pack-files PRIVATE -O1)
target_link_libraries(etr-pack-files PUBLIC nlohmann_json::nlohmann_json)

if(NOT ETR_PROGRAM AND NOT ETR_TESTS)
  return()
endif()

find_package(CLI11 2 REQUIRED)
etr_add_searches(etr-pack-searches)
etr_add_cif_parser()
# The linker keeps the first copy of an inline function, so the best optimised objects go first.
etr_add_part(etr-pack-front main.cpp libraries.cpp)
target_compile_options(etr-pack-front PRIVATE -O0)
etr_add_program(etr-pack)
target_link_libraries(etr-pack PRIVATE etr-pack-searches etr-pack-files etr-pack-front etr-cif-blocks)
target_link_libraries(etr-pack-front PRIVATE CLI11::CLI11)
etr_use_spglib(etr-pack-front)
find_package(ZLIB)
if(ZLIB_FOUND)
  target_link_libraries(etr-pack-front PRIVATE ZLIB::ZLIB)
  target_compile_definitions(etr-pack-front PRIVATE ETR_ZLIB)
endif()
