if(NOT TARGET ropsim_verilated)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ropsim_exhaustive ${sources})
target_include_directories(ropsim_exhaustive PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ropsim_exhaustive PRIVATE ropsim::golden ropsim::report)
set_target_properties(ropsim_exhaustive PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

foreach(top lanes alpha_tests conversions dither samples)
  ropsim_verilate(V${top} TOP ${top} SOURCES ${ROPSIM_RTL_SOURCES} ${top}.sv
                  ARGUMENTS -I${ROPSIM_RTL_DIR} -fno-dfg)
  target_link_libraries(ropsim_exhaustive PRIVATE V${top})
endforeach()
