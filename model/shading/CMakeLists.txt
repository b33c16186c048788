# The threads that rasterize and shade draws ahead of the engine.
ropsim_model_library(shading PUBLIC ropsim::raster ropsim::golden PRIVATE Threads::Threads)
