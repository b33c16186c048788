if(NOT TARGET ropsim_verilated)
  return()
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(tb ${PROJECT_SOURCE_DIR}/tb)

add_test(NAME signoff.exhaustive_sample COMMAND ropsim_exhaustive --quick -j1)

ropsim_verilate(Vdpi_bench TOP dpi_bench
  SOURCES ${tb}/dpi/ropsim_pkg.sv ${tb}/custom/example/tiny_blend.sv dpi_bench.sv)
add_executable(dpi_bench dpi_main.cpp)
target_link_libraries(dpi_bench PRIVATE Vdpi_bench ropsim_dpi)
add_test(NAME signoff.dpi COMMAND dpi_bench)

ropsim_add_blend_bench(full_blend TOP full_blend SOURCES ${tb}/dpi/ropsim_pkg.sv full_blend.sv
                       FORMATS A8R8G8B8 R5G6B5 A8 A2R10G10B10 A16B16G16R16F)
target_link_libraries(full_blend PRIVATE ropsim_dpi)

# One program stands for several kinds of unit, chosen by the variable MANNER.
ropsim_add_blend_bench(unruly_blend TOP unruly_blend SOURCES unruly_blend.sv CAPS unruly_caps.toml)
target_sources(unruly_blend PRIVATE unruly_manner.cpp)

add_test(NAME signoff.own_design
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_own_design.py)
set_tests_properties(signoff.own_design PROPERTIES ENVIRONMENT "BUILD=${PROJECT_BINARY_DIR}")

add_test(NAME signoff.no_latches
         COMMAND Python3::Interpreter -B ${tb}/synth/synth.py default --read-only --build ${PROJECT_BINARY_DIR})
add_test(NAME signoff.quick_proofs
         COMMAND Python3::Interpreter -B ${tb}/formal/prove.py --quick -j1 --build ${PROJECT_BINARY_DIR})
