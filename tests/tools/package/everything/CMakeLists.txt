# Compiles every installed header, and links every installed library whole, with only the
# dependencies that it declares. An installed header may include no inner one.
cmake_minimum_required(VERSION 3.22)
project(everything CXX)

find_package(ropsim REQUIRED COMPONENTS tlm replay)

get_target_property(include_dir ropsim::core INTERFACE_INCLUDE_DIRECTORIES)
file(GLOB_RECURSE headers RELATIVE ${include_dir} ${include_dir}/ropsim/*.h)
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"\n")
file(WRITE ${PROJECT_BINARY_DIR}/headers.cpp ${headers})
add_library(headers OBJECT ${PROJECT_BINARY_DIR}/headers.cpp)
target_compile_options(headers PRIVATE -fsyntax-only)

file(WRITE ${PROJECT_BINARY_DIR}/main.cpp
     "extern \"C\" int sc_main(int, char**) { return 0; }\nint main() {}\n")
get_directory_property(libraries IMPORTED_TARGETS)
list(FILTER libraries INCLUDE REGEX "^ropsim::")
foreach(library ${libraries})
  string(MAKE_C_IDENTIFIER ${library} program)
  add_executable(${program} ${PROJECT_BINARY_DIR}/main.cpp)
  target_link_libraries(${program} PRIVATE
    -Wl,--whole-archive,$<TARGET_FILE:${library}>,--no-whole-archive ${library})
  target_link_libraries(headers PRIVATE ${library})
endforeach()
