ropsim_test(config ropsim::core)
