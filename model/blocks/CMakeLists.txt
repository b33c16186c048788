# The hardware in front of the pipes, which the tlm and rtl engines share.
ropsim_model_library(blocks PUBLIC ropsim::config)
