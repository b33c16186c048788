#include "tb/rtl/axi_memory.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "ropsim/base/error.h"

namespace ropsim::rtl {

AxiMemory::AxiMemory(const Pins& pins, uint32_t port_bytes, SharedMemory& memory,
                     uint64_t stall_seed)
    : pins_(pins),
      port_bytes_(port_bytes),
      memory_(memory),
      aw_(stall_seed, 1),
      w_(stall_seed, 2),
      b_(stall_seed, 3),
      ar_(stall_seed, 4),
      r_(stall_seed, 5),
      waits_for_valid_(aw_.active() && aw_.random().percent(30)) {}

bool AxiMemory::drive(Cycle now) {
  if (pins_.b.ready == 0 || pins_.r.ready == 0)
    throw SimulationError("the pipe refuses AXI responses");
  memory_.advance(now);
  // Answers come first, so that none is given in the cycle of its request.
  const bool answered_write = answer_write(now);
  const bool answered_read = answer_read(now);
  const bool took_write = take_writes(now);
  return take_read(now) || took_write || answered_read || answered_write;
}

void AxiMemory::reset() {
  for (auto* bursts : {&write_addresses_, &write_data_, &writes_, &reads_}) bursts->clear();
  arriving_ = {};
  bills_ = {};
  memory_.abandon();
  pins_.b.valid = pins_.r.valid = 0;
}

bool AxiMemory::is_idle() const {
  return write_addresses_.empty() && write_data_.empty() && arriving_.bytes.empty() &&
         writes_.empty() && reads_.empty();
}

void AxiMemory::book(uint32_t id, bool is_write, uint64_t lines, Counters& counters) {
  Bills& bills = bills_of(id, is_write);
  if (!is_write && bills.booked + lines > bills.started)
    throw SimulationError("the pipe counted a fill that it never asked memory for");
  for (; lines != 0; --lines) bills.next(bills.booked).payer = &counters;
  bills.settle();
}

AxiMemory::Bill& AxiMemory::Bills::next(size_t& count) {
  if (count == open.size()) open.emplace_back();
  return open[count++];
}

void AxiMemory::Bills::settle() {
  for (; booked != 0 && open.front().is_final; --booked, --started, open.pop_front())
    *open.front().payer += open.front().traffic;
}

AxiMemory::Burst AxiMemory::checked_burst(const Pins::Address& channel) const {
  constexpr uint8_t kIncrementing = 1;
  constexpr uint8_t kUnprivilegedNonSecureData = 2;
  if (channel.prot != kUnprivilegedNonSecureData)
    throw SimulationError(fmt::format("an AXI burst has the protection {}", channel.prot));
  Burst burst;
  burst.id = channel.id;
  burst.address = channel.addr - base_;
  burst.beats = channel.len + 1;
  const uint32_t bytes = burst.beats * port_bytes_;
  // An aligned line also keeps AXI's rule against crossing 4 KiB.
  if (channel.burst != kIncrementing || 1U << channel.size != port_bytes_ ||
      burst.address % bytes != 0 || !memory_.storage.contains(burst.address, bytes)) {
    throw SimulationError(fmt::format(
        "the AXI burst at {:#x} (len {}, size {}, type {}) is not a whole line of memory",
        burst.address, channel.len, channel.size, channel.burst));
  }
  return burst;
}

uint8_t AxiMemory::ready(Disturbance& disturbance, uint8_t valid) const {
  return disturbance.stalls() || (waits_for_valid_ && valid == 0) ? 0 : 1;
}

bool AxiMemory::take_writes(Cycle now) {
  pins_.aw.ready = ready(aw_, pins_.aw.valid);
  pins_.w.ready = ready(w_, pins_.w.valid);
  const bool takes_address = pins_.aw.valid != 0 && pins_.aw.ready != 0;
  const bool takes_beat = pins_.w.valid != 0 && pins_.w.ready != 0;
  if (takes_address) write_addresses_.push_back(checked_burst(pins_.aw));
  if (takes_beat) {
    take_beat();
    if (pins_.w.last != 0) write_data_.push_back(std::exchange(arriving_, {}));
    if (arriving_.bytes.size() > size_t{UINT8_MAX} * port_bytes_)
      throw SimulationError("an AXI write burst does not end");
  }
  if (!write_addresses_.empty() && !write_data_.empty()) {
    Burst& burst = writes_.emplace_back(std::move(write_addresses_.front()));
    burst.bytes = std::move(write_data_.front().bytes);
    burst.strobes = std::move(write_data_.front().strobes);
    write_addresses_.pop_front();
    write_data_.pop_front();
    if (burst.strobes.size() / port_bytes_ != burst.beats)
      throw SimulationError("WLAST does not agree with AWLEN");
    if (std::memchr(burst.strobes.data(), 0, burst.strobes.size()) != nullptr)
      burst.enables = burst.strobes.data();
    start(burst, true, now);
  }
  return takes_address || takes_beat;
}

void AxiMemory::take_beat() {
  if (arriving_.bytes.empty()) {
    arriving_.bytes.reserve((pins_.aw.len + 1) * port_bytes_);
    arriving_.strobes.reserve(arriving_.bytes.capacity());
  }
  const auto* beat = reinterpret_cast<const uint8_t*>(pins_.w.data);
  arriving_.bytes.insert(arriving_.bytes.end(), beat, beat + port_bytes_);
  const auto strobes = arriving_.strobes.insert(arriving_.strobes.end(), port_bytes_, 0xFF);
  const auto* bits = static_cast<const uint8_t*>(pins_.w.strb);
  for (uint32_t first = 0; first < port_bytes_; first += 8) {
    for (uint32_t unset = bits[first / 8] ^ 0xFFU; unset != 0; unset &= unset - 1)
      strobes[first + std::countr_zero(unset)] = 0;
  }
}

bool AxiMemory::take_read(Cycle now) {
  pins_.ar.ready = ready(ar_, pins_.ar.valid);
  if (pins_.ar.valid == 0 || pins_.ar.ready == 0) return false;
  Burst& burst = reads_.emplace_back(checked_burst(pins_.ar));
  burst.bytes.resize(burst.beats * port_bytes_);
  start(burst, false, now);
  return true;
}

void AxiMemory::start(Burst& burst, bool is_write, Cycle now) {
  constexpr uint8_t kDepthId = 0;
  burst.data = burst.bytes;
  burst.is_write = is_write;
  burst.is_depth = burst.id == kDepthId;
  Bills& bills = bills_of(burst.id, is_write);
  burst.bill = &bills.next(bills.started);
  burst.counters = &burst.bill->traffic;
  memory_.start(burst, now);
}

void AxiMemory::finish(Bursts& bursts, Bursts::iterator burst) {
  burst->bill->is_final = true;
  bills_of(burst->id, burst->is_write).settle();
  bursts.erase(burst);
}

AxiMemory::Bursts::iterator AxiMemory::next_answer(Bursts& bursts, Disturbance& disturbance,
                                                   Cycle now) {
  if (bursts.empty() || disturbance.stalls()) return bursts.end();
  auto chosen = bursts.begin();
  if (disturbance.active()) {
    const uint32_t id = disturbance.random().below(2);
    chosen = std::find_if(bursts.begin(), bursts.end(),
                          [id](const Burst& burst) { return burst.id == id; });
  }
  return chosen != bursts.end() && chosen->due <= now ? chosen : bursts.end();
}

uint8_t AxiMemory::response() {
  constexpr uint32_t kSlaveError = 2;
  constexpr uint32_t kDecodeError = 3;
  if (!failing_ || !b_.random().percent(5)) return 0;
  has_failed_ = true;
  return b_.random().between(kSlaveError, kDecodeError);
}

bool AxiMemory::answer_write(Cycle now) {
  const auto burst = next_answer(writes_, b_, now);
  pins_.b.valid = burst != writes_.end() ? 1 : 0;
  if (pins_.b.valid == 0) {
    if (b_.active()) pins_.b.resp = b_.random().below(4);
    return false;
  }
  pins_.b.id = burst->id;
  pins_.b.resp = response();
  if (!memory_.stores_writes()) memory_.store(burst->address, burst->bytes, burst->enables);
  finish(writes_, burst);
  return true;
}

bool AxiMemory::answer_read(Cycle now) {
  const auto burst = next_answer(reads_, r_, now);
  pins_.r.valid = burst != reads_.end() ? 1 : 0;
  if (pins_.r.valid == 0) {
    if (r_.active()) pins_.r.resp = r_.random().below(4);
    return false;
  }
  pins_.r.id = burst->id;
  pins_.r.resp = response();
  std::memcpy(pins_.r.data, &burst->bytes[burst->beats_done++ * port_bytes_], port_bytes_);
  pins_.r.last = burst->beats_done == burst->beats ? 1 : 0;
  if (pins_.r.last != 0) finish(reads_, burst);
  return true;
}

}  // namespace ropsim::rtl
