#include <gmock/gmock.h>

#include <numeric>
#include <sstream>

#include "ropsim/config/config_file.h"
#include "ropsim/driver/driver.h"
#include "ropsim/tlm/host.h"
#include "ropsim/tlm/memory_target.h"
#include "ropsim/tlm/private_simulation.h"
#include "ropsim/trace/rop.h"
#include "tb/check/random/generator.h"
#include "tb/examples/platform/sram.h"
#include "tests/tlm/fussy_memory.h"
#include "tests/tlm/protocol_checker.h"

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
  const std::vector<std::string> whole_lines = {"compression.depth=none", "compression.color=none",
                                                "bus.max_transfer_bytes=1024"};
  run_on_sram(random::generate({.bases = {load_config("rtl-small")}, .fixed_settings = whole_lines},
                               4, GetParam()),
              8 << 20, {33, SC_NS});
}

TEST_F(Sockets, WatchdogNoticesASilentMemory) {
  EXPECT_THAT(
      [&] {
        run_on_sram(random::generate({}, 4, 0), 8 << 20, {1, sc_core::SC_SEC});
      },
      ThrowsMessage<SimulationError>(HasSubstr("watchdog: memory has not answered")));
}

/// Small caches and tiles, so that lines come and go, are partly written, and are shared by pipes.
const std::vector<std::string> kCrowded = {
    "pipes=2",           "tile_pixels=4",      "color_cache.kib=1",    "color_cache.ways=1",
    "depth_cache.kib=1", "depth_cache.ways=1", "watchdog_cycles=20000"};

constexpr const char* kScene = R"(rop 1
target A8R8G8B8 48 32 D24S8
clear color FF102030 z 1 stencil 0
repeat 3
  set ZENABLE=TRUE ZWRITEENABLE=TRUE ZFUNC=ALWAYS ALPHABLENDENABLE=FALSE
  draw
    triangle 1 1 FFFF0000 z 0.2  46 3 FF00FF00 z 0.7  5 30 FF0000FF z 0.4
    triangle 3 2 FF00FFFF z 0.3  44 9 FFFF00FF z 0.1  9 27 FFFFFF00 z 0.6
  end
  set ZFUNC=LESS ALPHABLENDENABLE=TRUE SRCBLEND=SRCALPHA DESTBLEND=INVSRCALPHA
  draw
    triangle 47 0 80FFFFFF z 0.5  40 31 40808080 z 0.1  0 12 C0204060 z 0.3
  end
end
present
)";

Config crowded(const std::vector<std::string>& settings) {
  std::vector<std::string> all = kCrowded;
  all.insert(all.end(), settings.begin(), settings.end());
  return load_config("", all);
}

/// Plays the scene against the reference, and throws SimulationError if they differ. Both sides of
/// the memory socket are held to the base protocol.
template <typename Memory, typename Argument>
Counters play_checked(const Config& config, const Argument& argument,
                      const std::function<void(RopUnit&, Memory&)>& prepare = nullptr) {
  PrivateSimulation simulation;
  const PrivateSimulation::Scope scope(simulation);
  RopUnit unit("unit", config);
  ProtocolChecker checker("checker");
  Memory memory("memory", argument);
  unit.memory.bind(checker.in);
  checker.out.bind(memory.socket);
  if (prepare) prepare(unit, memory);
  std::vector<Contender> contenders;
  contenders.push_back({"tlm", std::make_unique<Host>("host", unit)});
  simulation.elaborate();
  ResultCollector results;
  Diagnostics diagnostics;
  Driver driver(std::make_unique<LockstepUnit>(config, std::move(contenders)), config, results,
                diagnostics);
  std::istringstream text(kScene);
  play_rop(text, "scene.rop", driver, diagnostics);
  driver.finish();
  EXPECT_GT(checker.transactions, 50U);
  EXPECT_EQ(checker.unfinished(), 0U);
  return results.totals;
}

