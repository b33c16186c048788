# The bit-exact model without time: a scalar reference, and SIMD kernels that equal it.
find_package(hwy REQUIRED)
ropsim_model_library(golden PUBLIC ropsim::driver ropsim::memory PRIVATE hwy::hwy)
# The tests link the kernels without the reference.
set_target_properties(ropsim_golden PROPERTIES UNITY_BUILD OFF)
