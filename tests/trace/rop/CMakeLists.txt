ropsim_test(rop ropsim::trace ropsim::golden)