void play_on(const Habits& habits, const std::vector<std::string>& settings = {}) {
  play_checked<FussyMemory>(crowded(settings), habits);
}

auto names(const std::string& key) { return ThrowsMessage<SimulationError>(HasSubstr(key)); }

TEST(BaseProtocol, HoldsBetweenTheUnitAndEitherMemory) {
  for (const Config& config :
       {crowded({}), crowded({"memory.clock_mhz=300", "memory.bus_bits=128"})})
    play_checked<MemoryTarget>(config, config);
}

TEST(BaseProtocol, DramThatAnswersAheadChangesNoCounter) {
  const auto ask = [](RopUnit& unit, MemoryTarget& memory) {
    unit.ask_for_answers([&memory](Cycle until) { return memory.answer_ahead(until); });
  };
  for (const char* latency : {"1", "7", "300"}) {
    const Config config =
        crowded({"memory.clock_mhz=330", "memory.bus_bits=128", "compression.depth=plane",
                 "memory.scheduler=open-row-first", "memory.texture_percent=20",
                 std::string("memory.latency_cycles=") + latency});
    EXPECT_EQ(play_checked<MemoryTarget>(config, config, ask),
              play_checked<MemoryTarget>(config, config))
        << latency;
  }
}

TEST(Watchdog, SparesAMemoryThatIsSlowButAnswers) {
  const std::vector<std::string> slow = {"memory.channels=1", "watchdog_cycles=1500"};
  for (const std::vector<std::string>& kind : std::vector<std::vector<std::string>>{
           {"memory.clock_mhz=10", "memory.bus_bits=128"}, {"memory.bytes_per_cycle=0.25"}}) {
    std::vector<std::string> settings = slow;
    settings.insert(settings.end(), kind.begin(), kind.end());
    const Config config = crowded(settings);
    EXPECT_NO_THROW(play_checked<MemoryTarget>(config, config));
    settings.emplace_back("watchdog_cycles=100");
    const Config impatient = crowded(settings);
    EXPECT_THAT([&] { play_checked<MemoryTarget>(impatient, impatient); },
                names("raise watchdog_cycles"));
  }
}

TEST(Habits, WaitsForEndResp) { EXPECT_NO_THROW(play_on({.ignores_completed = true})); }
TEST(Habits, NeverGoesIdle) { EXPECT_NO_THROW(play_on({.refreshes = true})); }
TEST(Habits, ReordersWritesToOneLine) { EXPECT_NO_THROW(play_on({.reorders = true})); }
TEST(Habits, SkipsEndReq) { EXPECT_NO_THROW(play_on({.skips_end_req = true})); }
TEST(Habits, CallsBackEarly) { EXPECT_NO_THROW(play_on({.ends_request_within_call = true})); }
TEST(Habits, RespondsOnReturn) { EXPECT_NO_THROW(play_on({.responds_on_return = true})); }
TEST(Habits, OnlyBlocks) { EXPECT_NO_THROW(play_on({.only_blocks = true})); }

TEST(Habits, DebugsALittleAtATime) {
  EXPECT_NO_THROW(
      play_on({.changes_address = true, .debugs_a_little = true}, {"memory.fast_clear=true"}));
}

TEST(Habits, DropsTheByteEnablesOfLongRequests) {
  const Habits habits{.splits_long_requests = true};
  EXPECT_THAT([&] { play_on(habits); }, names("set bus.max_transfer_bytes"));
  EXPECT_NO_THROW(play_on(habits, {"bus.max_transfer_bytes=32"}));
  EXPECT_NO_THROW(play_on(habits, {"bus.byte_enables=false"}));
}

TEST(Habits, RefusesByteEnables) {
  const Habits habits{.reorders = true, .refuses_byte_enables = true};
  EXPECT_THAT([&] { play_on(habits); },
              ThrowsMessage<SimulationError>(HasSubstr("bus.byte_enables = false")));
  EXPECT_NO_THROW(play_on(habits, {"bus.byte_enables=false"}));
}

