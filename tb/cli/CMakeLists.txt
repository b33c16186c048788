find_package(CLI11 REQUIRED)

ropsim_bench_library(cli PUBLIC ropsim_regression ropsim::explore ropsim::inspect)
target_compile_definitions(ropsim_cli PRIVATE ROPSIM_VERSION="${PROJECT_VERSION}")

add_executable(ropsim main.cpp)
target_link_libraries(ropsim PRIVATE ropsim_cli CLI11::CLI11)
# CLI11 is slow to optimise. At -O0 the whole program would get this file's std::string, though.
target_compile_options(ropsim PRIVATE -O1)
set_target_properties(ropsim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_custom_command(TARGET ropsim POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -DROPSIM=$<TARGET_FILE:ropsim> -DFOLDER=${PROJECT_BINARY_DIR}/manual
          -P ${PROJECT_SOURCE_DIR}/tb/tools/package/describe.cmake)
