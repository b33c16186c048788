if(NOT TARGET ropsim_verilated)
  return()
endif()

ropsim_bench_library(custom PUBLIC ropsim_cli ropsim_random)

# ropsim_add_blend_bench(NAME TOP module SOURCES file... [CAPS file.toml] [FORMATS format...]
#                        [ARGUMENTS verilator-argument...])
# Makes the program NAME, which checks a blend unit of your own. See docs/guide/own-design.md.
function(ropsim_add_blend_bench name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TOP;CAPS" "SOURCES;FORMATS;ARGUMENTS")
  if(NOT arg_TOP OR NOT arg_SOURCES OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: ropsim_add_blend_bench(NAME TOP module SOURCES file... "
                        "[CAPS file.toml] [FORMATS format...] [ARGUMENTS argument...])")
  endif()
  if(NOT arg_FORMATS)
    set(arg_FORMATS A8R8G8B8)
  endif()
  set(caps "")
  if(arg_CAPS)
    cmake_path(ABSOLUTE_PATH arg_CAPS)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${arg_CAPS})
    file(READ ${arg_CAPS} caps)
  endif()

  string(MAKE_C_IDENTIFIER V${name} model)
  ropsim_verilate(${model} TOP ${arg_TOP} SOURCES ${arg_SOURCES}
                  ARGUMENTS --trace-fst --trace-structs --no-timing -Wno-fatal ${arg_ARGUMENTS})
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/main.cpp.in ${name}_main.cpp @ONLY)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}_main.cpp)
  target_link_libraries(${name} PRIVATE ${model} ropsim_custom)
endfunction()

if(ROPSIM_TESTS)
  add_subdirectory(example)
endif()
