find_package(nlohmann_json 3.9 REQUIRED)

etr_add_executable(fuzz-readers readers.cpp)
etr_use_gemmi(fuzz-readers)
target_link_libraries(fuzz-readers PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(fuzz-readers PRIVATE -fsanitize=fuzzer)
target_link_options(fuzz-readers PRIVATE -fsanitize=fuzzer)
