cmake_minimum_required(VERSION 3.22)
project(replay_example CXX)

find_package(ropsim REQUIRED COMPONENTS tlm replay)

add_executable(replay_example main.cpp)
target_link_libraries(replay_example PRIVATE ropsim::run ropsim::tlm)
