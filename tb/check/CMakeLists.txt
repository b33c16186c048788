ropsim_bench_library(check PUBLIC ropsim::golden)
