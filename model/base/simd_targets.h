#pragma once

// Include this before any Highway header. The SIMD code assumes that a vector holds whole quads and
// has a size known to the compiler, and each further target lengthens the build. That leaves AVX2,
// SSE4, NEON and the portable EMU128.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_SSE4 | HWY_NEON | HWY_EMU128))

// Under GCC before 12.3 Highway would fall back to one-lane vectors instead of EMU128. The tests
// hold every target to the same results.
#define HWY_BROKEN_EMU128 0

/// Goes after the parameters of a lambda that handles vectors and is called from several places.
#define ROPSIM_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))
