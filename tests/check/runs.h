#pragma once

#include <sstream>
#include <string>

#include "ropsim/config/config_file.h"
#include "ropsim/driver/driver.h"
#include "ropsim/trace/rop.h"
#include "tb/check/lockstep/lockstep.h"

namespace ropsim {

inline constexpr EngineKind kEngines[] = {EngineKind::kGolden, EngineKind::kTlm, EngineKind::kRtl};

struct TextRun {
  ResultCollector results;
  Diagnostics diagnostics;

  const Counters& totals() const { return results.totals; }
  /// The last of the first frame.
  const Counters& last_draw() const { return results.frames.at(0).work.rbegin()[1].counters; }
};

inline TextRun run_text(std::unique_ptr<Unit> unit, const Config& config, const std::string& rop) {
  TextRun run;
  Driver driver(std::move(unit), config, run.results, run.diagnostics);
  std::istringstream text("rop 1\n" + rop);
  play_rop(text, "test.rop", driver, run.diagnostics);
  driver.finish();
  return run;
}

inline TextRun run_text(EngineKind engine, const Config& config, const std::string& rop) {
  return run_text(make_unit(engine, config), config, rop);
}

}  // namespace ropsim
