if(TARGET ropsim_tlm AND TARGET ropsim_rtl)
  ropsim_test(check ropsim_random ropsim::run ropsim::tlm ropsim_rtl)
endif()
