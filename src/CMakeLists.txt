# etr::compiled, the optional library. It is built only if something links it, or it is installed.
function(etr_add_unit name)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${ARGN})
  etr_set_up_target(${name})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endfunction()

foreach(unit kernels optimizer searches powder files)
  etr_add_unit(etr-${unit} ${unit}.cpp)
  target_compile_definitions(etr-${unit} PRIVATE ETR_COMPILED)
  list(APPEND objects $<TARGET_OBJECTS:etr-${unit}>)
endforeach()
# Files take little time to read and write, but much to optimise.
target_compile_options(etr-files PRIVATE $<$<CONFIG:Release>:-O1>)
if(NOT TARGET nlohmann_json::nlohmann_json)
  find_package(nlohmann_json 3.9 QUIET)
endif()
if(TARGET nlohmann_json::nlohmann_json)
  target_link_libraries(etr-files PRIVATE nlohmann_json::nlohmann_json)
  target_compile_definitions(etr-files PRIVATE ETR_JSON)
endif()

# The linker keeps the first copy of an inline function, so the best optimised objects go first.
add_library(etr-compiled STATIC ${objects})
add_library(etr::compiled ALIAS etr-compiled)
set_target_properties(etr-compiled PROPERTIES EXPORT_NAME compiled OUTPUT_NAME etr LINKER_LANGUAGE CXX)
if(NOT ETR_COMPILED OR SKBUILD)
  set_target_properties(etr-compiled PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
target_link_libraries(etr-compiled INTERFACE etr)
target_compile_definitions(etr-compiled INTERFACE ETR_COMPILED)

if(NOT ETR_PROGRAM AND NOT ETR_TESTS AND NOT ETR_PYTHON_PACKAGE)
  return()
endif()

# What etr-pack and Python share. It is one translation unit, because most of its compile time goes
# on its headers.
if(NOT TARGET nlohmann_json::nlohmann_json)
  find_package(nlohmann_json 3.9 REQUIRED)
endif()
etr_add_unit(etr-requests requests/charges.cpp requests/crystals.cpp requests/flexible.cpp requests/items.cpp requests/known_forms.cpp
             requests/patterns.cpp requests/request.cpp requests/search.cpp
             requests/session.cpp requests/sources.cpp requests/subject.cpp command/command.cpp
             command/options.cpp command/outputs.cpp command/simulate.cpp)
set_target_properties(etr-requests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(etr-requests PUBLIC .)
target_compile_options(etr-requests PRIVATE $<$<CONFIG:Release>:-Og>)
target_compile_definitions(etr-requests PUBLIC ETR_COMPILED)
if(ETR_MPI)
  target_link_libraries(etr-requests PUBLIC etr::mpi)
  target_compile_definitions(etr-requests PUBLIC ETR_MPI)
endif()
if(ETR_CUDA)
  target_link_libraries(etr-requests PUBLIC etr::cuda)
  target_compile_definitions(etr-requests PRIVATE ETR_CUDA)
endif()
