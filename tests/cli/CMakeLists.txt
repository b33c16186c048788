find_package(Python3 REQUIRED COMPONENTS Interpreter)

# These run the built command as a user would. Status 77 says that something they need is missing.
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${script})
  add_test(NAME cli.${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(cli.${name} PROPERTIES
    ENVIRONMENT ROPSIM=$<TARGET_FILE:ropsim> SKIP_RETURN_CODE 77)
endforeach()
