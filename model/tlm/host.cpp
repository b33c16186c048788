#include "ropsim/tlm/host.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"

namespace ropsim::sc {
namespace {

void describe(tlm::tlm_generic_payload& payload, tlm::tlm_command command, uint32_t address,
              std::span<uint8_t> bytes) {
  payload.set_command(command);
  payload.set_address(address);
  payload.set_data_ptr(bytes.data());
  payload.set_data_length(bytes.size());
  payload.set_streaming_width(bytes.size());
}

void check_bus(const RopUnit& unit) {
  if (!unit.bus_error().empty())
    throw SimulationError("memory answered the tlm unit with an error: " + unit.bus_error());
}

}  // namespace

Host::Host(const sc_core::sc_module_name& name, RopUnit& unit) : sc_module(name), unit_(unit) {
  registers_.bind(unit.registers);
  primitives_.bind(unit.primitives);
  primitives_.register_nb_transport_bw(this, &Host::drawn);

  using SC_CURRENT_USER_MODULE [[maybe_unused]] = Host;
  SC_METHOD(pause_own_run);
  sensitive << unit.done_event();
  dont_initialize();
}

void Host::begin(uint32_t value, const WorkLabel& label) {
  unit_.observe(observer());
  unit_.label_next_work(label);
  write_register(Reg::kBegin, value);
}

void Host::draw(QuadStream& quads) {
  DrawTransaction draw{&quads};
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay;
  drawing_ = primitives_->nb_transport_fw(draw, phase, delay) != tlm::TLM_COMPLETED;
  while (drawing_) let_time_pass();
  check_bus(unit_);
}

std::vector<Counters> Host::flush() {
  write_register(Reg::kFlush, 1);
  while (read_register(Reg::kBusy) != 0) let_time_pass();
  check_bus(unit_);
  return unit_.take_counters();
}

void Host::write_memory(uint32_t address, std::span<const uint8_t> bytes) {
  debug(tlm::TLM_WRITE_COMMAND, address, {const_cast<uint8_t*>(bytes.data()), bytes.size()});
  unit_.mark_written(address, bytes.size());
}

uint32_t Host::access(tlm::tlm_command command, Reg reg, uint32_t value) {
  tlm::tlm_generic_payload payload;
  describe(payload, command, offset_of(reg), {reinterpret_cast<uint8_t*>(&value), sizeof value});
  sc_core::sc_time delay;
  registers_->b_transport(payload, delay);
  if (payload.is_response_error())
    throw SimulationError(fmt::format("the tlm unit refused an access to {}", info(reg).name));
  return value;
}

void Host::debug(tlm::tlm_command command, uint32_t address, std::span<uint8_t> bytes) {
  if (!unit_.copy_memory(address, bytes, command == tlm::TLM_WRITE_COMMAND)) {
    throw SimulationError(
        fmt::format("memory refused a debug access to {} bytes at {:#x}", bytes.size(), address));
  }
}

void Host::let_time_pass() {
  if (sc_core::sc_get_status() == sc_core::SC_RUNNING) return wait(unit_.done_event());
  if (!sc_core::sc_pending_activity())
    throw SimulationError("the tlm unit has stopped with work left");
  runs_kernel_ = true;
  try {
    sc_core::sc_start();
  } catch (const sc_core::sc_report& report) {
    throw SimulationError(report.get_msg());
  }
  runs_kernel_ = false;
}

/// A memory that refreshes itself never runs out of events.
void Host::pause_own_run() {
  if (runs_kernel_) sc_core::sc_pause();
}

tlm::tlm_sync_enum Host::drawn(DrawTransaction& /*draw*/, tlm::tlm_phase& /*phase*/,
                               sc_core::sc_time& /*delay*/) {
  drawing_ = false;
  return tlm::TLM_COMPLETED;
}

}  // namespace ropsim::sc
