cmake_minimum_required(VERSION 3.22)
project(platform_example CXX)

find_package(ropsim REQUIRED COMPONENTS tlm replay)

add_executable(platform_example main.cpp)
target_link_libraries(platform_example PRIVATE ropsim::tlm ropsim::trace)
