ropsim_test(cost ropsim::cost)

# The scripts that make and check the cost table ask this program what the model counts.
add_executable(ropsim_cost_terms ${PROJECT_SOURCE_DIR}/tb/signoff/synth/cost_terms.cpp)
target_link_libraries(ropsim_cost_terms PRIVATE ropsim::cost)
set_target_properties(ropsim_cost_terms PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
