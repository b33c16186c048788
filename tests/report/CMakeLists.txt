find_package(PNG REQUIRED)
ropsim_test(report ropsim::report PNG::PNG)
