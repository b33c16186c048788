set(ROPSIM_RTL_CONFIGS "default;rtl-small;rtl-large;rtl-lean" CACHE STRING
    "Presets, or absolute paths of TOML files, to build the RTL for")
set(ROPSIM_RTL_UNGATED rtl-small CACHE STRING
    "Those of them whose clock gates are wires, so that the regression meets both kinds")
set(ROPSIM_RTL_DIR ${PROJECT_SOURCE_DIR}/rtl CACHE PATH "The folder of rop.f")
set(ROPSIM_RTL_OPTIMIZE -O2 CACHE STRING "Compiler flags for the Verilated RTL")
option(ROPSIM_RTL_WAVES "Let the rtl engine write waveforms" ON)
option(ROPSIM_RTL_COVERAGE "Count line and toggle coverage in the RTL" OFF)
option(ROPSIM_RTL "Build the rtl engine, if Verilator is installed" ON)

if(ROPSIM_RTL)
  include(verilator.cmake)
endif()
if(NOT TARGET ropsim_verilated)
  message(STATUS "Building without Verilator, and so without the rtl engine")
  return()
endif()

add_library(ropsim_rtl_config STATIC parameters.cpp)
target_include_directories(ropsim_rtl_config PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(ropsim_rtl_config PUBLIC ropsim::config)
add_executable(ropsim_rtl_parameters parameters_main.cpp)
target_link_libraries(ropsim_rtl_parameters PRIVATE ropsim_rtl_config)

ropsim_rtl_files(rtl_sources ${ROPSIM_RTL_DIR})
set(ROPSIM_RTL_SOURCES ${rtl_sources} CACHE INTERNAL "")

add_library(ropsim_rtl STATIC axi_memory.cpp builds.cpp pipe_bench.cpp pipe_driver.cpp pipe_monitor.cpp
  rtl_unit.cpp shared_memory.cpp wave_reader.cpp)
target_link_libraries(ropsim_rtl PUBLIC ropsim::blocks ropsim::memory ropsim_rtl_config ropsim_verilated)
ropsim_add_pipes(ropsim_rtl PREFIX Vrop FOLDER ${ROPSIM_RTL_DIR} CONFIGS ${ROPSIM_RTL_CONFIGS}
                 WAVES ${ROPSIM_RTL_WAVES} COVERAGE ${ROPSIM_RTL_COVERAGE})
