# The same test around the faults that tb/signoff/mutate.py plants.
set(folder ${PROJECT_BINARY_DIR}/signoff/mutants)
ropsim_rtl_files(sources ${folder} rop_depth_codec.f)
ropsim_verilate(Vcodec_mutants CLASS Vdepth_codec TOP rop_depth_codec SOURCES ${sources} ARGUMENTS -I${folder})
add_executable(rtl_codec_mutants ../codec_test.cpp)
target_include_directories(rtl_codec_mutants PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(rtl_codec_mutants PRIVATE -O0)
target_link_libraries(rtl_codec_mutants PRIVATE ropsim::memory Vcodec_mutants GTest::gtest_main)
set_target_properties(rtl_codec_mutants PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
