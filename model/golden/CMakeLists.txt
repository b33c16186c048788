ropsim_model_library(golden PUBLIC ropsim::core ropsim::memory)
