if(NOT TARGET ropsim_verilated)
  return()
endif()

ropsim_rtl_files(sources ${PROJECT_SOURCE_DIR}/rtl rop_depth_codec.f)
ropsim_verilate(Vdepth_codec TOP rop_depth_codec SOURCES ${sources} ARGUMENTS -I${PROJECT_SOURCE_DIR}/rtl)
ropsim_test(rtl_codec ropsim::memory Vdepth_codec)
add_test(NAME rtl_codec.lints
         COMMAND ${ROPSIM_VERILATOR} --lint-only -Wall -F ${PROJECT_SOURCE_DIR}/rtl/rop_depth_codec.f)

add_subdirectory(mutants EXCLUDE_FROM_ALL)
