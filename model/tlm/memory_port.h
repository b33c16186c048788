#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "ropsim/memory/clear_tags.h"
#include "ropsim/tlm/clock.h"
#include "ropsim/tlm/pipe.h"

namespace ropsim::sc {

/// Sends the caches' line transfers to memory in order of time, with the base protocol.
///
/// Each pipe has a read channel and a write channel of `port_bytes` a cycle, shared by its two
/// caches, and gets its answers in order.
class MemoryPort final : public sc_core::sc_module, private tlm::tlm_mm_interface {
 public:
  /// `on_progress` is called when a target answers later than the request's own call.
  MemoryPort(const sc_core::sc_module_name& name, const Config& config, std::deque<Pipe>& pipes,
             std::function<void()> on_progress);

  tlm_utils::simple_initiator_socket<MemoryPort> socket{"socket"};

  /// The cycle of the earliest thing to do: kUnknown if there is none.
  Cycle plan();
  /// Does it. That is safe once no cache can raise anything earlier.
  void step();

  /// The target has not yet said when it will finish some transfer, or take the next.
  bool awaits_answer() const { return unanswered_ != 0; }
  bool awaits_end_of_request() const { return open_request_ != nullptr; }
  /// Of the oldest unanswered transfer.
  Cycle waiting_since() const;

  bool saw_error() const { return saw_error_; }
  void forget_error() { saw_error_ = false; }
  ClearTags& clear_tags() { return clear_tags_; }

 private:
  struct Channel;

  struct Transfer : tlm::tlm_generic_payload {
    using tlm_generic_payload::tlm_generic_payload;

    std::vector<uint8_t> bytes;
    std::vector<uint8_t> enables;
    Channel* channel = nullptr;
    CachedStage* stage = nullptr;
    MissQueue::Index index = 0;
    Cycle sent = 0;
    Cycle done = kUnknown;
  };

  struct Channel {
    Cycle request_free_from = 0;
    Cycle answer_free_from = 0;
    std::deque<Transfer*> pending;
  };

  struct Port;

  enum class Kind : uint8_t { kWake, kWrite, kRead };

  struct Action {
    Cycle cycle = kUnknown;
    Port* port = nullptr;
    CachedStage* stage = nullptr;
    Kind kind = Kind::kWake;
  };

  struct Port {
    Pipe* pipe = nullptr;
    Channel read;
    Channel write;
    CachedStage* writer = nullptr;  // Its burst ends just before write.request_free_from.
  };

  uint32_t beats(const CachedStage& stage) const { return stage.line_bytes() / config_.port_bytes; }
  static uint64_t best_key(const Port& port);
  Transfer& prepare(const Action& action, uint32_t address);
  void write(const Action& action);
  void read(const Action& action);
  void send(Transfer& transfer);
  tlm::tlm_sync_enum receive(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                             sc_core::sc_time& delay);
  void complete(Transfer& transfer, Cycle done);
  void free(tlm::tlm_generic_payload* payload) override;

  const Config& config_;
  Clock clock_;
  std::function<void()> on_progress_;
  std::vector<Port> ports_;
  Port* next_port_ = nullptr;
  uint64_t next_key_ = 0;
  ClearTags clear_tags_;
  std::vector<std::unique_ptr<Transfer>> transfers_;
  std::vector<Transfer*> free_transfers_;
  size_t unanswered_ = 0;
  const Transfer* open_request_ = nullptr;
  Cycle request_accepted_ = 0;
  bool saw_error_ = false;
};

}  // namespace ropsim::sc
