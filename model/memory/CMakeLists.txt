ropsim_model_library(memory PUBLIC ropsim::core)
