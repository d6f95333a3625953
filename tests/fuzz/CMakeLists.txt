find_package(nlohmann_json 3.9 REQUIRED)

etr_add_program(fuzz-readers readers.cpp)
etr_add_cif_parser()
target_link_libraries(fuzz-readers PRIVATE etr-cif-blocks nlohmann_json::nlohmann_json)
target_compile_options(fuzz-readers PRIVATE -fsanitize=fuzzer)
target_link_options(fuzz-readers PRIVATE -fsanitize=fuzzer)
