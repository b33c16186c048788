#include "ropsim/memory/dram_timing.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ropsim {

DramTiming::DramTiming(const MemoryConfig& config)
    : config_(config),
      interleave_bits_(std::countr_zero(config.interleave_bytes)),
      row_bits_(std::countr_zero(config.row_bytes)),
      ticks_per_byte_(
          std::llround(std::ldexp(config.channels / config.bytes_per_cycle, kTickBits))),
      channels_(config.channels, Channel{0, false, std::vector<Bank>(config.banks)}) {}

Cycle DramTiming::access(Cycle now, uint32_t address, uint32_t bytes, bool is_write) {
  const uint32_t most = std::min(config_.interleave_bytes, config_.row_bytes);
  Ticks end = now << kTickBits;
  while (bytes != 0) {
    const uint32_t piece = std::min(bytes, most - (address & (most - 1)));
    end = std::max(end, transfer(now << kTickBits, address, piece, is_write));
    address += piece;
    bytes -= piece;
  }
  return ((end + (Ticks{1} << kTickBits) - 1) >> kTickBits) + config_.latency_cycles;
}

DramTiming::Ticks DramTiming::transfer(Ticks now, uint32_t address, uint32_t bytes, bool is_write) {
  const uint32_t stripe = address >> interleave_bits_;
  Channel& channel = channels_[stripe % config_.channels];
  const uint32_t row = (stripe / config_.channels << interleave_bits_ |
                        (address & (config_.interleave_bytes - 1))) >>
                       row_bits_;
  // Mixing in higher bits keeps a render target and its depth surface from meeting in one bank.
  Bank& bank = channel.banks[(row + (row >> 3) + (row >> 6)) % config_.banks];

  Ticks start = now;
  if (bank.open_row != row) {
    start = std::max(now, bank.free_at) + (Ticks{config_.row_miss_cycles} << kTickBits);
    bank.open_row = row;
  }
  const Ticks turnaround = channel.writing != is_write ? config_.turnaround_cycles : 0;
  start = std::max(start, channel.free_at + (turnaround << kTickBits));
  channel.writing = is_write;
  return bank.free_at = channel.free_at = start + bytes * ticks_per_byte_;
}

}  // namespace ropsim
