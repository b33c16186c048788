# Turns commands into a unit's register writes and quads, and its counters into frames.
ropsim_model_library(driver PUBLIC ropsim::config)
