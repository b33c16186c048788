#include "tb/check/random/test_case.h"

#include <optional>

#include "ropsim/config/beyond_rtl.h"
#include "ropsim/config/config_file.h"
#include "ropsim/driver/driver.h"
#include "ropsim/trace/rop.h"
#include "tb/check/random/coverage.h"

namespace ropsim::random {

Config TestCase::config() const { return load_config("", settings); }

std::string TestCase::to_rop() const {
  TraceHeader header;
  header.stall_seed = stall_seed;
  for (const std::string& setting : settings) header.settings.push_back({setting});
  return ropsim::to_rop(commands, header);
}

std::unique_ptr<Unit> Bench::make_unit(const TestCase& test, UnitOptions options,
                                       LockstepOptions lockstep) const {
  const Config config = test.config();
  options.stall_seed = test.stall_seed;
  options.ignores_keys_beyond_rtl = true;
  lockstep.exact_timing = exact_timing && test.stall_seed == 0 && keys_beyond_rtl(config).empty();
  return std::make_unique<LockstepUnit>(config, contenders(config, options), lockstep);
}

void Bench::run(const TestCase& test, Coverage* coverage, const UnitOptions& options) const {
  const Config config = test.config();
  LockstepOptions lockstep;
  std::optional<CoverageSampler> sampler;
  if (coverage != nullptr) {
    sampler.emplace(*coverage, config);
    lockstep.on_quad = [&sampler](const CheckedQuad& quad) { sampler->sample(quad); };
  }
  ResultCollector results;
  Diagnostics diagnostics;
  Driver driver(make_unit(test, options, lockstep), config, results, diagnostics,
                {.frame_images = false});
  driver.execute(test.commands);
  driver.finish();
  if (!sampler) return;
  for (const FrameResult& frame : results.frames) {
    for (const WorkStats& work : frame.work) sampler->sample(work);
  }
}

}  // namespace ropsim::random
