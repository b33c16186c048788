#include "ropsim/tlm/memory_port.h"

#include <fmt/core.h>

#include "ropsim/core/error.h"

namespace ropsim::sc {
namespace {

/// A candidate's key is its cycle above its rank, which breaks ties without unpredictable branches.
enum Rank : uint8_t { kColorWake, kDepthWake, kColorWrite, kDepthWrite, kColorRead, kDepthRead };
constexpr int kRankBits = 3;
constexpr uint64_t key(Cycle cycle, Rank rank) { return cycle << kRankBits | rank; }

}  // namespace

MemoryPort::MemoryPort(const sc_core::sc_module_name& name, const Config& config,
                       std::deque<Pipe>& pipes, std::function<void()> on_progress)
    : sc_module(name),
      config_(config),
      clock_(config.clock_mhz),
      on_progress_(std::move(on_progress)),
      ports_(pipes.size()) {
  socket.register_nb_transport_bw(this, &MemoryPort::receive);
  for (size_t i = 0; i < pipes.size(); ++i) ports_[i].pipe = &pipes[i];
}

/// A tie goes to the lower pipe, then to the write, then to the colour cache.
Cycle MemoryPort::plan() {
  Cycle earliest = kUnknown;
  for (Port& port : ports_) {
    const uint64_t best = best_key(port);
    if (best >= key(kUnknown, kColorWake) || best >> kRankBits >= earliest) continue;
    earliest = best >> kRankBits;
    next_key_ = best;
    next_port_ = &port;
  }
  return earliest;
}

uint64_t MemoryPort::best_key(const Port& port) {
  const MissQueue& color = port.pipe->blend.misses();
  const MissQueue& depth = port.pipe->depth_stencil.misses();
  const Cycle write_from = port.write.request_free_from;
  const Cycle read_from = port.read.request_free_from;
  const uint64_t write =
      port.writer != nullptr
          ? key(write_from - 1, port.writer == &port.pipe->blend ? kColorWrite : kDepthWrite)
          : std::min(key(std::max(color.write_offered(), write_from), kColorWrite),
                     key(std::max(depth.write_offered(), write_from), kDepthWrite));
  const uint64_t read = std::min(key(std::max(color.read_offered(), read_from), kColorRead),
                                 key(std::max(depth.read_offered(), read_from), kDepthRead));
  const uint64_t wake = std::min(key(color.news(), kColorWake), key(depth.news(), kDepthWake));
  return std::min(wake, std::min(write, read));
}

void MemoryPort::step() {
  Port& port = *next_port_;
  const uint64_t rank = next_key_ % (1U << kRankBits);
  CachedStage* stage = &port.pipe->blend;
  if (rank % 2 != 0) stage = &port.pipe->depth_stencil;
  const Action action{next_key_ >> kRankBits, &port, stage, static_cast<Kind>(rank / 2)};
  if (action.kind == Kind::kWake) {
    action.stage->wake();
  } else if (action.kind == Kind::kRead) {
    port.read.request_free_from = action.cycle + 1;
    read(action);
  } else if (port.writer == nullptr) {
    // Memory sees the write when its last beat has crossed the port.
    port.writer = action.stage;
    port.write.request_free_from = action.cycle + beats(*action.stage);
  } else {
    port.writer = nullptr;
    write(action);
  }
}

Cycle MemoryPort::waiting_since() const {
  Cycle oldest = kUnknown;
  for (const Port& port : ports_) {
    for (const Channel* channel : {&port.read, &port.write}) {
      if (!channel->pending.empty()) oldest = std::min(oldest, channel->pending.front()->sent);
    }
  }
  return oldest;
}

MemoryPort::Transfer& MemoryPort::prepare(const Action& action, uint32_t address) {
  if (free_transfers_.empty()) {
    const uint32_t longest =
        std::max(config_.color_cache.line_bytes, config_.depth_cache.line_bytes);
    Transfer& made = *transfers_.emplace_back(
        std::make_unique<Transfer>(static_cast<tlm::tlm_mm_interface*>(this)));
    made.bytes.resize(longest);
    made.enables.resize(longest);
    free_transfers_.push_back(&made);
  }
  Transfer& transfer = *free_transfers_.back();
  free_transfers_.pop_back();
  const bool is_write = action.kind == Kind::kWrite;
  transfer.acquire();
  transfer.set_command(is_write ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  transfer.set_address(address);
  transfer.set_data_length(action.stage->line_bytes());
  transfer.set_streaming_width(action.stage->line_bytes());
  transfer.set_byte_enable_ptr(nullptr);
  transfer.set_dmi_allowed(false);
  transfer.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  transfer.channel = is_write ? &action.port->write : &action.port->read;
  transfer.channel->pending.push_back(&transfer);
  transfer.stage = action.stage;
  transfer.sent = action.cycle;
  transfer.done = kUnknown;
  ++unanswered_;
  return transfer;
}

void MemoryPort::write(const Action& action) {
  CachedStage& stage = *action.stage;
  const Miss& miss = stage.misses().next_write();
  Transfer& transfer = prepare(action, miss.victim_address);
  transfer.set_data_ptr(transfer.bytes.data());
  if (!stage.lines().take_dirty(miss.slot, transfer.bytes.data(), transfer.enables.data())) {
    transfer.set_byte_enable_ptr(transfer.enables.data());
    transfer.set_byte_enable_length(stage.line_bytes());
  }
  clear_tags_.written(miss.victim_address, stage.line_bytes());
  (*miss.counters)[Counter::kMemoryWriteBytes] += stage.line_bytes();
  transfer.index = stage.misses().write_sent(action.cycle);
  send(transfer);
}

void MemoryPort::read(const Action& action) {
  CachedStage& stage = *action.stage;
  const Miss& miss = stage.misses().next_read();
  Transfer& transfer = prepare(action, miss.line_address);
  transfer.set_data_ptr(stage.lines().data(miss.slot * stage.line_bytes()));
  // A cleared line costs memory nothing, so the debug interface fetches it.
  const bool is_free = clear_tags_.is_cleared(miss.line_address, stage.line_bytes()) &&
                       socket->transport_dbg(transfer) == stage.line_bytes();
  if (!is_free) (*miss.counters)[Counter::kMemoryReadBytes] += stage.line_bytes();
  transfer.index = stage.misses().read_sent(action.cycle);
  if (is_free) {
    transfer.set_response_status(tlm::TLM_OK_RESPONSE);
    complete(transfer, action.cycle + ClearTags::kLatencyCycles);
  } else {
    send(transfer);
  }
}

void MemoryPort::send(Transfer& transfer) {
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay = clock_.delay_until(std::max(transfer.sent, request_accepted_));
  const tlm::tlm_sync_enum status = socket->nb_transport_fw(transfer, phase, delay);
  if (status == tlm::TLM_ACCEPTED) {
    open_request_ = &transfer;
  } else if (status == tlm::TLM_UPDATED && phase == tlm::END_REQ) {
    request_accepted_ = clock_.cycle_after(delay);
  } else {
    const Cycle done = clock_.cycle_after(delay);
    if (status == tlm::TLM_UPDATED) {
      phase = tlm::END_RESP;
      socket->nb_transport_fw(transfer, phase, delay);
    }
    complete(transfer, done);
  }
}

tlm::tlm_sync_enum MemoryPort::receive(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) {
  if (phase != tlm::END_REQ && phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
  auto& transfer = static_cast<Transfer&>(payload);
  if (open_request_ == &transfer) {
    open_request_ = nullptr;
    request_accepted_ = clock_.cycle_after(delay);
  }
  on_progress_();
  if (phase == tlm::END_REQ) return tlm::TLM_ACCEPTED;
  complete(transfer, clock_.cycle_after(delay));
  return tlm::TLM_COMPLETED;
}

void MemoryPort::complete(Transfer& transfer, Cycle done) {
  if (done > transfer.sent + config_.watchdog_cycles) {
    throw SimulationError(fmt::format(
        "watchdog: memory took {} cycles over the request of cycle {}, and watchdog_cycles is {}",
        done - transfer.sent, transfer.sent, config_.watchdog_cycles));
  }
  saw_error_ |= transfer.is_response_error();
  transfer.done = std::max(done, transfer.sent + 1);
  --unanswered_;
  Channel& channel = *transfer.channel;
  while (!channel.pending.empty() && channel.pending.front()->done != kUnknown) {
    Transfer& oldest = *channel.pending.front();
    channel.pending.pop_front();
    CachedStage& stage = *oldest.stage;
    const Cycle first_beat = std::max(oldest.done, channel.answer_free_from);
    channel.answer_free_from = first_beat + (oldest.is_write() ? 1 : beats(stage));
    if (oldest.is_write()) {
      stage.misses().write_answered(oldest.index, first_beat);
    } else {
      stage.misses().read_answered(oldest.index, channel.answer_free_from - 1);
    }
    oldest.release();
  }
}

void MemoryPort::free(tlm::tlm_generic_payload* payload) {
  payload->reset();
  free_transfers_.push_back(static_cast<Transfer*>(payload));
}

}  // namespace ropsim::sc
