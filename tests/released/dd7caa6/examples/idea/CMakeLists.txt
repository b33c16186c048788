cmake_minimum_required(VERSION 3.22)
project(idea_example CXX)

find_package(ropsim REQUIRED COMPONENTS tlm replay)

add_executable(idea_example main.cpp)
target_link_libraries(idea_example PRIVATE ropsim::run ropsim::tlm)
