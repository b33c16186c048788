#include "ropsim/memory/dram_channel.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ropsim/base/error.h"

namespace ropsim {
namespace {

constexpr uint32_t kScanoutReadBytes = 256;
/// A texture is read in blocks of 4x4 texels, and a few neighbours share a row.
constexpr uint32_t kTextureReadBytes = 64;
constexpr uint32_t kTextureBytesPerRow = 256;
/// The loads enter the queue first, but cannot keep the unit out.
constexpr uint32_t kMostLoadsInARow = 16;

}  // namespace

DramChannel::DramChannel(const Config& config)
    : timings_(timings_of(config)),
      burst_bytes_(config.memory.bus_bits / config.memory.channels / 8 * config.dram.burst_length),
      burst_clocks_(config.dram.burst_length / 2),
      capacity_(config.memory.queue_requests),
      cycles_per_clock_(config.clock_mhz / config.memory.clock_mhz),
      scheduler_name_(config.memory.scheduler),
      scheduler_(dram_schedulers().make(scheduler_name_, config.memory)),
      banks_(config.memory.banks),
      next_refresh_(timings_.refresh != 0 ? timings_.refresh_interval : kNever) {
  const MemoryConfig& memory = config.memory;
  add_load(memory.scanout_mb_per_s / memory.clock_mhz / memory.channels,
           std::min(kScanoutReadBytes, memory.row_bytes), memory.row_bytes);
  add_load(memory.texture_percent / 100 * burst_bytes_ / static_cast<double>(burst_clocks_) +
               memory.texture_mb_per_s / memory.clock_mhz / memory.channels,
           std::min(kTextureReadBytes, memory.row_bytes),
           std::min(kTextureBytesPerRow, memory.row_bytes));
}

DramChannel::Timings DramChannel::timings_of(const Config& config) {
  const auto clocks = [&config](double ns, Clock least = 0) {
    return std::max(least, static_cast<Clock>(std::ceil(ns * config.memory.clock_mhz / 1000)));
  };
  const DramConfig& dram = config.dram;
  const Clock refresh = clocks(dram.refresh_ns);
  return {.read_latency = dram.read_latency_clocks,
          .write_latency = dram.write_latency_clocks,
          .activate = clocks(dram.activate_ns, dram.activate_clocks),
          .precharge = clocks(dram.precharge_ns, dram.precharge_clocks),
          .row_cycle = clocks(dram.row_cycle_ns),
          .write_recovery = clocks(dram.write_recovery_ns),
          .write_to_read = dram.write_to_read_clocks + dram.read_latency_clocks,
          .read_to_write = dram.read_to_write_clocks,
          .refresh = refresh,
          .refresh_interval = clocks(dram.refresh_interval_ns, 2 * refresh)};
}

void DramChannel::add_load(double bytes_per_clock, uint32_t bytes, uint32_t bytes_per_row) {
  if (bytes_per_clock == 0) return;
  // No address of the unit has a row this high.
  const auto first_row = static_cast<uint32_t>(loads_.size() + 1) << 30;
  loads_.push_back({bytes, bytes_per_row / bytes, first_row, bytes / bytes_per_clock});
}

void DramChannel::push(const Request& request) {
  outside_.push_back(request);
  ++unserved_;
}

DramChannel::Clock DramChannel::next_choice() const {
  if (unserved_ == 0) return kNever;
  if (!queue_.empty()) return choose_from_;
  Clock arrival = outside_.front().arrived;
  for (const Load& load : loads_) arrival = std::min(arrival, load.next);
  return std::max(arrival, choose_from_);
}

std::optional<DramChannel::Served> DramChannel::serve() {
  const Clock now = next_choice();
  admit(now);
  refresh(now);
  const size_t index = choose(now);
  const QueuedRequest request = queue_[index];
  const Entry entry = entries_[index];
  queue_.erase(queue_.begin() + static_cast<ptrdiff_t>(index));
  entries_.erase(entries_.begin() + static_cast<ptrdiff_t>(index));
  for (size_t older = 0; older < index; ++older) ++queue_[older].passed_over;

  const Clock start = transfer(request, entry, now);
  const Clock lead = std::max(timings_.read_latency, timings_.write_latency);
  last_choice_ = now;
  choose_from_ = std::max(bus_free_from_, now + lead) - lead;
  if (request.is_load) {
    tally_.load_bytes += request.bytes;
    return std::nullopt;
  }
  --unserved_;
  ++tally_.requests;
  (request.is_write ? tally_.write_bytes : tally_.read_bytes) += request.bytes;
  tally_.reordered += index != 0 ? 1 : 0;
  tally_.wait_cycles += static_cast<double>(start - entry.arrived);
  return Served{entry.ticket, bus_free_from_};
}

ChannelTally DramChannel::tally() const {
  ChannelTally tally = tally_;
  tally.busy_cycles *= cycles_per_clock_;
  tally.wait_cycles *= cycles_per_clock_;
  return tally;
}

DramChannel::Request DramChannel::next_of(Load& load) {
  const auto rows = static_cast<uint32_t>(load.sent / load.reads_per_row % (1U << 30));
  const Request request{{.bank = static_cast<uint32_t>(rows % banks_.size()),
                         .row = load.first_row + rows,
                         .bytes = load.bytes,
                         .is_load = true},
                        load.next};
  load.next = static_cast<Clock>(static_cast<double>(++load.sent) * load.interval);
  return request;
}

void DramChannel::admit(Clock now) {
  while (queue_.size() < capacity_) {
    const auto load = std::ranges::min_element(loads_, {}, &Load::next);
    const bool load_waits = load != loads_.end() && load->next <= now;
    const bool unit_waits = !outside_.empty() && outside_.front().arrived <= now;
    if (!load_waits && !unit_waits) return;
    const bool takes_load = load_waits && (!unit_waits || loads_in_a_row_ < kMostLoadsInARow);
    const Request request = takes_load ? next_of(*load) : outside_.front();
    if (!takes_load) outside_.pop_front();
    loads_in_a_row_ = takes_load && unit_waits ? loads_in_a_row_ + 1 : 0;
    queue_.push_back(request.what);
    // If it had arrived by the last choice, that is what made room for it.
    entries_.push_back({request.arrived, std::max(request.arrived, last_choice_), request.ticket});
  }
}

void DramChannel::refresh(Clock now) {
  for (; next_refresh_ <= now; next_refresh_ += timings_.refresh_interval) {
    Clock start = next_refresh_;
    for (const Bank& bank : banks_) start = std::max(start, activation(bank, next_refresh_));
    for (Bank& bank : banks_) bank = {kClosed, 0, start + timings_.refresh};
    ++tally_.refreshes;
  }
}

/// When the bank can begin to open another row, if it is told at `queued`.
DramChannel::Clock DramChannel::activation(const Bank& bank, Clock queued) const {
  const Clock closed =
      bank.open_row != kClosed ? std::max(queued, bank.closable_from) + timings_.precharge : queued;
  return std::max(closed, bank.openable_from);
}

size_t DramChannel::choose(Clock now) {
  for (size_t i = 0; i < queue_.size(); ++i) {
    QueuedRequest& request = queue_[i];
    const Bank& bank = banks_[request.bank];
    request.row_is_open = bank.open_row == request.row;
    // A product, since a branch here would often be mispredicted.
    const Clock open_from = activation(bank, entries_[i].queued) + timings_.activate;
    request.clocks_to_open = (std::max(now, open_from) - now) * (request.row_is_open ? 0 : 1);
  }
  const size_t index = scheduler_->pick(queue_, writing_);
  if (index >= queue_.size()) {
    throw SimulationError(fmt::format("the DRAM scheduler '{}' picked request {} of a queue of {}",
                                      scheduler_name_, index, queue_.size()));
  }
  return index;
}

/// Returns the clock of its first data.
DramChannel::Clock DramChannel::transfer(const QueuedRequest& request, const Entry& entry,
                                         Clock now) {
  Bank& bank = banks_[request.bank];
  if (!request.row_is_open) {
    bank.openable_from = activation(bank, entry.queued) + timings_.row_cycle;
    bank.open_row = request.row;
    ++tally_.rows_opened;
  }
  Clock bus_from = bus_free_from_;
  if (std::exchange(writing_, request.is_write) != request.is_write) {
    bus_from += writing_ ? timings_.read_to_write : timings_.write_to_read;
    ++tally_.turnarounds;
  }
  const Clock latency = writing_ ? timings_.write_latency : timings_.read_latency;
  const Clock start = std::max(bus_from, now + request.clocks_to_open + latency);
  const Clock clocks = (request.bytes + burst_bytes_ - 1) / burst_bytes_ * burst_clocks_;
  bus_free_from_ = start + clocks;
  bank.closable_from =
      std::max(bank.closable_from,
               writing_ ? bus_free_from_ + timings_.write_recovery : bus_free_from_ - latency);
  tally_.busy_cycles += static_cast<double>(clocks);
  return start;
}

}  // namespace ropsim
