#include <gmock/gmock.h>

#include "ropsim/core/config_file.h"
#include "ropsim/core/driver.h"
#include "ropsim/tlm/host.h"
#include "ropsim/tlm/memory_target.h"
#include "ropsim/tlm/private_simulation.h"
#include "tb/examples/platform/sram.h"
#include "tb/random/generator.h"

namespace ropsim::sc {
namespace {

using sc_core::SC_NS;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Sockets : public testing::Test {
 protected:
  PrivateSimulation simulation_;
  PrivateSimulation::Scope scope_{simulation_};

  /// A random case on a unit with the example's memory, against the reference.
  void run_on_sram(const random::TestCase& test, size_t bytes, const sc_core::sc_time& latency) {
    const Config config = test.config();
    RopUnit unit("unit", config);
    Sram sram("sram", bytes, {7, SC_NS}, latency);
    unit.memory.bind(sram.socket);
    std::vector<Contender> contenders;
    contenders.push_back({"tlm", std::make_unique<Host>("host", unit)});
    simulation_.elaborate();
    ResultCollector results;
    Diagnostics diagnostics;
    Driver driver(std::make_unique<LockstepUnit>(config, std::move(contenders)), config, results,
                  diagnostics);
    driver.execute(test.commands);
    driver.finish();
    const Counters& totals = results.totals;
    EXPECT_EQ(sram.transfers * config.color_cache.line_bytes,
              totals[Counter::kMemoryReadBytes] + totals[Counter::kMemoryWriteBytes]);
    EXPECT_EQ(sc_core::sc_time_stamp(), totals[Counter::kCycles] * sc_core::sc_time(2.5, SC_NS));
  }
};

class FourPhaseMemory : public Sockets, public testing::WithParamInterface<int> {};
INSTANTIATE_TEST_SUITE_P(Cases, FourPhaseMemory, testing::Range(0, 12));

TEST_P(FourPhaseMemory, GivesTheReferencesPixels) {
  run_on_sram(random::generate({.bases = {load_config("rtl-small")}}, 4, GetParam()), 8 << 20,
              {33, SC_NS});
}

TEST_F(Sockets, WatchdogNoticesASilentMemory) {
  EXPECT_THAT(
      [&] {
        run_on_sram(random::generate({}, 4, 0), 8 << 20, {1, sc_core::SC_SEC});
      },
      ThrowsMessage<SimulationError>(HasSubstr("watchdog: memory has not answered")));
}

struct Processor : sc_core::sc_module {
  explicit Processor(const sc_core::sc_module_name& name) : sc_module(name) {}

  tlm::tlm_response_status access(tlm::tlm_command command, uint64_t address, uint32_t& value,
                                  unsigned bytes = 4) {
    tlm::tlm_generic_payload payload;
    payload.set_command(command);
    payload.set_address(address);
    payload.set_data_ptr(reinterpret_cast<uint8_t*>(&value));
    payload.set_data_length(bytes);
    sc_core::sc_time delay;
    bus->b_transport(payload, delay);
    return payload.get_response_status();
  }

  uint32_t read(uint32_t address) {
    uint32_t value = 0;
    EXPECT_EQ(access(tlm::TLM_READ_COMMAND, address, value), tlm::TLM_OK_RESPONSE);
    return value;
  }

  tlm::tlm_response_status write(Reg reg, uint32_t value) {
    return access(tlm::TLM_WRITE_COMMAND, offset_of(reg), value);
  }

  tlm_utils::simple_initiator_socket<Processor> bus{"bus"};
  tlm_utils::simple_initiator_socket<Processor, 32, DrawProtocol> draws{"draws"};
};

TEST_F(Sockets, RegistersAnswerAndRefuse) {
  RopUnit unit("unit", {});
  MemoryTarget memory("memory", {});
  Processor processor("processor");
  unit.memory.bind(memory.socket);
  processor.bus.bind(unit.registers);
  processor.draws.bind(unit.primitives);
  simulation_.elaborate();

  uint32_t value = 0;
  EXPECT_EQ(processor.access(tlm::TLM_READ_COMMAND, 0, value), tlm::TLM_ADDRESS_ERROR_RESPONSE);
  EXPECT_EQ(processor.access(tlm::TLM_READ_COMMAND, offset_of(Reg::kZFunc) + 1, value),
            tlm::TLM_ADDRESS_ERROR_RESPONSE);
  EXPECT_EQ(processor.access(tlm::TLM_READ_COMMAND, offset_of(Reg::kZFunc), value, 2),
            tlm::TLM_BURST_ERROR_RESPONSE);
  EXPECT_EQ(processor.write(Reg::kAlphaCmpCaps, 0), tlm::TLM_COMMAND_ERROR_RESPONSE);
  EXPECT_EQ(processor.read(offset_of(Reg::kAlphaCmpCaps)), 0xFF);

  // The memory is empty, so writing this quad back is an error.
  processor.write(Reg::kColorFormat, static_cast<uint32_t>(Format::kA8R8G8B8));
  processor.write(Reg::kBegin, 0);
  QuadBatch batch;
  batch.push({0, 0, 0b0111}, {}, {});
  SingleBatch quads(batch);
  DrawTransaction draw{&quads};
  sc_core::sc_time delay;
  processor.draws->b_transport(draw, delay);
  processor.write(Reg::kFlush, 1);
  EXPECT_EQ(processor.write(Reg::kZFunc, 1), tlm::TLM_COMMAND_ERROR_RESPONSE);
  EXPECT_EQ(processor.read(offset_of(Reg::kBusy)), 1);
  sc_core::sc_start();
  EXPECT_EQ(processor.read(offset_of(Reg::kBusy)), 0);
  EXPECT_EQ(
      processor.read(4 * (kFirstCounterRegister + static_cast<uint32_t>(Counter::kFragments))), 3);
  EXPECT_EQ(processor.read(offset_of(Reg::kBusError)), 1);
  processor.write(Reg::kBusError, 1);
  EXPECT_EQ(processor.read(offset_of(Reg::kBusError)), 0);
}

}  // namespace
}  // namespace ropsim::sc
