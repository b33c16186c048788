find_package(hwy REQUIRED)
ropsim_model_library(raster PUBLIC ropsim::core PRIVATE hwy::hwy)
