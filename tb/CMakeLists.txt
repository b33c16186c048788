# Makes the calling folder's sources, apart from any *main.cpp, the library ropsim_NAME.
function(ropsim_bench_library name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "main\\.cpp$")
  add_library(ropsim_${name} STATIC ${sources})
  ropsim_one_unit(ropsim_${name})
  target_include_directories(ropsim_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(ropsim_${name} ${ARGN})
endfunction()

foreach(folder rtl check/lockstep check/random check/regression cli own/blender own/dpi
               signoff/exhaustive tools/bench)
  add_subdirectory(${folder})
endforeach()
add_subdirectory(signoff EXCLUDE_FROM_ALL)
