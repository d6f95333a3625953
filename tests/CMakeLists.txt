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

# Each folder is one translation unit, so that its templates are compiled once.
function(etr_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  etr_add_program(test-${folder} ${sources})
  set_target_properties(test-${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(test-${folder} PRIVATE .)
  target_compile_definitions(test-${folder} PRIVATE ETR_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
  target_link_libraries(test-${folder} PRIVATE etr-test-main)
  add_test(NAME ${folder} COMMAND test-${folder})
  set_tests_properties(${folder} PROPERTIES LABELS unit)
endfunction()

etr_add_tests(packing)
etr_add_tests(optimizer)
etr_add_tests(io)
# Whatever the preset: the first has little to compute, and the second draws millions of samples.
target_compile_options(test-io PRIVATE -O0)
target_compile_options(test-optimizer PRIVATE -O2)
target_include_directories(test-packing PRIVATE cuda_shim)
target_link_libraries(test-packing PRIVATE Qhull::qhull_r)

# Programs that were written against a release.
function(etr_add_pinned release name)
  etr_add_program(pinned-${release}-${name} release/${release}/${name}.cpp)
  target_compile_options(pinned-${release}-${name} PRIVATE -O0)
  target_include_directories(pinned-${release}-${name} PRIVATE cuda_shim)
  target_link_libraries(pinned-${release}-${name} PRIVATE ${ARGN})
  add_test(NAME pinned-${release}-${name} COMMAND pinned-${release}-${name})
endfunction()

etr_add_pinned(0d43877 optimising)
etr_add_pinned(0d43877 packing)
if(ETR_MPI)
  etr_add_pinned(0d43877 headers etr::mpi)
  etr_add_pinned(0d43877 backends etr::mpi)
endif()

add_test(NAME program COMMAND ${ETR_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                              ${CMAKE_CURRENT_SOURCE_DIR}/cli ${CMAKE_CURRENT_SOURCE_DIR}/release)
set_tests_properties(program PROPERTIES ENVIRONMENT
                     "ETR_PACK=$<TARGET_FILE:etr-pack>;ETR_MPIEXEC=${MPIEXEC_EXECUTABLE};ETR_CUDA=${ETR_CUDA}")
