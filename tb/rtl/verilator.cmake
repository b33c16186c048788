# Verilator's run-time library, and functions that turn Verilog into libraries.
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
target_link_libraries(ropsim_verilated PUBLIC ropsim::base ZLIB::ZLIB Threads::Threads)
# Newer releases no longer bring LZ4 with their waveform writer.
if(EXISTS ${verilator_root}/include/fstcpp)
  find_path(ROPSIM_LZ4_DIR lz4.h HINTS ${verilator_root}/../../include REQUIRED)
  find_library(ROPSIM_LZ4_LIBRARY lz4 HINTS ${verilator_root}/../../lib REQUIRED)
  target_include_directories(ropsim_verilated SYSTEM PRIVATE ${ROPSIM_LZ4_DIR})
  target_link_libraries(ropsim_verilated PRIVATE ${ROPSIM_LZ4_LIBRARY})
endif()
# Verilator's waveform code makes unaligned accesses on purpose, in its headers too.
target_compile_options(ropsim_verilated PRIVATE -fno-sanitize=alignment)

# ropsim_verilate(NAME TOP module SOURCES file... [CONFIG file|preset] [CLASS class]
#                 [ARGUMENTS argument...])
# Makes the library NAME, whose header CLASS.h declares CLASS, or else NAME.
function(ropsim_verilate name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TOP;CONFIG;CLASS" "SOURCES;ARGUMENTS")
  if(NOT arg_CLASS)
    set(arg_CLASS ${name})
  endif()
  set(dir ${CMAKE_CURRENT_BINARY_DIR}/${name})
  list(TRANSFORM arg_SOURCES REPLACE "^[^/].*" "${CMAKE_CURRENT_SOURCE_DIR}/\\0")
  # Each release of Verilator has new warnings, which must not stop a user's build.
  set(warnings -Wno-fatal)
  if(ROPSIM_WERROR)
    set(warnings "")
  endif()
  # Verilator 5.032's reordering reverses the statements of a function that is called in an expression.
  set(arguments --top-module ${arg_TOP} --assert -O3 -fno-reorder --x-assign fast --x-initial unique
                ${warnings} ${arg_ARGUMENTS} ${arg_SOURCES})
  list(FILTER arguments EXCLUDE REGEX "\\.svh$")
  set(parameters "")
  if(arg_CONFIG)
    # The file keeps its date unless a value changes, so a change to the C++ verilates nothing.
    set(parameters ${dir}/parameters.txt)
    set(depends ropsim_rtl_parameters)
    if(EXISTS ${arg_CONFIG})
      list(APPEND depends ${arg_CONFIG})
    endif()
    add_custom_command(
      OUTPUT ${parameters} ${dir}/parameters.inc
      COMMAND ${CMAKE_COMMAND} -DTOOL=$<TARGET_FILE:ropsim_rtl_parameters> -DCONFIG=${arg_CONFIG}
              -DDIR=${dir} -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/parameters.cmake
      DEPENDS ${depends}
      COMMENT "Finding the parameters of ${name}"
      VERBATIM)
  endif()
  add_custom_command(
    OUTPUT ${dir}/fast.cpp ${dir}/slow.cpp ${dir}/verilated/${arg_CLASS}.h
    COMMAND ${CMAKE_COMMAND} -DVERILATOR=${ROPSIM_VERILATOR} -DNAME=${arg_CLASS} -DDIR=${dir}
            "-DARGUMENTS=${arguments}" -DPARAMETERS=${parameters} -P ${ROPSIM_VERILATE_SCRIPT}
    DEPENDS ${arg_SOURCES} ${parameters} ${ROPSIM_VERILATE_SCRIPT}
    COMMENT "Verilating ${name}"
    VERBATIM)
  add_library(${name} STATIC ${dir}/fast.cpp ${dir}/slow.cpp)
  set_source_files_properties(${dir}/fast.cpp PROPERTIES COMPILE_OPTIONS "-w;${ROPSIM_RTL_OPTIMIZE}")
  set_source_files_properties(${dir}/slow.cpp PROPERTIES COMPILE_OPTIONS "-w;-O0")
  target_include_directories(${name} SYSTEM PUBLIC ${dir} ${dir}/verilated)
  target_compile_options(${name} PRIVATE -fno-sanitize=alignment)
  target_link_libraries(${name} PUBLIC ropsim_verilated)
endfunction()

# ropsim_rtl_files(VARIABLE FOLDER [LIST]): the files of rtl/rop.f or of LIST, as they lie in FOLDER.
function(ropsim_rtl_files variable folder)
  set(list ${ROPSIM_RTL_DIR}/rop.f)
  if(ARGN)
    set(list ${PROJECT_SOURCE_DIR}/rtl/${ARGN})
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list})
  file(STRINGS ${list} files REGEX "\\.sv$")
  list(APPEND files rop_assert.svh)
  list(TRANSFORM files PREPEND ${folder}/)
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# ropsim_add_pipes(TARGET PREFIX prefix FOLDER rtl CONFIGS config... [WAVES bool] [COVERAGE bool])
# Gives TARGET a Verilated pipe for each configuration, and the all_builds() that lists them.
function(ropsim_add_pipes target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PREFIX;FOLDER;WAVES;COVERAGE" "CONFIGS")
  ropsim_rtl_files(sources ${arg_FOLDER})
  # The data-flow pass moves logic out from under its enables, which slows the simulation by half.
  set(common -I${arg_FOLDER} -fno-dfg)
  if(arg_WAVES)
    list(APPEND common --trace-fst --trace-structs)
  endif()
  if(arg_COVERAGE)
    # Splitting a block parts a function's counts from its arguments, so the wrong cases count.
    list(APPEND common --coverage-line --coverage-toggle -fno-split)
  endif()

  foreach(config ${arg_CONFIGS})
    cmake_path(GET config STEM stem)
    string(MAKE_C_IDENTIFIER "${arg_PREFIX}_${stem}" model)
    set(arguments ${common})
    if(NOT config IN_LIST ROPSIM_RTL_UNGATED)
      list(APPEND arguments -DROP_GATE_CLOCKS)
    endif()
    ropsim_verilate(${model} TOP rop_full_pipe SOURCES ${sources} CONFIG ${config} ARGUMENTS ${arguments})
    configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/build.cpp.in ${model}/build.cpp @ONLY)
    target_sources(${model} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${model}/build.cpp)
    target_compile_definitions(${model} PRIVATE
      ROPSIM_RTL_COVERAGE=$<BOOL:${arg_COVERAGE}> ROPSIM_RTL_WAVES=$<BOOL:${arg_WAVES}>)
    target_link_libraries(${model} PRIVATE ropsim_rtl_config)
    target_link_libraries(${target} PRIVATE ${model})
    string(APPEND declarations "Build build_${model}();\n")
    string(APPEND calls "build_${model}(), ")
  endforeach()

  file(CONFIGURE OUTPUT ${target}_builds.cpp CONTENT [[
#include "tb/rtl/builds.h"
namespace ropsim::rtl {
@declarations@
std::vector<Build> all_builds() { return {@calls@}; }
}
]] @ONLY)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${target}_builds.cpp)
endfunction()
