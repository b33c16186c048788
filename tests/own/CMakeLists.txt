if(NOT TARGET ropsim_verilated)
  return()
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(tb ${PROJECT_SOURCE_DIR}/tb)

ropsim_verilate(Vdpi_bench TOP dpi_bench
  SOURCES ${tb}/own/dpi/ropsim_pkg.sv ${tb}/own/blender/example/tiny_blend.sv dpi_bench.sv)
add_executable(dpi_bench dpi_main.cpp)
target_link_libraries(dpi_bench PRIVATE Vdpi_bench ropsim_dpi)
add_test(NAME own.dpi COMMAND dpi_bench)

ropsim_add_blend_bench(full_blend TOP full_blend SOURCES ${tb}/own/dpi/ropsim_pkg.sv full_blend.sv
                       FORMATS A8R8G8B8 R5G6B5 A8 A2R10G10B10 A16B16G16R16F)
target_link_libraries(full_blend PRIVATE ropsim_dpi)

# One program stands for several kinds of unit, chosen by the variable MANNER.
ropsim_add_blend_bench(unruly_blend TOP unruly_blend SOURCES unruly_blend.sv CAPS unruly_caps.toml)
target_sources(unruly_blend PRIVATE unruly_manner.cpp)

add_test(NAME own.blender
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_own_design.py)
set_tests_properties(own.blender PROPERTIES ENVIRONMENT "BUILD=${PROJECT_BINARY_DIR}")
