find_package(Pagmo REQUIRED)
find_package(benchmark REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_library(NLOPT_LIBRARY nlopt REQUIRED)

# Without ETR_NATIVE, to match Debian's build of pagmo.
add_library(etr-peers STATIC peers.cpp)
target_compile_features(etr-peers PRIVATE cxx_std_20)
target_link_libraries(etr-peers PRIVATE Pagmo::pagmo ${NLOPT_LIBRARY})

etr_add_program(bench-blackbox blackbox.cpp)
etr_add_program(bench-packing packing.cpp)
etr_add_program(bench-race race.cpp)
etr_add_program(bench-several several.cpp)
etr_add_program(bench-kernels kernels.cpp)
target_link_libraries(bench-blackbox PRIVATE etr-peers)
target_link_libraries(bench-race PRIVATE etr-peers)
target_link_libraries(bench-several PRIVATE etr-peers nlohmann_json::nlohmann_json)
target_link_libraries(bench-kernels PRIVATE benchmark::benchmark)
