ropsim_bench_library(random PUBLIC ropsim_check ropsim::trace PRIVATE ropsim::report)
