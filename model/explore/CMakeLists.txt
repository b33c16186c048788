# Many runs, to compare designs.
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
ropsim_model_library(explore PUBLIC ropsim::run
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ZLIB::ZLIB)
