find_package(PNG REQUIRED)
find_package(nlohmann_json REQUIRED)

ropsim_model_library(report PUBLIC ropsim::core
  PRIVATE PNG::PNG $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads)
