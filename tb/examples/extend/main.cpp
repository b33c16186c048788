// Adds a stage and a block to the timing model, each with a key, and sweeps both keys.
#include <iostream>

#include "extensions.h"
#include "ropsim/explore/sweep.h"
#include "ropsim/tlm/tlm_unit.h"

using namespace ropsim;

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: extend_example INPUT OUT\n";
    return kBadInput;
  }
  add_extensions();

  const auto make_unit = [](const Config& config, const TraceHeader& /*header*/) {
    return make_tlm_unit(config);
  };
  const SweepJob job{.inputs = {argv[1]},
                     .settings = {"r520", {}},
                     .vary = {"ring.bytes_per_cycle=0,32", "link.pixels_per_cycle=0,2"},
                     .engine = {"tlm", true, make_unit},
                     .out = argv[2]};
  Monitor silent;
  const SweepOutcome outcome = run_sweep(job, silent);
  std::cout << sweep_table(outcome.results);
  return outcome.status;
} catch (const std::exception& error) {
  std::cerr << error_text(error) << '\n';
  return exit_status(error);
}
