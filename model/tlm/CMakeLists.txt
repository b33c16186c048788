# The SystemC model, which gives each beat its cycles.
pkg_check_modules(SystemC IMPORTED_TARGET GLOBAL systemc)
if(NOT SystemC_FOUND)
  message(STATUS "SystemC was not found: building without the tlm engine")
  return()
endif()

# SystemC links only with code that claims the C++ standard that the library was built with.
if(NOT ROPSIM_SYSTEMC_STANDARD)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::SystemC)
  foreach(standard 201703L 202002L 201402L 201103L)
    set(CMAKE_REQUIRED_DEFINITIONS -DSC_CPLUSPLUS=${standard})
    check_cxx_source_compiles("#include <sysc/kernel/sc_ver.h>
      extern \"C\" int sc_main(int, char**) { return 0; }" systemc_links_as_${standard})
    if(systemc_links_as_${standard})
      set(ROPSIM_SYSTEMC_STANDARD ${standard} CACHE STRING "SC_CPLUSPLUS of the SystemC library")
      break()
    endif()
  endforeach()
  if(NOT ROPSIM_SYSTEMC_STANDARD)
    message(FATAL_ERROR "SystemC links with no known SC_CPLUSPLUS: set ROPSIM_SYSTEMC_STANDARD")
  endif()
endif()

ropsim_model_library(tlm PUBLIC ropsim::golden ropsim::blocks ropsim::memory PkgConfig::SystemC)
target_compile_definitions(ropsim_tlm PUBLIC SC_CPLUSPLUS=${ROPSIM_SYSTEMC_STANDARD})
