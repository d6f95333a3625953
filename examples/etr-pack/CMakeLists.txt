find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

# What surrounds the search takes little time to run, but much to optimise. It is one translation
# unit, because most of its compile time goes on the headers that it shares.
add_library(etr-pack-files OBJECT outputs.cpp crystals.cpp items.cpp subject.cpp main.cpp)
etr_set_up_target(etr-pack-files)
set_target_properties(etr-pack-files PROPERTIES UNITY_BUILD ON)
target_compile_options(etr-pack-files PRIVATE -O1)
target_link_libraries(etr-pack-files PRIVATE nlohmann_json::nlohmann_json)
etr_use_spglib(etr-pack-files)

etr_add_cif_parser()
etr_add_program(etr-pack search_space.cpp search_plane.cpp request.cpp)
target_link_libraries(etr-pack PRIVATE etr-pack-files etr-cif-blocks CLI11::CLI11)
set_source_files_properties(request.cpp PROPERTIES COMPILE_OPTIONS -O0)

foreach(target etr-pack etr-pack-files)
  if(ETR_MPI)
    target_link_libraries(${target} PRIVATE etr::mpi)
    target_compile_definitions(${target} PRIVATE ETR_MPI)
  endif()
endforeach()
if(ETR_CUDA)
  target_link_libraries(etr-pack PRIVATE etr::cuda)
  target_compile_definitions(etr-pack PRIVATE ETR_CUDA)
endif()
