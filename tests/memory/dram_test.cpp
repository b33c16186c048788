#include <gmock/gmock.h>

#include "ropsim/base/error.h"
#include "ropsim/base/random.h"
#include "ropsim/config/config_file.h"
#include "ropsim/memory/dram_controller.h"

namespace ropsim {
namespace {

using testing::ElementsAre;

struct Request {
  Cycle cycle;
  uint32_t address;
  uint32_t bytes;
  bool is_write = false;
};

/// One channel of 16 bytes a clock, where a cycle, a clock and a nanosecond are the same. Opening
/// and closing a row take 15 each, and CL is 4.
Config plain_dram(const std::vector<std::string>& settings = {}) {
  std::vector<std::string> all = {"clock_mhz=1000",     "memory.clock_mhz=1000",
                                  "memory.bus_bits=64", "memory.channels=1",
                                  "dram.refresh_ns=0",  "memory.latency_cycles=100"};
  all.insert(all.end(), settings.begin(), settings.end());
  return load_config("", all);
}

/// From arrival to the first data of a read whose bank is idle, and the way there and back.
constexpr Cycle kFirst = 1 + 15 + 4 + 100;
constexpr uint32_t kOtherBank = 2048;
constexpr uint32_t kOtherRow = 15 * 2048;  // Of bank 0.

/// Asks in every cycle, or else only when something is due.
std::vector<Cycle> run(DramController& dram, const std::vector<Request>& requests,
                       bool every_cycle = false) {
  std::vector<Cycle> done(requests.size());
  size_t sent = 0;
  for (Cycle now = 0; now != UINT64_MAX;) {
    for (; sent < requests.size() && requests[sent].cycle == now; ++sent) {
      const Request& request = requests[sent];
      dram.submit(now, request.address, request.bytes, request.is_write, &done[sent]);
    }
    if (every_cycle || dram.next_event() == now) {
      while (const auto answer = dram.take_answer(now)) {
        EXPECT_EQ(answer->done, now);
        *static_cast<Cycle*>(answer->owner) = now;
      }
    }
    const Cycle next = std::min(dram.next_event().value_or(UINT64_MAX),
                                sent < requests.size() ? requests[sent].cycle : UINT64_MAX);
    now = every_cycle && next != UINT64_MAX ? now + 1 : next;
  }
  return done;
}

std::vector<Cycle> run(const Config& config, const std::vector<Request>& requests) {
  DramController dram(config);
  return run(dram, requests);
}

double statistic(const DramController& dram, std::string_view name) {
  const std::vector<Statistic> all = dram.statistics();
  return std::ranges::find(all, name, &Statistic::name)->value;
}

std::vector<Request> stream(uint32_t lines) {
  std::vector<Request> requests(lines);
  for (uint32_t i = 0; i < lines; ++i) requests[i] = {0, 256 * i, 256};
  return requests;
}

TEST(Dram, MovesWholeBursts) {
  EXPECT_THAT(run(plain_dram(), {{0, 0, 256}, {0, 256, 8}, {0, 512, 40}}),
              ElementsAre(kFirst + 16, kFirst + 18, kFirst + 22));
}

TEST(Dram, OpensOtherBanksMeanwhileButWaitsForItsOwn) {
  EXPECT_EQ(run(plain_dram(), {{0, 0, 256}, {0, kOtherBank, 256}}).back(), kFirst + 32);
  EXPECT_EQ(run(plain_dram(), {{0, 0, 256}, {0, kOtherRow, 256}}).back(), kFirst + 16 + 30 + 16);
  EXPECT_EQ(run(plain_dram({"dram.row_cycle_ns=80"}), {{0, 0, 32}, {0, kOtherRow, 32}}).back(),
            kFirst + 80 + 2);
  const Cycle written = kFirst - 4 + 1 + 16;
  EXPECT_THAT(run(plain_dram(), {{0, 0, 256, true}, {0, kOtherRow, 32, true}}),
              ElementsAre(written, written + 15 + 30 + 1 + 2))
      << "write recovery comes first";
}

TEST(Dram, TurnsTheBusAround) {
  const Config config = plain_dram({"dram.read_to_write_clocks=3", "dram.write_to_read_clocks=5"});
  EXPECT_THAT(run(config, {{0, 0, 32}, {0, 32, 32, true}, {0, 64, 32}}),
              ElementsAre(kFirst + 2, kFirst + 2 + 3 + 2, kFirst + 7 + 5 + 4 + 2));
}

TEST(Dram, HasItsOwnClock) {
  const Config config = plain_dram({"clock_mhz=400", "memory.channels=2", "memory.bus_bits=128"});
  EXPECT_NEAR(run(config, stream(1000)).back() - 100, 256'000 / config.peak_bytes_per_cycle(), 10);
}

TEST(Dram, RefreshTakesItsShare) {
  DramController dram(plain_dram({"dram.refresh_ns=100", "dram.refresh_interval_ns=1000"}));
  // Each also closes the rows, and one must open again.
  const double lost = (15 + 100 + 15) / 1000.0;
  EXPECT_NEAR(run(dram, stream(4000)).back(), 64'000 / (1 - lost), 300);
  EXPECT_EQ(statistic(dram, "refreshes"), 73);
}

TEST(Dram, SteadyLoadsTakeTheirShare) {
  DramController dram(plain_dram({"memory.scanout_mb_per_s=1600", "memory.texture_percent=15",
                                  "memory.scheduler=open-row-first"}));
  const auto cycles = static_cast<double>(run(dram, stream(4000)).back());
  EXPECT_NEAR(statistic(dram, "load_bytes") / (16 * cycles), 0.25, 0.005);
  EXPECT_NEAR(cycles, 64'000 / 0.75, 2000);
}

TEST(Dram, ALoadThatItCannotCarryDoesNotShutTheUnitOut) {
  const Config config = plain_dram({"memory.texture_percent=90", "memory.banks=1"});
  EXPECT_LT(run(config, {{100'000, 0, 256}}).back(), 101'000);
}

TEST(Dram, OpenRowFirstGathersRowsAndDirections) {
  std::vector<Request> requests(16);
  for (uint32_t i = 0; i < 16; ++i) requests[i] = {0, i % 2 * kOtherRow + 32 * i, 32, i % 2 != 0};
  DramController in_order(plain_dram());
  DramController reordering(plain_dram({"memory.scheduler=open-row-first"}));
  DramController blind(plain_dram({"memory.scheduler=open-row-first", "memory.queue_requests=1"}));
  const std::vector<Cycle> slow = run(in_order, requests);
  EXPECT_LT(run(reordering, requests).back(), slow.back());
  EXPECT_EQ(run(blind, requests), slow);
  EXPECT_EQ(statistic(in_order, "rows_opened"), 16);
  EXPECT_EQ(statistic(reordering, "rows_opened"), 2);
  EXPECT_EQ(statistic(reordering, "turnarounds"), 1);
  EXPECT_EQ(statistic(reordering, "reordered"), 7);
}

TEST(Dram, OpenRowFirstLetsNothingStarve) {
  std::vector<Request> requests(1000, {0, 0, 32});
  requests[1].address = kOtherRow;
  EXPECT_EQ(run(plain_dram({"memory.scheduler=open-row-first"}), requests)[1],
            kFirst + 2 * (1 + 64) + 30 + 2);
}

TEST(Dram, AnswersDoNotDependOnHowOftenItIsAsked) {
  Random random(3);
  std::vector<Request> requests(500);
  Cycle cycle = 0;
  for (Request& request : requests) {
    cycle += random.pick({0U, 0U, 1U, 9U, 200U});
    request = {cycle, random.below(999) * 512, 32U << random.below(5), random.percent(50)};
  }
  const Config config =
      plain_dram({"clock_mhz=433.3", "memory.channels=2", "memory.scheduler=open-row-first",
                  "memory.texture_percent=10", "dram.refresh_ns=50", "memory.latency_cycles=3"});
  DramController eager(config);
  EXPECT_EQ(run(eager, requests, true), run(config, requests));
}

TEST(Dram, NeverWantsToBeAskedAgainInTheSameCycle) {
  DramController dram(plain_dram({"memory.channels=2", "memory.texture_percent=10"}));
  dram.submit(1000, 0, 32, false, nullptr);
  EXPECT_FALSE(dram.take_answer(1000));
  dram.submit(1000, 256, 32, false, nullptr);  // The load of this channel is 1,000 cycles behind.
  EXPECT_GT(dram.next_event(), 1000);
}

TEST(Dram, RefusesASchedulerThatPicksNothing) {
  struct Wild : DramScheduler {
    size_t pick(std::span<const QueuedRequest> queue, bool /*bus_is_writing*/) override {
      return queue.size();
    }
  };
  dram_schedulers().add<Wild>("test-wild");
  EXPECT_THROW(run(plain_dram({"memory.scheduler=test-wild"}), stream(1)), SimulationError);
}

}  // namespace
}  // namespace ropsim
