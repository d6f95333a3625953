# What differs when pip builds: the headers come from PyPI, and the result must suit any processor.

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

# Where the package is not installed, as may be without build isolation, the system's is looked for.
function(etr_use_headers target package folder)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
            "from importlib.metadata import distribution as d; print(d('${package}').locate_file('${folder}'))"
    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(IS_DIRECTORY "${path}")
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE ${path})
  endif()
endfunction()

etr_use_headers(Eigen3::Eigen cmeel-eigen cmeel.prefix/include/eigen3)
etr_use_headers(nlohmann_json::nlohmann_json nlohmann-json nlohmann_json/include)

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# Matrices pass between code for different instruction sets, so all must align them alike.
add_compile_definitions(EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MAX_STATIC_ALIGN_BYTES=16)
