# Verilator's run-time library, and ropsim_verilate() to turn Verilog into a library.
find_program(ROPSIM_VERILATOR verilator)
if(NOT ROPSIM_VERILATOR)
  return()
endif()
find_package(ZLIB REQUIRED)

execute_process(COMMAND ${ROPSIM_VERILATOR} --getenv VERILATOR_ROOT
                OUTPUT_VARIABLE verilator_root OUTPUT_STRIP_TRAILING_WHITESPACE)
set(ROPSIM_VERILATE_SCRIPT ${CMAKE_CURRENT_LIST_DIR}/verilate.cmake CACHE INTERNAL "")

set(runtime verilated verilated_threads verilated_fst_c verilated_cov verilated_dpi)
list(TRANSFORM runtime REPLACE ".+" "${verilator_root}/include/\\0.cpp")
add_library(ropsim_verilated STATIC ${runtime} ${CMAKE_CURRENT_LIST_DIR}/verilator_messages.cpp)
set_source_files_properties(${runtime} PROPERTIES COMPILE_OPTIONS
  "-w;-O1;-include;${CMAKE_CURRENT_LIST_DIR}/verilator_messages.h")
target_include_directories(ropsim_verilated SYSTEM PUBLIC
  ${verilator_root}/include ${verilator_root}/include/vltstd)
target_compile_definitions(ropsim_verilated PRIVATE VL_PRINTF=ropsim_verilator_print VL_USER_STOP VL_USER_FATAL)
target_link_libraries(ropsim_verilated PUBLIC ropsim::core ZLIB::ZLIB Threads::Threads)
# Verilator's waveform code makes unaligned accesses on purpose, in its headers too.
target_compile_options(ropsim_verilated PRIVATE -fno-sanitize=alignment)

# ropsim_verilate(NAME TOP module SOURCES file... [CONFIG file|preset] [ARGUMENTS argument...])
# Makes the library NAME, whose header NAME.h declares the class NAME.
function(ropsim_verilate name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TOP;CONFIG" "SOURCES;ARGUMENTS")
  set(dir ${CMAKE_CURRENT_BINARY_DIR}/${name})
  list(TRANSFORM arg_SOURCES REPLACE "^[^/].*" "${CMAKE_CURRENT_SOURCE_DIR}/\\0")
  set(arguments --top-module ${arg_TOP} --assert -O3 --x-assign fast --x-initial unique
                ${arg_ARGUMENTS} ${arg_SOURCES})
  list(FILTER arguments EXCLUDE REGEX "\\.svh$")
  set(depends ${arg_SOURCES} ${ROPSIM_VERILATE_SCRIPT})
  if(arg_CONFIG)
    set(config -DCONFIG=${arg_CONFIG} -DPARAMETER_TOOL=$<TARGET_FILE:ropsim_rtl_parameters>)
    list(APPEND depends ropsim_rtl_parameters)
    if(EXISTS ${arg_CONFIG})
      list(APPEND depends ${arg_CONFIG})
    endif()
  endif()
  add_custom_command(
    OUTPUT ${dir}/fast.cpp ${dir}/slow.cpp ${dir}/verilated/${name}.h
    COMMAND ${CMAKE_COMMAND} -DVERILATOR=${ROPSIM_VERILATOR} -DNAME=${name} -DDIR=${dir}
            "-DARGUMENTS=${arguments}" ${config} -P ${ROPSIM_VERILATE_SCRIPT}
    DEPENDS ${depends}
    COMMENT "Verilating ${name}"
    VERBATIM)
  add_library(${name} STATIC ${dir}/fast.cpp ${dir}/slow.cpp)
  set_source_files_properties(${dir}/fast.cpp PROPERTIES COMPILE_OPTIONS "-w;${ROPSIM_RTL_OPTIMIZE}")
  set_source_files_properties(${dir}/slow.cpp PROPERTIES COMPILE_OPTIONS "-w;-O0")
  target_include_directories(${name} SYSTEM PUBLIC ${dir} ${dir}/verilated)
  target_compile_options(${name} PRIVATE -fno-sanitize=alignment)
  target_link_libraries(${name} PUBLIC ropsim_verilated)
endfunction()
