ropsim_bench_library(input PUBLIC ropsim::d3d9 ropsim::trace ropsim::golden ropsim::report)