TEST(Habits, DebugsOnlyWithinABurst) {
  const Habits habits{.scatters_bursts = true};
  EXPECT_THAT([&] { play_on(habits); }, names("set bus.max_debug_bytes = 32"));
  EXPECT_NO_THROW(play_on(habits, {"bus.max_debug_bytes=32", "memory.fast_clear=true"}));
  EXPECT_NO_THROW(play_on(habits, {"bus.max_transfer_bytes=32"}));
}

TEST_F(Sockets, TheCheckOfAMemoryLeavesItsContents) {
  RopUnit unit("unit", {});
  MemoryTarget memory("memory", {});
  unit.memory.bind(memory.socket);
  Host host("host", unit);
  simulation_.elaborate();
  std::vector<uint8_t> written(4096), read(written.size());
  std::iota(written.begin(), written.end(), 7);
  for (size_t at = 0; at < written.size(); at += 8)
    host.write_memory(at, std::span(written).subspan(at, 8));
  host.read_memory(0, read);
  EXPECT_EQ(read, written);
}

TEST(Habits, AllThoseOfDramSysWithCompression) {
  const Habits dramsys{true, true, true, true, true, true};
  for (const char* mode : {"bus.max_transfer_bytes=32", "bus.byte_enables=false"}) {
    EXPECT_NO_THROW(play_on(dramsys, {mode, "bus.max_debug_bytes=32", "memory.fast_clear=true",
                                      "compression.depth=plane"}));
  }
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

TEST_F(Sockets, RegistersTakeNonBlockingAndDebugTransport) {
  RopUnit unit("unit", {});
  MemoryTarget memory("memory", {});
  Processor processor("processor");
  unit.memory.bind(memory.socket);
  processor.bus.bind(unit.registers);
  processor.draws.bind(unit.primitives);
  simulation_.elaborate();

  uint32_t value = 0x5A;
  tlm::tlm_generic_payload payload;
  payload.set_write();
  payload.set_address(offset_of(Reg::kAlphaRef));
  payload.set_data_ptr(reinterpret_cast<uint8_t*>(&value));
  payload.set_data_length(sizeof value);
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay;
  EXPECT_EQ(processor.bus->nb_transport_fw(payload, phase, delay), tlm::TLM_COMPLETED);
  EXPECT_TRUE(payload.is_response_ok());
  EXPECT_EQ(processor.bus->transport_dbg(payload), 0) << "a write would have side effects";
  value = 0;
  payload.set_read();
  EXPECT_EQ(processor.bus->transport_dbg(payload), sizeof value);
  EXPECT_EQ(value, 0x5A);
}

/// Reads DRAM twice with b_transport, then twice at once with a slow END_RESP.
struct DramReader : sc_core::sc_module {
  SC_HAS_PROCESS(DramReader);
  explicit DramReader(const sc_core::sc_module_name& name) : sc_module(name) {
    bus.register_nb_transport_bw(this, &DramReader::respond);
    SC_THREAD(run);
  }

  void run() {
    std::array<uint8_t, 32> bytes{};
    std::array<tlm::tlm_generic_payload, 2> payloads;
    sc_core::sc_time delay;
    for (tlm::tlm_generic_payload& payload : payloads) {
      payload.set_data_ptr(bytes.data());
      payload.set_data_length(bytes.size());
      payload.set_streaming_width(bytes.size());
      payload.set_write();
      bus->transport_dbg(payload);
      payload.set_read();
      bus->b_transport(payload, delay);
      times.push_back(sc_core::sc_time_stamp().to_seconds() * 1e9);
    }
    for (tlm::tlm_generic_payload& payload : payloads) {
      tlm::tlm_phase phase = tlm::BEGIN_REQ;
      bus->nb_transport_fw(payload, phase, delay);
    }
    for (tlm::tlm_generic_payload& payload : payloads) {
      wait(1000, SC_NS);
      tlm::tlm_phase phase = tlm::END_RESP;
      bus->nb_transport_fw(payload, phase, delay);
    }
  }

  tlm::tlm_sync_enum respond(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& delay) {
    times.push_back((sc_core::sc_time_stamp() + delay).to_seconds() * 1e9);
    return tlm::TLM_ACCEPTED;
  }

  tlm_utils::simple_initiator_socket<DramReader> bus{"bus"};
  std::vector<double> times;
};

DECLARE_EXTENDED_PHASE(IGNORABLE);

struct PatientInitiator : sc_core::sc_module {
  explicit PatientInitiator(const sc_core::sc_module_name& name) : sc_module(name) {
    bus.register_nb_transport_bw(this, &PatientInitiator::respond);
  }

  tlm::tlm_sync_enum send(tlm::tlm_generic_payload& payload, tlm::tlm_phase phase) {
    sc_core::sc_time delay;
    return bus->nb_transport_fw(payload, phase, delay);
  }
  tlm::tlm_sync_enum respond(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& /*delay*/) {
    responses.push_back(payload.get_response_status());
    return tlm::TLM_ACCEPTED;
  }

  tlm_utils::simple_initiator_socket<PatientInitiator> bus{"bus"};
  std::vector<tlm::tlm_response_status> responses;
};

TEST_F(Sockets, MemoryLeavesAnIgnorablePhaseAloneAndBeginsOneResponseAtATime) {
  MemoryTarget memory("memory", load_config("", {"memory.clock_mhz=1000", "memory.bus_bits=128"}));
  PatientInitiator initiator("initiator");
  initiator.bus.bind(memory.socket);
  simulation_.elaborate();
  std::array<uint8_t, 32> bytes{};
  tlm::tlm_generic_payload good, outside;
  for (tlm::tlm_generic_payload* payload : {&good, &outside}) {
    payload->set_write();
    payload->set_address(payload == &good ? 0 : 4096);
    payload->set_data_ptr(bytes.data());
    payload->set_data_length(bytes.size());
    payload->set_streaming_width(bytes.size());
  }
  initiator.bus->transport_dbg(good);
  EXPECT_EQ(initiator.send(good, tlm::BEGIN_REQ), tlm::TLM_UPDATED);
  EXPECT_EQ(initiator.send(good, IGNORABLE), tlm::TLM_ACCEPTED);
  sc_core::sc_start();
  EXPECT_EQ(initiator.send(good, IGNORABLE), tlm::TLM_ACCEPTED);
  EXPECT_EQ(initiator.send(outside, tlm::BEGIN_REQ), tlm::TLM_UPDATED);
  EXPECT_THAT(initiator.responses, testing::ElementsAre(tlm::TLM_OK_RESPONSE));
  initiator.send(good, tlm::END_RESP);
  sc_core::sc_start();
  EXPECT_THAT(initiator.responses,
              testing::ElementsAre(tlm::TLM_OK_RESPONSE, tlm::TLM_ADDRESS_ERROR_RESPONSE));
}

TEST_F(Sockets, DramBlocksAndWaitsForEndResp) {
  MemoryTarget memory("memory", load_config("", {"clock_mhz=1000", "memory.clock_mhz=1000",
                                                 "memory.bus_bits=128"}));
  DramReader reader("reader");
  reader.bus.bind(memory.socket);
  sc_core::sc_start();
  const double hit = 1 + 4 + 2 + 40;  // The next cycle, CL, a burst, and the way there and back.
  const std::vector expected = {15 + hit, 15 + 2 * hit, 15 + 3 * hit, 15 + 2 * hit + 1000};
  EXPECT_THAT(reader.times, testing::Pointwise(testing::DoubleNear(0.01), expected));
}

}  // namespace
}  // namespace ropsim::sc
