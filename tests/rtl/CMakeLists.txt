if(NOT TARGET ropsim_rtl)
  return()
endif()
ropsim_test(rtl ropsim_rtl)

# With no top named, a module that nothing instantiates would be an error too.
set(lint ${ROPSIM_VERILATOR} --lint-only -Wall -F ${ROPSIM_RTL_DIR}/rop.f)

set(ROPSIM_RTL_OPTIMIZE -O0)
foreach(design first_release second_release)
  ropsim_verilate(V${design} CLASS Vreleased TOP ${design}
                  SOURCES ${ROPSIM_RTL_SOURCES} released/${design}.sv ARGUMENTS -I${ROPSIM_RTL_DIR})
  add_executable(${design} released/main.cpp)
  target_link_libraries(${design} PRIVATE V${design})
  add_test(NAME rtl.${design}_runs COMMAND ${design})
endforeach()

set(released ${CMAKE_CURRENT_SOURCE_DIR}/released)
add_test(NAME rtl.first_release_lints COMMAND ${lint} ${released}/first_release.sv)
add_test(NAME rtl.second_release_lints
         COMMAND ${lint} ${released}/second_release.sv --top-module second_release)
add_test(NAME rtl.pipe_is_the_only_top COMMAND ${lint})
add_test(NAME rtl.blender_lints_alone COMMAND ${lint} --top-module rop_blend)
add_test(NAME rtl.line_over_4_kib_is_refused COMMAND ${lint} -GColorKib=64 -GColorLineBytes=8192)
set_tests_properties(rtl.line_over_4_kib_is_refused PROPERTIES PASS_REGULAR_EXPRESSION "at most 4096 bytes")
