# Decodes and runs vertex and pixel shaders.
find_package(hwy REQUIRED)
ropsim_model_library(shader PUBLIC ropsim::raster PRIVATE hwy::hwy)
# It spells registers without their enum, as the others do opcodes, and both have a kLabel.
set_source_files_properties(operand_check.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
