if(TARGET ropsim_tlm)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  add_test(NAME frozen COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/frozen.py $<TARGET_FILE:ropsim>)
endif()
