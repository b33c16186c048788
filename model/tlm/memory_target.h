#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include <systemc>
#include <tlm>

#include "ropsim/memory/dram_timing.h"
#include "ropsim/memory/storage.h"
#include "ropsim/tlm/clock.h"

namespace ropsim::sc {

/// The configured memory as a base-protocol target. It completes every request in the request's own
/// call, with the time of completion annotated. A debug write beyond its end makes it grow.
class MemoryTarget final : public sc_core::sc_module {
 public:
  MemoryTarget(const sc_core::sc_module_name& name, const Config& config);

  tlm_utils::passthrough_target_socket<MemoryTarget> socket{"socket"};

 private:
  void transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum transport_early(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);
  unsigned debug(tlm::tlm_generic_payload& payload);

  Clock clock_;
  DramTiming timing_;
  Storage storage_;
};

}  // namespace ropsim::sc
