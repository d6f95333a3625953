# The targets that users link: etr::etr, and on request etr::mpi and etr::cuda.

if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
endif()

add_library(etr INTERFACE)
add_library(etr::etr ALIAS etr)
target_compile_features(etr INTERFACE cxx_std_20)
target_include_directories(etr INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(etr INTERFACE Eigen3::Eigen)
set(etr_libraries etr)

# An installed etr looks for OpenMP again, because its user may have another compiler.
if(ETR_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(etr INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
  endif()
endif()

if(ETR_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_library(etr-mpi INTERFACE)
  add_library(etr::mpi ALIAS etr-mpi)
  set_target_properties(etr-mpi PROPERTIES EXPORT_NAME mpi)
  target_link_libraries(etr-mpi INTERFACE etr MPI::MPI_CXX)
  list(APPEND etr_libraries etr-mpi)
endif()

if(ETR_CUDA)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND "$ENV{CUDAARCHS}" STREQUAL "")
    set(CMAKE_CUDA_ARCHITECTURES 75)
  endif()
  enable_language(CUDA)
  find_package(CUDAToolkit 12 REQUIRED)
  # CMake learnt that nvcc has C++20 only in 3.25.2.
  if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)
    set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  endif()
  add_library(etr-cuda STATIC include/etr/packing/cuda_kernels.cu)
  add_library(etr::cuda ALIAS etr-cuda)
  set_target_properties(etr-cuda PROPERTIES EXPORT_NAME cuda POSITION_INDEPENDENT_CODE ON
                                            CUDA_STANDARD 20 CUDA_EXTENSIONS OFF)
  target_compile_options(etr-cuda PRIVATE --expt-relaxed-constexpr
                         $<$<BOOL:${ETR_WERROR}>:-Werror=all-warnings>)
  target_include_directories(etr-cuda PRIVATE include)
  target_link_libraries(etr-cuda INTERFACE etr CUDA::cudart_static)
  list(APPEND etr_libraries etr-cuda)
endif()
