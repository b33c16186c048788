find_package(hwy REQUIRED)
ropsim_test(raster ropsim::raster hwy::hwy)
