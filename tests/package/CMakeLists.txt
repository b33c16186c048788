# Never built here: they put the examples' sources where the linters find their flags.
add_library(golden_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tb/examples/golden/main.cpp)
target_link_libraries(golden_example PRIVATE ropsim::golden)

if(TARGET ropsim_tlm AND TARGET ropsim_rtl AND NOT ROPSIM_SANITIZE)
  add_library(platform_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tb/examples/platform/main.cpp)
  target_link_libraries(platform_example PRIVATE ropsim::tlm ropsim::trace)

  add_test(NAME package.installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh installed ${PROJECT_BINARY_DIR})
  add_test(NAME package.deb COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh deb ${PROJECT_BINARY_DIR})
endif()
