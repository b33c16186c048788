# The hardware behind the pipes' ports, which the tlm and rtl engines share.
ropsim_model_library(memory PUBLIC ropsim::blocks)
