#pragma once

// Stands in for core/simd_targets.h in code that takes up to 16 lanes: it trades SSE4 for AVX-512.
#include "ropsim/base/simd_targets.h"

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_EMU128))

// GCC 12 takes the "undefined" operands in its own AVX-512 intrinsics for mistakes.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ < 13
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
