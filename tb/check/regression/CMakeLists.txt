ropsim_bench_library(regression PUBLIC ropsim::run ropsim_check ropsim_random)
