ropsim_test(core ropsim::golden)
