# The area of a configuration and the energy of a run, from a table of coefficients.
find_package(tomlplusplus REQUIRED)
ropsim_model_library(cost PUBLIC ropsim::config PRIVATE tomlplusplus::tomlplusplus)

# The table is part of the library, so that it works wherever it is installed.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS coefficients.toml)
file(READ coefficients.toml coefficients)
file(CONFIGURE OUTPUT coefficients.inc CONTENT "R\"toml(@coefficients@)toml\"\n" @ONLY)
target_include_directories(ropsim_cost PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# For users to copy and change.
if(PROJECT_IS_TOP_LEVEL)
  install(FILES coefficients.toml DESTINATION ${CMAKE_INSTALL_DATADIR}/ropsim)
endif()
