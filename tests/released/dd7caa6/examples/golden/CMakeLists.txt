cmake_minimum_required(VERSION 3.22)
project(golden_example CXX)

set(ROPSIM_CHECKOUT "" CACHE PATH "A ropsim source tree to use, instead of an installed ropsim")
if(ROPSIM_CHECKOUT)
  add_subdirectory(${ROPSIM_CHECKOUT} ropsim EXCLUDE_FROM_ALL)
else()
  find_package(ropsim REQUIRED)
endif()

add_executable(golden_example main.cpp)
target_link_libraries(golden_example PRIVATE ropsim::golden)
