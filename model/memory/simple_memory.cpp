#include "ropsim/memory/simple_memory.h"

#include <algorithm>
#include <cmath>

#include "ropsim/memory/address_map.h"
#include "ropsim/memory/channel_tally.h"

namespace ropsim {

SimpleMemory::SimpleMemory(const MemoryConfig& config)
    : config_(config),
      ticks_per_byte_(
          std::llround(std::ldexp(config.channels / config.bytes_per_cycle, kTickBits))),
      channels_(config.channels, Channel{0, false, std::vector<Bank>(config.banks)}) {}

Cycle SimpleMemory::access(Cycle now, uint32_t address, uint32_t bytes, bool is_write) {
  Ticks end = now << kTickBits;
  while (bytes != 0) {
    const uint32_t piece = std::min(bytes, AddressMap(config_).run_from(address));
    end = std::max(end, transfer(now << kTickBits, address, piece, is_write));
    address += piece;
    bytes -= piece;
  }
  return ((end + (Ticks{1} << kTickBits) - 1) >> kTickBits) + config_.latency_cycles;
}

std::vector<Statistic> SimpleMemory::statistics() const {
  std::vector<ChannelTally> tallies;
  for (const Channel& channel : channels_) {
    const auto bytes = static_cast<double>(channel.read_bytes + channel.write_bytes);
    tallies.push_back({channel.read_bytes, channel.write_bytes, channel.requests,
                       channel.rows_opened, channel.turnarounds,
                       bytes * config_.channels / config_.bytes_per_cycle});
  }
  return channel_statistics(tallies, false);
}

SimpleMemory::Ticks SimpleMemory::transfer(Ticks now, uint32_t address, uint32_t bytes,
                                           bool is_write) {
  const AddressMap::Place place = AddressMap(config_).locate(address);
  Channel& channel = channels_[place.channel];
  Bank& bank = channel.banks[place.bank];
  ++channel.requests;
  (is_write ? channel.write_bytes : channel.read_bytes) += bytes;
  channel.turnarounds += channel.writing != is_write ? 1 : 0;

  Ticks start = now;
  if (bank.open_row != place.row) {
    start = std::max(now, bank.free_at) + (Ticks{config_.row_miss_cycles} << kTickBits);
    bank.open_row = place.row;
    ++channel.rows_opened;
  }
  const Ticks turnaround = channel.writing != is_write ? config_.turnaround_cycles : 0;
  start = std::max(start, channel.free_at + (turnaround << kTickBits));
  channel.writing = is_write;
  return bank.free_at = channel.free_at = start + bytes * ticks_per_byte_;
}

}  // namespace ropsim
