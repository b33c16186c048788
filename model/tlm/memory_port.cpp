#include "ropsim/tlm/memory_port.h"

#include "ropsim/memory/line_path.h"
#include "ropsim/tlm/memory_socket.h"

namespace ropsim::sc {
namespace {

/// A candidate's key is its cycle above its pipe and its rank, which break ties without branches.
enum Rank : uint8_t { kColorWake, kDepthWake, kColorWrite, kDepthWrite, kColorRead, kDepthRead };
constexpr int kRankBits = 3;
constexpr int kTieBits = kRankBits + 5;
constexpr uint64_t key(Cycle cycle, Rank rank) { return cycle << kTieBits | rank; }
constexpr uint64_t kNoAction = key(kUnknown, kColorWake);

}  // namespace

struct MemoryPort::Transfer : LineTransfer {
  std::vector<uint8_t> bytes;
  std::vector<uint8_t> dirty;
  Channel* channel = nullptr;
  CachedStage* stage = nullptr;
  MissQueue::Index index = 0;
  Cycle sent = 0;
  Cycle done = kUnknown;
};

/// From the ports to the socket.
struct MemoryPort::Path final : LineBridge::Link {
  Path(MemoryPort& owner, const Config& config, std::function<void()> on_progress)
      : port(owner),
        lines(config, tags, *this),
        bus("bus", config, lines.bridge(), std::move(on_progress)) {}

  void send(const LineBridge::Access& access) override { bus.send(access); }
  bool copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) override {
    return bus.copy(address, bytes, is_write);
  }
  void finished(LineTransfer& line, Cycle done) override {
    port.finished(static_cast<Transfer&>(line), done);
  }

  MemoryPort& port;
  LineTags tags;
  LinePath lines;
  MemorySocket bus;
};

MemoryPort::MemoryPort(const sc_core::sc_module_name& name, const Config& config,
                       std::deque<Pipe>& pipes, std::function<void()> on_progress)
    : sc_module(name),
      config_(config),
      path_(std::make_unique<Path>(*this, config, std::move(on_progress))),
      ports_(pipes.size()),
      keys_(pipes.size(), kNoAction),
      socket(path_->bus.socket) {
  for (size_t i = 0; i < pipes.size(); ++i) {
    ports_[i].pipe = &pipes[i];
    pipes[i].depth_stencil.misses().tell_of_changes(changed_ports_, 1U << i);
    pipes[i].blend.misses().tell_of_changes(changed_ports_, 1U << i);
  }
}

MemoryPort::~MemoryPort() = default;

bool MemoryPort::awaits_answer() const { return path_->bus.awaits_answer(); }
bool MemoryPort::awaits_end_of_request() const { return path_->bus.awaits_end_of_request(); }
bool MemoryPort::saw_error() const { return !path_->bus.error().empty(); }
void MemoryPort::forget_error() { path_->bus.forget_error(); }
ClearTags& MemoryPort::clear_tags() { return path_->tags.clear_tags(); }
LineTags& MemoryPort::tags() { return path_->tags; }
LinePath& MemoryPort::lines() const { return path_->lines; }
MemorySocket& MemoryPort::bus() { return path_->bus; }

/// A tie goes to what has had to wait, then to the lower pipe, to the write, and to the colour
/// cache.
Cycle MemoryPort::plan() {
  static_assert(LineBridge::kNever == kUnknown);
  for (uint32_t changed = std::exchange(changed_ports_, 0); changed != 0; changed &= changed - 1) {
    const uint32_t pipe = std::countr_zero(changed);
    keys_[pipe] = best_key(ports_[pipe]) | pipe << kRankBits;
  }
  uint64_t best = kNoAction;
  for (const uint64_t one : keys_) best = std::min(best, one);
  const Cycle waiting = std::min(bus().next_waiting(), lines().next_step());
  next_port_ = nullptr;
  if (best == kNoAction || best >> kTieBits >= waiting) return waiting;
  next_key_ = best;
  next_port_ = &ports_[best % (1U << kTieBits) >> kRankBits];
  return best >> kTieBits;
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
  if (next_port_ == nullptr)
    return bus().next_waiting() <= lines().next_step() ? bus().send_waiting() : lines().step();
  Port& port = *next_port_;
  changed_ports_ |= 1U << (next_key_ % (1U << kTieBits) >> kRankBits);
  const uint64_t rank = next_key_ % (1U << kRankBits);
  CachedStage* stage = &port.pipe->blend;
  if (rank % 2 != 0) stage = &port.pipe->depth_stencil;
  const Action action{next_key_ >> kTieBits, &port, stage, static_cast<Kind>(rank / 2)};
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

MemoryPort::Transfer& MemoryPort::prepare(const Action& action, const Miss& miss) {
  if (free_transfers_.empty()) {
    const uint32_t longest =
        std::max(config_.color_cache.line_bytes, config_.depth_cache.line_bytes);
    Transfer& made = *transfers_.emplace_back(std::make_unique<Transfer>());
    made.bytes.resize(longest);
    made.dirty.resize(longest);
    free_transfers_.push_back(&made);
  }
  Transfer& transfer = *free_transfers_.back();
  free_transfers_.pop_back();
  transfer.is_write = action.kind == Kind::kWrite;
  transfer.is_depth = action.stage == &action.port->pipe->depth_stencil;
  transfer.address = transfer.is_write ? miss.victim_address : miss.line_address;
  transfer.counters = miss.counters;
  transfer.channel = transfer.is_write ? &action.port->write : &action.port->read;
  transfer.channel->pending.push_back(&transfer);
  transfer.stage = action.stage;
  transfer.sent = action.cycle;
  transfer.done = kUnknown;
  return transfer;
}

void MemoryPort::write(const Action& action) {
  CachedStage& stage = *action.stage;
  const Miss& miss = stage.misses().next_write();
  Transfer& transfer = prepare(action, miss);
  transfer.data = {transfer.bytes.data(), stage.line_bytes()};
  const bool is_whole =
      stage.lines().take_dirty(miss.slot, transfer.bytes.data(), transfer.dirty.data());
  transfer.enables = is_whole ? nullptr : transfer.dirty.data();
  transfer.index = stage.misses().write_sent(action.cycle);
  lines().start(transfer, action.cycle);
}

void MemoryPort::read(const Action& action) {
  CachedStage& stage = *action.stage;
  const Miss& miss = stage.misses().next_read();
  Transfer& transfer = prepare(action, miss);
  transfer.data = {stage.lines().data(miss.slot * stage.line_bytes()), stage.line_bytes()};
  transfer.index = stage.misses().read_sent(action.cycle);
  lines().start(transfer, action.cycle);
}

void MemoryPort::finished(Transfer& transfer, Cycle done) {
  transfer.done = done;
  Channel& channel = *transfer.channel;
  while (!channel.pending.empty() && channel.pending.front()->done != kUnknown) {
    Transfer& oldest = *channel.pending.front();
    channel.pending.pop_front();
    CachedStage& stage = *oldest.stage;
    const Cycle first_beat = std::max(oldest.done, channel.answer_free_from);
    channel.answer_free_from = first_beat + (oldest.is_write ? 1 : beats(stage));
    if (oldest.is_write) {
      stage.misses().write_answered(oldest.index, first_beat);
    } else {
      stage.misses().read_answered(oldest.index, channel.answer_free_from - 1);
    }
    free_transfers_.push_back(&oldest);
  }
}

}  // namespace ropsim::sc
