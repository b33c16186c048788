#include "tb/rtl/shared_memory.h"

#include <algorithm>

namespace ropsim::rtl {

void SharedMemory::advance(Cycle now) {
  while (const auto taken = dram_ ? dram_->take_answer(now) : std::nullopt)
    answer(*static_cast<LineTransfer*>(taken->owner), taken->done);
  while (lines_->next_step() <= now) lines_->step();
}

void SharedMemory::abandon() {
  lines_.emplace(config_, tags, static_cast<LineBridge::Link&>(*this));
  last_answer_ = 0;
  timing_.emplace(config_.memory);
  if (config_.memory.is_dram()) dram_.emplace(config_);
}

void SharedMemory::store(uint32_t address, std::span<const uint8_t> bytes, const uint8_t* enables) {
  uint8_t* to = storage.data() + address;
  if (enables == nullptr) return storage.write(address, bytes);
  for (size_t i = 0; i < bytes.size(); ++i) to[i] = enables[i] != 0 ? bytes[i] : to[i];
}

void SharedMemory::restore(const Contents& contents) {
  storage = contents.storage;
  tags = contents.tags;
  abandon();
}

std::vector<Statistic> SharedMemory::statistics() const {
  std::vector<Statistic> all = lines_->statistics();
  std::ranges::move(dram_ ? dram_->statistics() : timing_->statistics(), std::back_inserter(all));
  return all;
}

void SharedMemory::send(const LineBridge::Access& access) {
  if (!access.is_write) {
    storage.read(access.address, access.data);
  } else if (stores_writes()) {
    store(access.address, access.data, access.enables);
  }
  const uint32_t bytes = access.data.size();
  if (dram_)
    return dram_->submit(access.cycle, access.address, bytes, access.is_write, access.line);
  answer(*access.line, timing_->access(access.cycle, access.address, bytes, access.is_write));
}

void SharedMemory::answer(LineTransfer& line, Cycle done) {
  last_answer_ = std::max(last_answer_, done);
  lines_->bridge().answered(line, done);
}

void SharedMemory::finished(LineTransfer& line, Cycle done) {
  last_answer_ = std::max(last_answer_, done);
  static_cast<Line&>(line).due = done;
}

bool SharedMemory::copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) {
  if (is_write) {
    storage.write(address, bytes);
  } else {
    storage.read(address, bytes);
  }
  return true;
}

}  // namespace ropsim::rtl
