# Answers about an input or finished runs: info, explain and compare.
find_package(nlohmann_json REQUIRED)
ropsim_model_library(inspect PUBLIC ropsim::run
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
