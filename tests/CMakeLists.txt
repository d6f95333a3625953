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

add_test(NAME program COMMAND ${ETR_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                              ${CMAKE_CURRENT_SOURCE_DIR}/cli)
set_tests_properties(program PROPERTIES ENVIRONMENT
                     "ETR_PACK=$<TARGET_FILE:etr-pack>;ETR_MPIEXEC=${MPIEXEC_EXECUTABLE};ETR_CUDA=${ETR_CUDA}")
