find_package(Catch2 REQUIRED)
find_package(Qhull REQUIRED)
# The independent references are system packages, which a private Python would not see.
find_program(ETR_PYTHON python3 HINTS /usr/bin REQUIRED)

if(Catch2_VERSION VERSION_LESS 3)
  add_library(etr-test-main STATIC main.cpp)
  target_compile_options(etr-test-main PRIVATE -O0)
  target_link_libraries(etr-test-main PUBLIC Catch2::Catch2)
else()
  add_library(etr-test-main ALIAS Catch2::Catch2WithMain)
endif()

# The tests mirror the library's rooms. Rooms that share templates are one translation unit, so that
# those are compiled once.
function(etr_add_tests name)
  list(TRANSFORM ARGN APPEND /*_test.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  etr_add_program(test-${name} ${sources})
  set_target_properties(test-${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # Without the compiled library, the optimiser's tests would spend far longer in Eigen than this takes.
  if(name STREQUAL optimizer AND NOT ETR_COMPILED)
    target_compile_options(test-${name} PRIVATE -O1)
  else()
    etr_build_quickly(test-${name})
  endif()
  target_include_directories(test-${name} PRIVATE .)
  target_compile_definitions(test-${name} PRIVATE ETR_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
  target_link_libraries(test-${name} PRIVATE etr-test-main)
  add_test(NAME ${name} COMMAND test-${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

etr_add_tests(packing geometry symmetry molecule conformers crystal packing energy diffraction prediction)
etr_add_tests(optimizer core torus search)
etr_add_tests(io io)
target_include_directories(test-packing PRIVATE cuda_shim)
target_link_libraries(test-packing PRIVATE Qhull::qhull_r)

# Programs that were written against a release.
add_custom_target(pinned)
function(etr_add_pinned release name)
  etr_add_program(pinned-${release}-${name} release/${release}/${name}.cpp)
  etr_build_quickly(pinned-${release}-${name})
  target_include_directories(pinned-${release}-${name} PRIVATE cuda_shim)
  target_compile_definitions(pinned-${release}-${name} PRIVATE ETR_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
  target_link_libraries(pinned-${release}-${name} PRIVATE ${ARGN})
  add_test(NAME pinned-${release}-${name} COMMAND pinned-${release}-${name})
  add_dependencies(pinned pinned-${release}-${name})
endfunction()

etr_add_pinned(0d43877 optimising)
etr_add_pinned(0d43877 packing)
etr_add_pinned(d087af5 optimising)
etr_add_pinned(d087af5 packing)
etr_add_pinned(d087af5 reading)
etr_use_gemmi(pinned-d087af5-reading)
etr_use_spglib(pinned-d087af5-reading)
if(ETR_MPI)
  etr_add_pinned(0d43877 headers etr::mpi)
  etr_add_pinned(0d43877 backends etr::mpi)
  etr_add_pinned(d087af5 predicting etr::mpi)
  etr_add_pinned(d087af5 headers etr::mpi)
endif()

add_test(NAME program COMMAND ${ETR_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                              ${CMAKE_CURRENT_SOURCE_DIR}/cli)
set_tests_properties(program PROPERTIES ENVIRONMENT
                     "ETR_PACK=$<TARGET_FILE:etr-pack>;ETR_MPIEXEC=${MPIEXEC_EXECUTABLE};ETR_CUDA=${ETR_CUDA};OMP_WAIT_POLICY=passive;PYTHONPATH=${PROJECT_SOURCE_DIR}/build/python")

if(ETR_PYTHON_PACKAGE)
  # Each release has a test_flags.py, so they are imported by their paths.
  add_test(NAME releases COMMAND ${Python_EXECUTABLE} -B -m pytest -q -rs -p no:cacheprovider
                                 --import-mode=importlib ${CMAKE_CURRENT_SOURCE_DIR}/release)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -rs -p no:cacheprovider
                               ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python releases PROPERTIES ENVIRONMENT
                       "ETR_PACK=$<TARGET_FILE:etr-pack>;PYTHONPATH=${PROJECT_BINARY_DIR}/python;OMP_WAIT_POLICY=passive")
endif()
