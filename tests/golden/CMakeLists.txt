pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
ropsim_test(golden ropsim::golden PkgConfig::GMP)
