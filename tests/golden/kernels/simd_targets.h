#pragma once

// clang-format off
#include "ropsim/base/simd_targets.h"
#include <hwy/targets.h>
// clang-format on

#include <gtest/gtest.h>

namespace ropsim {

/// Calls `check` with each SIMD target that is compiled and that this processor has.
template <typename Check>
void on_every_simd_target(Check check) {
  // The library does not list the portable target if it was itself built without it.
  const int64_t targets = (hwy::SupportedTargets() | HWY_EMU128) & HWY_TARGETS;
  for (int64_t rest = targets; rest != 0; rest &= rest - 1) {
    const int64_t target = rest & -rest;
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::GetChosenTarget().Update(target);
    check();
  }
  hwy::GetChosenTarget().DeInit();
}

}  // namespace ropsim
