ropsim_bench_library(input PUBLIC ropsim::trace ropsim::golden ropsim::report $<TARGET_NAME_IF_EXISTS:ropsim::d3d9>)
if(TARGET ropsim::d3d9 AND EXISTS ${PROJECT_SOURCE_DIR}/model/d3d9/replay.cpp)
  target_compile_definitions(ropsim_input PRIVATE ROPSIM_HAS_D3D9)
endif()
