if(NOT TARGET ropsim_verilated)
  return()
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(signoff ${PROJECT_SOURCE_DIR}/tb/signoff)

add_test(NAME signoff.exhaustive_sample COMMAND ropsim_exhaustive --quick -j1)
add_test(NAME signoff.no_latches
         COMMAND Python3::Interpreter -B ${signoff}/synth/synth.py default --read-only --build ${PROJECT_BINARY_DIR})
add_test(NAME signoff.quick_proofs
         COMMAND Python3::Interpreter -B ${signoff}/formal/prove.py --quick -j1 --build ${PROJECT_BINARY_DIR})
