# One input on one engine: replay, record and seek.
ropsim_model_library(run PUBLIC ropsim::d3d9 ropsim::shading ropsim::golden ropsim::report)
