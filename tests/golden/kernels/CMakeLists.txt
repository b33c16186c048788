find_package(hwy REQUIRED)
ropsim_test(kernels ropsim::golden hwy::hwy)

# A kernel that called the reference would be compared with itself. This program holds the kernels
# and not the reference, so then it would not link.
add_executable(kernels_alone alone/main.cpp
  "$<FILTER:$<TARGET_OBJECTS:ropsim_golden>,INCLUDE,/kernel_[^/]*$>")
target_link_libraries(kernels_alone PRIVATE ropsim::core hwy::hwy)
add_test(NAME kernels.DrawEveryFormatWithoutTheReference COMMAND kernels_alone)
