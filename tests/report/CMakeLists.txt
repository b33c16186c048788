find_package(PNG REQUIRED)
ropsim_test(report ropsim::inspect PNG::PNG)
