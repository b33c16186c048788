if(TARGET ropsim_tlm)
  ropsim_test(run ropsim::explore ropsim::inspect ropsim::tlm PkgConfig::ropsim_compressors)
  target_sources(run_test PRIVATE ../trace/apitrace/capture_builder.cpp ../d3d9/scene.cpp)
endif()
