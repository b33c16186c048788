# find_package(ropsim) gives ropsim::core, ropsim::memory and ropsim::golden, and each of these
# components whose dependencies are installed:
#   replay  ropsim::run, and the raster, shader, trace, d3d9 and report that it uses
#   tlm     ropsim::tlm, which needs SystemC
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(tomlplusplus)
find_dependency(hwy)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/ropsim-golden.cmake)
set(ropsim_golden_FOUND TRUE)

find_package(PkgConfig QUIET)
find_package(PNG QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(ropsim_compressors QUIET IMPORTED_TARGET snappy zlib libzstd libbrotlidec)
  pkg_check_modules(SystemC QUIET IMPORTED_TARGET systemc)
endif()

if(ropsim_compressors_FOUND AND PNG_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/ropsim-replay.cmake)
  set(ropsim_replay_FOUND TRUE)
endif()
if(SystemC_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/ropsim-tlm.cmake OPTIONAL RESULT_VARIABLE ropsim_tlm_FOUND)
endif()

foreach(component ${ropsim_FIND_COMPONENTS})
  if(ropsim_FIND_REQUIRED_${component} AND NOT ropsim_${component}_FOUND)
    set(ropsim_FOUND FALSE)
    set(ropsim_NOT_FOUND_MESSAGE "The component '${component}' is missing: 'tlm' needs SystemC, \
and 'replay' needs libpng, snappy, zlib, zstd and brotli, found through pkg-config.")
  endif()
endforeach()
