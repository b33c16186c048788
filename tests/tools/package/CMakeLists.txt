# Never built here: they put the examples' sources where the linters find their flags.
add_library(golden_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tb/examples/golden/main.cpp)
target_link_libraries(golden_example PRIVATE ropsim::golden)

if(TARGET ropsim_tlm AND TARGET ropsim_rtl AND NOT ROPSIM_SANITIZE)
  add_library(platform_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tb/examples/platform/main.cpp)
  target_link_libraries(platform_example PRIVATE ropsim::tlm ropsim::trace)

  file(GLOB released_examples ${PROJECT_SOURCE_DIR}/tests/released/*/examples/*/main.cpp)
  add_library(other_examples OBJECT EXCLUDE_FROM_ALL ${released_examples}
              ${PROJECT_SOURCE_DIR}/tb/examples/replay/main.cpp)
  target_link_libraries(other_examples PRIVATE ropsim::tlm ropsim::run)
  target_include_directories(other_examples PRIVATE ${PROJECT_BINARY_DIR}/forwarders)

  foreach(way installed deb subdirectory clone)
    add_test(NAME package.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${way} ${PROJECT_BINARY_DIR})
    set_tests_properties(package.${way} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endif()
