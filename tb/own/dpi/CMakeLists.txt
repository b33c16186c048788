# It needs no simulator to build, and exports nothing but the functions of ropsim_pkg.sv.
add_library(ropsim_dpi SHARED dpi.cpp)
target_link_libraries(ropsim_dpi PRIVATE ropsim::golden)
if(NOT APPLE)
  target_link_options(ropsim_dpi PRIVATE LINKER:--exclude-libs,ALL)
endif()
set_target_properties(ropsim_dpi PROPERTIES
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
