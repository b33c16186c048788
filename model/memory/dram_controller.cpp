#include "ropsim/memory/dram_controller.h"

#include <algorithm>
#include <cmath>

namespace ropsim {
namespace {

/// value * up / down, rounded up, without the overflow of the product.
uint64_t rescale(uint64_t value, uint64_t up, uint64_t down) {
  if (up == down) return value;
  return value / down * up + (value % down * up + down - 1) / down;
}

}  // namespace

DramController::DramController(const Config& config)
    : map_(config.memory),
      core_khz_(std::llround(config.clock_mhz * 1000)),
      memory_khz_(std::llround(config.memory.clock_mhz * 1000)),
      latency_cycles_(config.memory.latency_cycles) {
  for (uint32_t i = 0; i < config.memory.channels; ++i) channels_.emplace_back(config);
}

void DramController::submit(Cycle now, uint32_t address, uint32_t bytes, bool is_write,
                            void* owner) {
  if (free_tickets_.empty()) {
    free_tickets_.push_back(transfers_.size());
    transfers_.emplace_back();
  }
  const uint32_t ticket = free_tickets_.back();
  free_tickets_.pop_back();
  Transfer& transfer = transfers_[ticket] = {owner, submitted_++};
  // It counts from the next cycle, so no choice depends on the order of events within a cycle.
  const DramChannel::Clock arrived = first_clock_of(std::max(now + 1, unserved_from_));
  do {
    const uint32_t piece = std::min(bytes, map_.run_from(address));
    const AddressMap::Place place = map_.locate(address);
    channels_[place.channel].push({{place.bank, place.row, piece, is_write}, arrived, ticket});
    ++transfer.pieces_left;
    address += piece;
    bytes -= piece;
  } while (bytes != 0);
}

std::optional<DramController::Answer> DramController::take_answer(Cycle now) {
  look_ahead(now);
  return take_known_answer(now);
}

Cycle DramController::look_ahead(Cycle now) {
  if (free_tickets_.size() != transfers_.size() && now >= unserved_from_) serve_until(now);
  return now + latency_cycles_;
}

std::optional<DramController::Answer> DramController::take_known_answer(Cycle until) {
  if (finished_.empty() || finished_.top().done > until) return std::nullopt;
  const Answer answer{finished_.top().owner, finished_.top().done};
  finished_.pop();
  return answer;
}

std::optional<Cycle> DramController::next_event() const {
  DramChannel::Clock choice = DramChannel::kNever;
  for (const DramChannel& channel : channels_) choice = std::min(choice, channel.next_choice());
  std::optional<Cycle> next;
  // A choice can lie in the past, where a steady load has yet to catch up.
  if (choice != DramChannel::kNever)
    next = std::max(rescale(choice, core_khz_, memory_khz_) + latency_cycles_, unserved_from_);
  if (!finished_.empty()) next = std::min(next.value_or(UINT64_MAX), finished_.top().done);
  return next;
}

std::vector<Statistic> DramController::statistics() const {
  std::vector<ChannelTally> tallies(channels_.size());
  std::ranges::transform(channels_, tallies.begin(), &DramChannel::tally);
  return channel_statistics(tallies, true);
}

DramChannel::Clock DramController::first_clock_of(Cycle cycle) const {
  return rescale(cycle, memory_khz_, core_khz_);
}

void DramController::serve_until(Cycle now) {
  unserved_from_ = now + 1;
  const DramChannel::Clock end = first_clock_of(unserved_from_);
  for (DramChannel& channel : channels_) {
    while (channel.next_choice() < end) {
      const std::optional<DramChannel::Served> served = channel.serve();
      if (!served) continue;
      Transfer& transfer = transfers_[served->ticket];
      transfer.end = std::max(transfer.end, served->end);
      if (--transfer.pieces_left != 0) continue;
      finished_.push({rescale(transfer.end, core_khz_, memory_khz_) + latency_cycles_,
                      transfer.number, transfer.owner});
      free_tickets_.push_back(served->ticket);
    }
  }
}

}  // namespace ropsim
