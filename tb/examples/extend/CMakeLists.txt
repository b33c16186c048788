cmake_minimum_required(VERSION 3.22)
project(extend_example CXX)

find_package(ropsim REQUIRED COMPONENTS tlm replay)

add_executable(extend_example main.cpp)
target_link_libraries(extend_example PRIVATE ropsim::explore ropsim::tlm)
