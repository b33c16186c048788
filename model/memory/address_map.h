#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "ropsim/config/config.h"

namespace ropsim {

/// How addresses spread over the channels, banks and rows of either kind of memory.
class AddressMap {
 public:
  struct Place {
    uint32_t channel;
    uint32_t bank;
    uint32_t row;
  };

  explicit AddressMap(const MemoryConfig& config)
      : channels_(config.channels),
        banks_(config.banks),
        interleave_bits_(std::countr_zero(config.interleave_bytes)),
        row_bits_(std::countr_zero(config.row_bytes)),
        run_bytes_(std::min(config.interleave_bytes, config.row_bytes)) {}

  Place locate(uint32_t address) const {
    const uint32_t stripe = address >> interleave_bits_;
    const uint32_t offset = address - (stripe << interleave_bits_);
    const uint32_t row = (stripe / channels_ << interleave_bits_ | offset) >> row_bits_;
    // Mixing in higher bits keeps a render target and its depth surface from meeting in one bank.
    return {stripe % channels_, (row + (row >> 3) + (row >> 6)) % banks_, row};
  }

  /// How many bytes, from `address` on, lie in the same row.
  uint32_t run_from(uint32_t address) const { return run_bytes_ - (address & (run_bytes_ - 1)); }

 private:
  uint32_t channels_;
  uint32_t banks_;
  int interleave_bits_;
  int row_bits_;
  uint32_t run_bytes_;
};

}  // namespace ropsim
