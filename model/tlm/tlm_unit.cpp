#include "ropsim/tlm/tlm_unit.h"

#include <fmt/core.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "ropsim/core/error.h"
#include "ropsim/tlm/memory_target.h"
#include "ropsim/tlm/private_simulation.h"
#include "ropsim/tlm/rop_unit.h"

// The SystemC library refers to sc_main even when the program has its own main.
extern "C" __attribute__((weak)) int sc_main(int /*argc*/, char** /*argv*/) { return 1; }

namespace ropsim {
namespace {

/// The unit, its memory and the host's ends of their sockets.
class Platform final : public sc_core::sc_module {
 public:
  Platform(const sc_core::sc_module_name& name, const Config& config)
      : sc_module(name), unit("unit", config), memory_("memory", config) {
    registers_.bind(unit.registers);
    primitives_.bind(unit.primitives);
    primitives_.register_nb_transport_bw(this, &Platform::drawn);
    unit.memory.bind(memory_.socket);
  }

  uint32_t access(tlm::tlm_command command, Reg reg, uint32_t value = 0) {
    tlm::tlm_generic_payload payload;
    describe(payload, command, offset_of(reg), {reinterpret_cast<uint8_t*>(&value), sizeof value});
    sc_core::sc_time delay;
    registers_->b_transport(payload, delay);
    if (payload.is_response_error()) {
      throw SimulationError(fmt::format("the tlm unit refused an access to {}", info(reg).name));
    }
    return value;
  }

  void draw(QuadStream& quads) {
    sc::DrawTransaction draw{&quads};
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time delay;
    if (primitives_->nb_transport_fw(draw, phase, delay) != tlm::TLM_COMPLETED) run();
  }

  void backdoor(tlm::tlm_command command, uint32_t address, std::span<uint8_t> bytes) {
    tlm::tlm_generic_payload payload;
    describe(payload, command, address, bytes);
    if (unit.memory->transport_dbg(payload) != bytes.size()) {
      throw SimulationError(
          fmt::format("access to {} bytes at {:#x}, outside memory", bytes.size(), address));
    }
  }

  /// Until nothing is left to do.
  static void run() {
    try {
      sc_core::sc_start();
    } catch (const sc_core::sc_report& report) {
      throw SimulationError(report.get_msg());
    }
  }

  sc::RopUnit unit;

 private:
  static void describe(tlm::tlm_generic_payload& payload, tlm::tlm_command command,
                       uint32_t address, std::span<uint8_t> bytes) {
    payload.set_command(command);
    payload.set_address(address);
    payload.set_data_ptr(bytes.data());
    payload.set_data_length(bytes.size());
    payload.set_streaming_width(bytes.size());
  }

  tlm::tlm_sync_enum drawn(sc::DrawTransaction& /*draw*/, tlm::tlm_phase& /*phase*/,
                           sc_core::sc_time& /*delay*/) {
    return tlm::TLM_COMPLETED;
  }

  sc::MemoryTarget memory_;
  tlm_utils::simple_initiator_socket<Platform> registers_{"registers"};
  tlm_utils::simple_initiator_socket<Platform, 32, sc::DrawProtocol> primitives_{"primitives"};
};

class TlmUnit final : public Unit {
 public:
  explicit TlmUnit(const Config& config) {
    const Scope scope(simulation_);
    platform_ = std::make_unique<Platform>("platform", config);
    sc_core::sc_get_curr_simcontext()->initialize(/*no_crunch=*/true);
  }

  ~TlmUnit() override {
    const Scope scope(simulation_);
    platform_.reset();
  }

  void write_register(Reg reg, uint32_t value) override {
    const Scope scope(simulation_);
    platform_->access(tlm::TLM_WRITE_COMMAND, reg, value);
  }

  void begin(uint32_t value, const WorkLabel& label) override {
    platform_->unit.observe(observer());
    platform_->unit.label_next_work(label);
    write_register(Reg::kBegin, value);
  }

  void draw(QuadStream& quads) override {
    const Scope scope(simulation_);
    platform_->draw(quads);
  }

  std::vector<Counters> flush() override {
    const Scope scope(simulation_);
    write_register(Reg::kFlush, 1);
    Platform::run();
    if (read_register(Reg::kBusError) != 0)
      throw SimulationError("memory answered the tlm unit with an error");
    return platform_->unit.take_counters();
  }

  uint32_t read_register(Reg reg) override {
    const Scope scope(simulation_);
    return platform_->access(tlm::TLM_READ_COMMAND, reg);
  }

  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    platform_->backdoor(tlm::TLM_READ_COMMAND, address, bytes);
  }

  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    platform_->backdoor(tlm::TLM_WRITE_COMMAND, address,
                        {const_cast<uint8_t*>(bytes.data()), bytes.size()});
    platform_->unit.mark_written(address, bytes.size());
  }

  void mark_cleared(uint32_t address, uint32_t bytes) override {
    platform_->unit.mark_cleared(address, bytes);
  }

 private:
  using Scope = sc::PrivateSimulation::Scope;

  sc::PrivateSimulation simulation_;
  std::unique_ptr<Platform> platform_;
};

}  // namespace

std::unique_ptr<Unit> make_tlm_unit(const Config& config) {
  // Without this the kernel prints its banner into the program's output.
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 0);
  return std::make_unique<TlmUnit>(config);
}

std::string systemc_version() { return sc_core::sc_release(); }

}  // namespace ropsim
