find_package(hwy REQUIRED)
ropsim_model_library(golden PUBLIC ropsim::core ropsim::memory PRIVATE hwy::hwy)
