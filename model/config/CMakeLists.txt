# The configuration of a unit: its keys, files, presets and named policies.
find_package(tomlplusplus REQUIRED)
ropsim_model_library(config PUBLIC ropsim::core PRIVATE tomlplusplus::tomlplusplus)

# The presets are part of the library, so that they work wherever it is installed.
file(GLOB preset_files CONFIGURE_DEPENDS presets/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${preset_files})
set(preset_table "")
foreach(preset_file ${preset_files})
  cmake_path(GET preset_file STEM preset_name)
  file(READ ${preset_file} preset_text)
  string(APPEND preset_table "{\"${preset_name}\", R\"toml(${preset_text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT presets.inc CONTENT "@preset_table@" @ONLY)
target_include_directories(ropsim_config PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
