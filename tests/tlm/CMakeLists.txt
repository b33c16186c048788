if(TARGET ropsim_tlm)
  ropsim_test(tlm ropsim::tlm ropsim::trace ropsim_random)

  # tests/cli runs it, as docs/guide/try-an-idea.md does.
  add_executable(idea_example ${PROJECT_SOURCE_DIR}/tb/examples/idea/main.cpp)
  target_compile_options(idea_example PRIVATE -O0)
  target_link_libraries(idea_example PRIVATE ropsim::explore ropsim::tlm)
  set_target_properties(idea_example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
