# The Direct3D 9 device, which turns a capture's calls into commands.
ropsim_model_library(d3d9 PUBLIC ropsim::raster ropsim::shader ropsim::trace
  PRIVATE $<BUILD_INTERFACE:ropsim_utf8>)
