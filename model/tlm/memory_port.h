#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "ropsim/memory/clear_tags.h"
#include "ropsim/tlm/clock.h"
#include "ropsim/tlm/pipe.h"

namespace ropsim {
class LinePath;
class LineTags;
}  // namespace ropsim

namespace ropsim::sc {

class MemorySocket;

/// Sends the caches' line transfers toward memory, in order of time.
///
/// Each pipe has a read channel and a write channel of `port_bytes` a cycle, shared by its two
/// caches, and gets its answers in order.
class MemoryPort final : public sc_core::sc_module {
 public:
  /// `on_progress` is called when a target answers later than the request's own call.
  MemoryPort(const sc_core::sc_module_name& name, const Config& config, std::deque<Pipe>& pipes,
             std::function<void()> on_progress);
  ~MemoryPort() override;

  /// The cycle of the earliest thing to do: kUnknown if there is none.
  Cycle plan();
  /// Does it. That is safe once no cache can raise anything earlier.
  void step();

  /// The target has not yet said when it will finish some transfer, or take the next.
  bool awaits_answer() const;
  bool awaits_end_of_request() const;
  /// Of the oldest unanswered transfer.
  Cycle waiting_since() const;

  bool saw_error() const;
  void forget_error();
  ClearTags& clear_tags();
  LineTags& tags();
  LinePath& lines() const;
  MemorySocket& bus();

 private:
  struct Path;
  struct Transfer;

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
  Transfer& prepare(const Action& action, const Miss& miss);
  void write(const Action& action);
  void read(const Action& action);
  void finished(Transfer& transfer, Cycle done);

  const Config& config_;
  std::unique_ptr<Path> path_;
  std::vector<Port> ports_;
  std::vector<uint64_t> keys_;  // Of each port's next action.
  uint32_t changed_ports_ = 0;  // A bit for each whose key is stale.
  Port* next_port_ = nullptr;   // Null if the bus or a block is next.
  uint64_t next_key_ = 0;
  std::vector<std::unique_ptr<Transfer>> transfers_;
  std::vector<Transfer*> free_transfers_;

 public:
  tlm::tlm_initiator_socket<>& socket;
};

}  // namespace ropsim::sc
