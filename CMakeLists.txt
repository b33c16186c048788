cmake_minimum_required(VERSION 3.22)
project(ropsim VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Cycle-approximate model of a Direct3D 9 raster operations unit")

option(ROPSIM_TOOLS "Build the ropsim command and its test benches" ${PROJECT_IS_TOP_LEVEL})
option(ROPSIM_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ROPSIM_WERROR "Treat compiler warnings as errors" OFF)
set(ROPSIM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# -O3 builds much more slowly, and the hot loops are vectorised by hand.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-Wall -Wextra $<$<BOOL:${ROPSIM_WERROR}>:-Werror>)
# Fused multiply-adds would make pixels depend on the processor.
add_compile_options(-ffp-contract=off -fno-semantic-interposition)
if(ROPSIM_SANITIZE)
  add_compile_options(-fsanitize=${ROPSIM_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${ROPSIM_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

add_subdirectory(model)
if(ROPSIM_TOOLS)
  add_subdirectory(tb)
endif()
if(ROPSIM_TOOLS AND ROPSIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(tb/package/install.cmake)
endif()
