# The contract between sources and engines: pixels, states, registers, quads, commands and Unit.
ropsim_model_library(core PUBLIC ropsim::base)
# Its generated table spells registers without their enum.
set_source_files_properties(registers.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
