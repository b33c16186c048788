ropsim_model_library(core PUBLIC fmt::fmt)
