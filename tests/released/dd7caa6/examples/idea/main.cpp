// Registers a DRAM scheduler of its own, and sweeps it beside the two that ropsim has.
#include <algorithm>
#include <iostream>

#include "ropsim/memory/dram_scheduler.h"
#include "ropsim/run/sweep.h"
#include "ropsim/tlm/tlm_unit.h"

using namespace ropsim;

/// A pipe waits for its reads, not for its writes. So writes gather until they fill half of the
/// queue, and then all go together.
class ReadsFirst final : public DramScheduler {
 public:
  explicit ReadsFirst(const MemoryConfig& memory) : batch_(memory.queue_requests / 2) {}

  size_t pick(std::span<const QueuedRequest> queue, bool bus_is_writing) override {
    const auto writes = std::ranges::count_if(queue, &QueuedRequest::is_write);
    const bool wants_write = bus_is_writing || writes >= batch_;
    const auto oldest = std::ranges::find(queue, wants_write, &QueuedRequest::is_write);
    return oldest != queue.end() ? oldest - queue.begin() : 0;
  }

 private:
  int64_t batch_;
};

class Messages final : public Monitor {
 public:
  void message(std::string_view text) override { std::cerr << text << '\n'; }
};

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: idea_example INPUT OUT\n";
    return kBadInput;
  }
  dram_schedulers().add<ReadsFirst>("reads-first");

  const auto make_unit = [](const Config& config, const TraceHeader& /*header*/) {
    return make_tlm_unit(config);
  };
  const SweepJob job{.inputs = {argv[1]},
                     .settings = {"r420", {}},
                     .vary = {"memory.scheduler=in-order,open-row-first,reads-first"},
                     .engine = {"tlm", true, make_unit},
                     .out = argv[2]};
  Messages messages;
  const SweepOutcome outcome = run_sweep(job, messages);
  std::cout << sweep_table(outcome.results);
  return outcome.status;
} catch (const std::exception& error) {
  std::cerr << error_text(error) << '\n';
  return exit_status(error);
}
