ropsim_test(d3d9 ropsim::d3d9 ropsim::golden PkgConfig::ropsim_compressors)
target_sources(d3d9_test PRIVATE ../trace/apitrace/capture_builder.cpp ../shader/assemble.cpp)
