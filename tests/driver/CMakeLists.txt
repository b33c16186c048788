ropsim_test(driver ropsim::driver)
