ropsim_test(config ropsim::config)
