if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "ROPSIM_FUZZ needs clang, for libFuzzer")
endif()

# With every check on, the SIMD kernels take many minutes to compile. They keep AddressSanitizer.
file(GLOB kernels ${PROJECT_SOURCE_DIR}/model/golden/kernel_*.cpp)
set_source_files_properties(${kernels} TARGET_DIRECTORY ropsim_golden
  PROPERTIES COMPILE_OPTIONS -fno-sanitize=undefined,fuzzer-no-link)

add_library(ropsim_fuzz STATIC bounded_engine.cpp)
target_include_directories(ropsim_fuzz PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(ropsim_fuzz PUBLIC ropsim::d3d9 ropsim::golden PkgConfig::ropsim_compressors)

foreach(format trace rop ropq)
  add_executable(fuzz_${format} fuzz_${format}.cpp)
  target_link_libraries(fuzz_${format} PRIVATE ropsim_fuzz)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
endforeach()

add_executable(fuzz_seed seed_main.cpp)
target_link_libraries(fuzz_seed PRIVATE ropsim_fuzz)
target_link_options(fuzz_seed PRIVATE -fsanitize=fuzzer-no-link)

add_executable(fuzz_shader fuzz_shader.cpp ${PROJECT_SOURCE_DIR}/tests/shader/random_run.cpp)
target_include_directories(fuzz_shader PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzz_shader PRIVATE ropsim::shader)
target_link_options(fuzz_shader PRIVATE -fsanitize=fuzzer)
