#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include <deque>
#include <memory>
#include <systemc>
#include <tlm>

#include "ropsim/memory/simple_memory.h"
#include "ropsim/memory/storage.h"
#include "ropsim/tlm/clock.h"

namespace ropsim {
class DramController;
}

namespace ropsim::sc {

/// The configured memory as a base-protocol target. A debug write beyond its end makes it grow.
///
/// The simple memory completes every request in the request's own call, with the time of completion
/// annotated. DRAM ends the request at once and begins the response in its time; b_transport waits.
class MemoryTarget final : public sc_core::sc_module {
 public:
  MemoryTarget(const sc_core::sc_module_name& name, const Config& config);
  ~MemoryTarget() override;

  tlm_utils::passthrough_target_socket<MemoryTarget> socket{"socket"};

  /// Of each channel.
  std::vector<Statistic> statistics() const;

  /// For an initiator that is alone on the socket, and that will send nothing before `until` unless
  /// an answer makes it. Begins the responses that this settles, annotated with their times, and
  /// returns the cycle up to which no other will come. From then on it waits to be asked again.
  Cycle answer_ahead(Cycle until);

 private:
  bool move_data(tlm::tlm_generic_payload& payload);
  void transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum transport_early(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);
  unsigned debug(tlm::tlm_generic_payload& payload);
  void submit(tlm::tlm_generic_payload& payload, const sc_core::sc_time& delay);
  void wake_for_dram();
  void respond();
  void begin_responses();
  void end_response(const sc_core::sc_time& delay);

  Clock clock_;
  SimpleMemory timing_;
  Storage storage_;
  std::unique_ptr<DramController> dram_;  // Null for the simple memory.
  sc_core::sc_event wake_;
  sc_core::sc_event unblocked_;
  std::vector<const void*> blocked_;  // The payloads of waiting b_transport calls.
  std::deque<tlm::tlm_generic_payload*> responses_;
  bool response_is_open_ = false;
  sc_core::sc_time respond_from_;
  bool answers_ahead_ = false;
};

}  // namespace ropsim::sc
