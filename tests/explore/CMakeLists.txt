if(TARGET ropsim_tlm)
  ropsim_test(explore ropsim::explore ropsim::tlm)
endif()
