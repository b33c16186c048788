pkg_check_modules(brotli_encoder REQUIRED IMPORTED_TARGET libbrotlienc)

ropsim_test(apitrace ropsim::trace PkgConfig::ropsim_compressors PkgConfig::brotli_encoder)
