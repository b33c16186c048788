# Built only on request, and only where the peers are installed.
find_package(benchmark QUIET)
pkg_check_modules(BENCH_PEERS QUIET IMPORTED_TARGET pixman-1 osmesa)
if(NOT benchmark_FOUND OR NOT BENCH_PEERS_FOUND)
  message(STATUS "No ropsim_bench: it needs libbenchmark-dev, libpixman-1-dev and libosmesa6-dev")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ropsim_bench EXCLUDE_FROM_ALL ${sources})
target_link_libraries(ropsim_bench PRIVATE
  ropsim::run ropsim_check benchmark::benchmark PkgConfig::BENCH_PEERS)
target_compile_definitions(ropsim_bench PRIVATE
  ROPSIM_PARTICLES="${PROJECT_SOURCE_DIR}/traces/own-particles.trace"
  ROPSIM_PROGRAM="$<TARGET_FILE:ropsim>")
add_dependencies(ropsim_bench ropsim)
set_target_properties(ropsim_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
