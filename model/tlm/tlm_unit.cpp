#include "ropsim/tlm/tlm_unit.h"

#include <algorithm>
#include <optional>

#include "ropsim/memory/surface_knowledge.h"
#include "ropsim/tlm/host.h"
#include "ropsim/tlm/memory_target.h"
#include "ropsim/tlm/private_simulation.h"

// The SystemC library refers to sc_main even when the program has its own main.
extern "C" __attribute__((weak)) int sc_main(int /*argc*/, char** /*argv*/) { return 1; }

namespace ropsim {
namespace {

struct Platform {
  explicit Platform(const Config& config)
      : unit("unit", config), memory("memory", config), host("host", unit) {
    unit.memory.bind(memory.socket);
    if (config.memory.is_dram())
      unit.ask_for_answers([this](Cycle until) { return memory.answer_ahead(until); });
  }

  sc::RopUnit unit;
  sc::MemoryTarget memory;
  sc::Host host;
};

/// Passes each call to the host, within the simulation that it belongs to.
class TlmUnit final : public Unit {
 public:
  explicit TlmUnit(const Config& config) : config_(config) {
    const Scope scope(simulation_);
    platform_.emplace(config);
    simulation_.elaborate();
  }

  ~TlmUnit() override {
    const Scope scope(simulation_);
    platform_.reset();
  }

  void write_register(Reg reg, uint32_t value) override { host()->write_register(reg, value); }
  void begin(uint32_t value, const WorkLabel& label) override {
    host()->observe(observer());
    host()->begin(value, label);
  }
  void draw(QuadStream& quads) override { host()->draw(quads); }
  std::vector<Counters> flush() override { return host()->flush(); }
  uint32_t read_register(Reg reg) override { return host()->read_register(reg); }
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    host()->read_memory(address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    host()->write_memory(address, bytes);
  }
  void mark_cleared(uint32_t address, uint32_t bytes) override {
    host()->mark_cleared(address, bytes);
  }
  std::vector<Statistic> statistics() override {
    std::vector<Statistic> all = host()->statistics();
    std::ranges::move(platform_->memory.statistics(), std::back_inserter(all));
    return all;
  }

  std::unique_ptr<Unit> make_learner() override {
    return SurfaceKnowledge::is_kept(config_) ? make_tlm_unit(config_) : nullptr;
  }
  std::any knowledge() override { return host()->knowledge(); }
  void adopt_knowledge(const std::any& knowledge) override { host()->adopt_knowledge(knowledge); }
  void preset_register(Reg reg, uint32_t value) override { host()->preset_register(reg, value); }

 private:
  using Scope = sc::PrivateSimulation::Scope;

  /// Lives until the end of the call that is made through it.
  struct ScopedHost {
    Scope scope;
    sc::Host* host;

    sc::Host* operator->() const { return host; }
  };

  ScopedHost host() { return {Scope(simulation_), &platform_->host}; }

  Config config_;
  sc::PrivateSimulation simulation_;
  std::optional<Platform> platform_;
};

}  // namespace

std::unique_ptr<Unit> make_tlm_unit(const Config& config) {
  return std::make_unique<TlmUnit>(config);
}

std::string systemc_version() { return sc_core::sc_release(); }

}  // namespace ropsim
