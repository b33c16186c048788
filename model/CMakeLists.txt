# Headers are spelled "ropsim/core/format.h" here and once installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/ropsim SYMBOLIC)

# Makes the calling folder's sources the library ropsim::NAME.
function(ropsim_model_library name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(ropsim_${name} STATIC ${sources})
  ropsim_one_unit(ropsim_${name})
  add_library(ropsim::${name} ALIAS ropsim_${name})
  set_target_properties(ropsim_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(ropsim_${name} PUBLIC cxx_std_20)
  target_include_directories(ropsim_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:include>)
  target_link_libraries(ropsim_${name} ${ARGN})
endfunction()

# UTF8-CPP is only headers, whose CMake target and folder differ between its releases.
find_path(ROPSIM_UTF8_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)
add_library(ropsim_utf8 INTERFACE)
target_include_directories(ropsim_utf8 SYSTEM INTERFACE ${ROPSIM_UTF8_DIR})

# A folder uses only those before it.
foreach(folder base core config cost driver raster shader trace d3d9 blocks memory golden shading
               report run explore inspect tlm released)
  add_subdirectory(${folder})
endforeach()
