# Turns primitives into quads: coverage, interpolation, textures and fixed-function shading.
find_package(hwy REQUIRED)
ropsim_model_library(raster PUBLIC ropsim::core PRIVATE hwy::hwy)
