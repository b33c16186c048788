if(TARGET ropsim_tlm)
  ropsim_test(tlm ropsim::tlm ropsim::trace ropsim_random)

  # tests/cli runs them, as the guide does.
  foreach(name idea extend)
    add_executable(${name}_example ${PROJECT_SOURCE_DIR}/tb/examples/${name}/main.cpp)
    target_compile_options(${name}_example PRIVATE -O0)
    target_link_libraries(${name}_example PRIVATE ropsim::explore ropsim::tlm)
    set_target_properties(${name}_example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  endforeach()
endif()
