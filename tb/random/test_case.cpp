#include "tb/random/test_case.h"

#include "ropsim/core/config_file.h"
#include "ropsim/core/driver.h"
#include "ropsim/trace/rop.h"
#include "tb/random/coverage.h"

namespace ropsim::random {

Config TestCase::config() const { return load_config("", settings); }

std::string TestCase::to_rop() const {
  TraceHeader header;
  header.stall_seed = stall_seed;
  for (const std::string& setting : settings) header.settings.push_back({setting});
  return ropsim::to_rop(commands, header);
}

void Bench::run(const TestCase& test, Coverage* coverage, UnitOptions options) const {
  const Config config = test.config();
  options.stall_seed = test.stall_seed;
  LockstepOptions lockstep;
  lockstep.exact_timing = exact_timing && test.stall_seed == 0;
  Coverage unused;
  CoverageSampler sampler(coverage != nullptr ? *coverage : unused, config);
  if (coverage != nullptr)
    lockstep.on_quad = [&sampler](const CheckedQuad& quad) { sampler.sample(quad); };

  ResultCollector results;
  Diagnostics diagnostics;
  Driver driver(std::make_unique<LockstepUnit>(config, contenders(config, options), lockstep),
                config, results, diagnostics, {.frame_images = false});
  driver.execute(test.commands);
  driver.finish();
  for (const FrameResult& frame : results.frames) {
    for (const WorkStats& work : frame.work) sampler.sample(work);
  }
}

}  // namespace ropsim::random
