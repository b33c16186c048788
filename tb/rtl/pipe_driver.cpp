#include "tb/rtl/pipe_driver.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "ropsim/base/error.h"

namespace ropsim::rtl {

InputItem::InputItem(Cycle arrival, const QuadBatch& batch, size_t index)
    : arrives(arrival),
      outputs(1 + batch.further_colors.size() / QuadBatch::kCapacity),
      samples(1 + batch.further_depths.size() / QuadBatch::kCapacity) {
  quad.header = batch.headers[index];
  quad.coverage = batch.coverage.empty() ? quad.header.mask : batch.coverage[index];
  // Whichever part this is, its word is then in that part's place.
  for (uint32_t output = 0; output < outputs; ++output)
    quad.colors[output].fill(batch.colors_of(output)[index]);
  for (uint32_t sample = 0; sample < samples; ++sample)
    quad.depths[sample] = batch.depths_of(sample)[index];
}

PipeDriver::PipeDriver(const Pins& pins, const Caps& caps, uint64_t stall_seed)
    : pins_(pins), caps_(caps), gaps_(stall_seed, 6), strays_(stall_seed, 7) {}

void PipeDriver::reset() {
  queue_.clear();
  registers_ = {};
  transfer_ = std::nullopt;
  after_stray_write_.clear();
  offering_ = false;
  pins_.quad.valid = pins_.apb.sel = pins_.apb.enable = 0;
}

bool PipeDriver::drive(Cycle now) {
  const bool has_item =
      !queue_.empty() && queue_.front().arrives <= now && (offering_ || !gaps_.stalls());
  const bool has_access = has_item && queue_.front().apb.has_value();
  if (!offering_ && gaps_.active() && gaps_.random().percent(25)) scramble_quad();
  if (has_item && !has_access && !offering_) offer(queue_.front());
  pins_.quad.valid = offering_ ? 1 : 0;

  pins_.apb.sel = pins_.apb.enable = 0;
  if (transfer_) {
    finish_transfer();
  } else if (!after_stray_write_.empty()) {
    start(after_stray_write_.front());
    after_stray_write_.pop_front();
  } else if (has_access) {
    start(*queue_.front().apb);
    transfer_is_queued_ = true;
  } else if (!queue_.empty() && strays_.stalls() && strays_.random().percent(30)) {
    start(stray_transfer());
  } else if (strays_.active()) {
    scramble_apb();
  }

  if (!offering_ || pins_.quad.ready == 0) return false;
  offering_ = false;
  queue_.pop_front();
  return true;
}

void PipeDriver::offer(const InputItem& item) {
  offering_ = true;
  const QuadHeader& header = item.quad.header;
  pins_.quad.x = header.x / 2;
  pins_.quad.y = header.y / 2;
  pins_.quad.mask = header.mask;
  pins_.quad.back_face = header.back_face;
  // A pipe has no pins for the samples and outputs that it was built without.
  const auto& quad = pins_.quad;
  const SampleCoverage spare = gaps_.active() ? ~cover_samples(15, item.samples) : 0;
  const SampleCoverage coverage =
      item.quad.coverage | (spare != 0 ? spare & gaps_.random().bits() : 0);
  std::memcpy(quad.coverage.data(), &coverage, quad.coverage.size());
  if (quad.z.size() == 3) quad.coverage[0] &= std::byte{15};
  std::memcpy(quad.color.data(), item.quad.colors.data(),
              std::min<size_t>(item.outputs * sizeof(WholeColors), quad.color.size_bytes()));
  for (size_t sample = 0; sample < std::min<size_t>(item.samples, quad.z.size() / 3); ++sample) {
    const Word& depth = item.quad.depths[sample];
    quad.z[3 * sample] = depth[0] | depth[1] << 24;
    quad.z[3 * sample + 1] = depth[1] >> 8 | depth[2] << 16;
    quad.z[3 * sample + 2] = depth[2] >> 16 | depth[3] << 8;
  }
}

void PipeDriver::scramble_quad() {
  Random& random = gaps_.random();
  pins_.quad.x = random.below(4096);
  pins_.quad.y = random.below(4096);
  pins_.quad.mask = random.below(16);
  pins_.quad.back_face = random.below(2);
  for (uint32_t& word : pins_.quad.color) word = random.bits();
  for (uint32_t& word : pins_.quad.z) word = random.bits();
}

/// What the bus shows while it serves another slave.
void PipeDriver::scramble_apb() {
  Random& random = strays_.random();
  pins_.apb.enable = random.below(2);
  pins_.apb.write = random.below(2);
  pins_.apb.addr = offset_of(random.pick_from(register_map()).reg);
  pins_.apb.wdata = random.bits();
}

void PipeDriver::start(const ApbTransfer& transfer) {
  transfer_ = transfer;
  expected_ = expected_read(transfer.address / 4);
  pins_.apb.sel = 1;
  pins_.apb.write = transfer.is_write ? 1 : 0;
  pins_.apb.addr = transfer.address;
  pins_.apb.wdata = transfer.value;
}

void PipeDriver::finish_transfer() {
  const ApbTransfer transfer = *std::exchange(transfer_, std::nullopt);
  pins_.apb.sel = pins_.apb.enable = 1;
  if (!transfer.is_write && strays_.active()) pins_.apb.wdata = strays_.random().bits();
  if (std::exchange(transfer_is_queued_, false)) queue_.pop_front();
  const bool allowed = is_allowed(transfer);
  if (pins_.apb.ready == 0 || (pins_.apb.slverr == 0) != allowed) {
    throw SimulationError(fmt::format("the APB {} at {:#x} gave PREADY {} and PSLVERR {}",
                                      transfer.is_write ? "write" : "read", transfer.address,
                                      pins_.apb.ready, pins_.apb.slverr));
  }
  if (!allowed) return;
  if (transfer.is_write) {
    const RegisterInfo& reg = *find_register(transfer.address / 4);
    if (reg.holds_state()) registers_.write(reg.reg, transfer.value);
    return;
  }
  last_read_ = pins_.apb.rdata;
  if (expected_ && last_read_ != *expected_) {
    throw SimulationError(fmt::format("the register at {:#x} reads {:#x}, not {:#x}",
                                      transfer.address, last_read_, *expected_));
  }
}

bool PipeDriver::is_allowed(const ApbTransfer& transfer) {
  if (transfer.address % 4 != 0) return false;
  const RegisterInfo* reg = find_register(transfer.address / 4);
  if (transfer.is_write) return reg != nullptr && reg->access != Access::kReadOnly;
  return reg != nullptr || find_counter(transfer.address / 4) != nullptr;
}

/// A read, an access that must be refused, or a write that is read back and then undone.
ApbTransfer PipeDriver::stray_transfer() {
  Random& random = strays_.random();
  const RegisterInfo reg = random.pick_from(register_map());
  const uint32_t counter = 4 * (kFirstCounterRegister + random.below(pins_.counters.size() + 1));
  const uint32_t near_miss = offset_of(reg.reg) ^ 1U << random.below(12);
  const uint32_t value = random.bits();
  ApbTransfer transfer{static_cast<uint16_t>(random.pick(
                           {offset_of(reg.reg), offset_of(reg.reg), counter, near_miss})),
                       random.percent(50), value >> random.below(32)};
  if (!transfer.is_write || !is_allowed(transfer)) return transfer;
  const RegisterInfo& target = *find_register(transfer.address / 4);
  transfer.is_write = target.holds_state() && target.reg != Reg::kBegin;
  if (transfer.is_write) {
    after_stray_write_ = {{transfer.address, false, 0},
                          {transfer.address, true, registers_[target.reg]}};
  }
  return transfer;
}

/// Nothing for the sticky status registers, which the scoreboard checks.
std::optional<uint32_t> PipeDriver::expected_read(uint32_t index) const {
  if (find_counter(index) != nullptr) return pins_.counters[index - kFirstCounterRegister];
  const RegisterInfo* reg = find_register(index);
  if (reg == nullptr || reg->access == Access::kWriteClear) return std::nullopt;
  if (reg->holds_state()) return registers_[reg->reg];
  return reg->reg == Reg::kBusy ? pins_.busy : caps_register(caps_, reg->reg);
}

}  // namespace ropsim::rtl
