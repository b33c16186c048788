# The files and pages that hold results.
find_package(PNG REQUIRED)
find_package(nlohmann_json REQUIRED)
ropsim_model_library(report PUBLIC ropsim::config ropsim::cost
  PRIVATE PNG::PNG $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:ropsim_utf8>
          Threads::Threads)
