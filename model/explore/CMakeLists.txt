# Many runs, to compare designs.
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
ropsim_model_library(explore PUBLIC ropsim::run ropsim::cost
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ZLIB::ZLIB ${CMAKE_DL_LIBS})
