find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

function(etr_add_to_package name)
  etr_set_up_target(${name})
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/etr)
  if(SKBUILD)
    install(TARGETS ${name} LIBRARY DESTINATION etr)
  endif()
endfunction()

# Each instruction set has a library of kernels, so that no linker can mix their inline functions.
# etr/_instructions.py loads one, and the module then finds its kernels there.
add_library(python-instructions OBJECT src/instructions.cpp)
set_target_properties(python-instructions PROPERTIES POSITION_INDEPENDENT_CODE ON)
function(etr_add_kernels instructions objects)
  add_library(kernels-${instructions} MODULE $<TARGET_OBJECTS:python-instructions> $<TARGET_OBJECTS:${objects}>)
  etr_add_to_package(kernels-${instructions})
  set_target_properties(kernels-${instructions} PROPERTIES PREFIX "" SUFFIX .so LINKER_LANGUAGE CXX)
  if(NOT APPLE)
    target_link_options(kernels-${instructions} PRIVATE LINKER:--no-undefined
                        LINKER:--version-script,${CMAKE_CURRENT_SOURCE_DIR}/src/kernels.map)
  endif()
endfunction()

function(etr_build_kernels_for instructions)
  etr_add_unit(objects-${instructions} ${PROJECT_SOURCE_DIR}/src/kernels.cpp)
  target_compile_definitions(objects-${instructions} PRIVATE ETR_COMPILED)
  target_compile_options(objects-${instructions} PRIVATE ${ARGN})
  etr_add_kernels(${instructions} objects-${instructions})
endfunction()

etr_add_kernels(plain etr-kernels)
if(SKBUILD AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT ETR_NATIVE)
  # src/instructions.cpp asks the processor for these same features.
  set(avx2 -mavx2 -mfma -mbmi -mbmi2)
  etr_build_kernels_for(avx512 ${avx2} -mavx512f -mavx512dq -mavx512vl -mavx512bw)
  etr_build_kernels_for(avx2 ${avx2})
endif()

# Only the optimiser's bindings are worth optimising. The rest is one translation unit.
etr_add_unit(python-optimizer src/optimizer.cpp)
etr_add_unit(python-bindings src/module.cpp src/libraries.cpp src/patterns.cpp src/rankings.cpp src/reports.cpp src/tasks.cpp)
set_target_properties(python-bindings PROPERTIES UNITY_BUILD ON)
target_compile_options(python-optimizer PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_options(python-bindings PRIVATE -O0)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
foreach(part python-optimizer python-bindings)
  target_link_libraries(${part} PRIVATE nanobind-static etr-requests)
endforeach()
etr_add_to_package(_core)
target_link_libraries(_core PRIVATE etr-optimizer etr-searches etr-powder etr-files python-optimizer etr-requests
                      python-bindings)
if(APPLE)
  target_link_options(_core PRIVATE LINKER:-undefined,dynamic_lookup)
endif()

# With these links, the build folder's python/ can go on PYTHONPATH.
if(NOT SKBUILD)
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} etr/*.py etr/*.pyi)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/etr)
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
  endforeach()
endif()
