#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "ropsim/memory/line_bridge.h"
#include "ropsim/tlm/clock.h"
#include "ropsim/tlm/memory_audit.h"

namespace ropsim::sc {

/// The initiator's side of the base protocol, for the accesses of a LineBridge.
class MemorySocket final : public sc_core::sc_module, private tlm::tlm_mm_interface {
 public:
  /// `on_progress` is called when a target answers later than the request's own call.
  MemorySocket(const sc_core::sc_module_name& name, const Config& config, LineBridge& bridge,
               std::function<void()> on_progress);

  tlm_utils::simple_initiator_socket<MemorySocket> socket{"socket"};

  /// Sends it at once, unless the target has yet to take an earlier one.
  void send(const LineBridge::Access& access);
  /// The cycle of the oldest access that had to wait, and sending as many of those as it may.
  Cycle next_waiting() const {
    return waiting_.empty() ? LineBridge::kNever : waiting_.front().cycle;
  }
  void send_waiting();
  /// With transport_dbg. Returns false if the target refuses.
  bool copy(uint32_t address, std::span<uint8_t> bytes, bool is_write);

  bool awaits_answer() const { return unanswered_ != 0; }
  bool awaits_end_of_request() const { return open_request_ != nullptr; }
  /// The cycle in which memory last took a request or finished one.
  Cycle last_progress() const { return last_progress_; }

  /// The first error response, in words; empty if there was none.
  const std::string& error() const { return error_; }
  void forget_error() { error_.clear(); }

 private:
  struct Payload : tlm::tlm_generic_payload {
    using tlm_generic_payload::tlm_generic_payload;

    LineBridge::Access access{};  // The way to the target may change the payload's own fields.
    bool is_answered = false;
  };

  size_t debug(uint32_t address, std::span<uint8_t> bytes, bool is_write);
  Payload& payload_for(const LineBridge::Access& access);
  void begin_request(const LineBridge::Access& access);
  void end_request(const Payload& payload, Cycle cycle);
  tlm::tlm_sync_enum receive(tlm::tlm_generic_payload& received, tlm::tlm_phase& phase,
                             sc_core::sc_time& delay);
  void complete(Payload& payload, Cycle done);
  void free(tlm::tlm_generic_payload* payload) override;

  const Config& config_;
  Clock clock_;
  LineBridge& bridge_;
  std::function<void()> on_progress_;
  std::vector<std::unique_ptr<Payload>> payloads_;
  std::vector<Payload*> free_payloads_;
  tlm::tlm_generic_payload debug_payload_;
  std::deque<LineBridge::Access> waiting_;
  size_t unanswered_ = 0;
  const Payload* open_request_ = nullptr;
  const Payload* in_call_ = nullptr;  // begin_request() lets go of it.
  Cycle request_accepted_ = 0;
  Cycle last_progress_ = 0;
  MemoryAudit audit_{std::bind_front(&MemorySocket::debug, this)};
  std::string error_;
};

}  // namespace ropsim::sc
