find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

etr_add_program(etr-pack search_space.cpp search_plane.cpp outputs.cpp subject.cpp request.cpp main.cpp)
target_link_libraries(etr-pack PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
# These take little time to run, but much to optimise.
set_source_files_properties(request.cpp main.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(outputs.cpp subject.cpp PROPERTIES COMPILE_OPTIONS -O1)

if(ETR_MPI)
  target_link_libraries(etr-pack PRIVATE etr::mpi)
  target_compile_definitions(etr-pack PRIVATE ETR_MPI)
endif()
if(ETR_CUDA)
  target_link_libraries(etr-pack PRIVATE etr::cuda)
  target_compile_definitions(etr-pack PRIVATE ETR_CUDA)
endif()
