if(TARGET ropsim_tlm)
  ropsim_test(tlm ropsim::tlm ropsim_random)
endif()
