# The file formats: apitrace captures, .rop and .ropq.
pkg_check_modules(ropsim_compressors REQUIRED IMPORTED_TARGET GLOBAL
  snappy zlib libzstd libbrotlidec)

ropsim_model_library(trace PUBLIC ropsim::driver ropsim::raster
  PRIVATE PkgConfig::ropsim_compressors)
