#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include "ropsim/core/unit.h"
#include "ropsim/tlm/rop_unit.h"

namespace ropsim::sc {

/// Drives a RopUnit through its sockets, so that a Driver can play any trace on it. Surfaces are
/// uploaded and read with debug transactions on the unit's memory socket.
///
/// Called from a thread process, it waits where it must. Called from outside the simulation, it
/// runs the simulation until the unit has done what it was asked.
class Host final : public sc_core::sc_module, public Unit {
 public:
  /// Binds itself to the unit's `registers` and `primitives`.
  Host(const sc_core::sc_module_name& name, RopUnit& unit);

  void write_register(Reg reg, uint32_t value) override {
    access(tlm::TLM_WRITE_COMMAND, reg, value);
  }
  void begin(uint32_t value, const WorkLabel& label) override;
  void draw(QuadStream& quads) override;
  std::vector<Counters> flush() override;

  uint32_t read_register(Reg reg) override { return access(tlm::TLM_READ_COMMAND, reg, 0); }
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    debug(tlm::TLM_READ_COMMAND, address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override;
  void mark_cleared(uint32_t address, uint32_t bytes) override {
    unit_.mark_cleared(address, bytes);
  }
  std::vector<Statistic> statistics() override { return unit_.statistics(); }

  std::any knowledge() override { return unit_.knowledge(); }
  void adopt_knowledge(const std::any& knowledge) override { unit_.adopt_knowledge(knowledge); }
  void preset_register(Reg reg, uint32_t value) override { unit_.preset_register(reg, value); }

 private:
  uint32_t access(tlm::tlm_command command, Reg reg, uint32_t value);
  void debug(tlm::tlm_command command, uint32_t address, std::span<uint8_t> bytes);
  void let_time_pass();
  void pause_own_run();
  tlm::tlm_sync_enum drawn(DrawTransaction& draw, tlm::tlm_phase& phase, sc_core::sc_time& delay);

  RopUnit& unit_;
  tlm_utils::simple_initiator_socket<Host> registers_{"registers"};
  tlm_utils::simple_initiator_socket<Host, 32, DrawProtocol> primitives_{"primitives"};
  bool drawing_ = false;
  bool runs_kernel_ = false;
};

}  // namespace ropsim::sc
