find_package(hwy REQUIRED)
ropsim_test(kernels ropsim::golden hwy::hwy)
