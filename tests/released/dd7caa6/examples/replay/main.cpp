// Replays an input on the TLM model with four pipes, and prints the cycles of each pass.
#include <iostream>

#include "ropsim/report/pass_totals.h"
#include "ropsim/run/settings.h"
#include "ropsim/run/simulation.h"
#include "ropsim/tlm/tlm_unit.h"

using namespace ropsim;

class PassPrinter final : public ResultSink {
 public:
  void frame(FrameResult result) override {
    size_t number = 0;
    for (const PassTotal& pass : pass_totals(result)) {
      std::cout << "frame " << result.index << ", pass " << number++ << ": " << pass.targets << ", "
                << pass.counters[Counter::kCycles] << " cycles\n";
    }
  }
  void snapshot(uint64_t /*call*/, const Image& /*image*/) override {}
};

int main(int argc, char** argv) try {
  if (argc != 2) {
    std::cerr << "usage: replay_example INPUT\n";
    return kBadInput;
  }
  const Input input(argv[1]);
  Simulation simulation;
  simulation.config = Settings{"default", {"pipes=4"}}.load(input.header());
  simulation.engine = {"tlm", true, [](const Config& config, const TraceHeader& /*header*/) {
                         return make_tlm_unit(config);
                       }};
  PassPrinter printer;
  Diagnostics diagnostics;
  simulation.run(input, printer, diagnostics);
  for (const Diagnostic& entry : diagnostics.all()) std::cerr << input.text_of(entry) << '\n';
  return exit_status(diagnostics);
} catch (const std::exception& error) {
  std::cerr << error_text(error) << '\n';
  return exit_status(error);
}
