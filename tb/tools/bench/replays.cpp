#include <fmt/format.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "ropsim/driver/driver.h"
#include "ropsim/run/record.h"
#include "tb/check/lockstep/units.h"
#include "tb/tools/bench/comparison.h"
#include "tb/tools/bench/mesa_sprites.h"

namespace ropsim::bench {
namespace {

using std::filesystem::path;

/// From opening the file to the last frame's picture in memory. Writes no files.
void replay(const path& input, EngineKind engine, ResultSink& sink) {
  const Config config;
  Diagnostics diagnostics;
  Driver driver(make_unit(engine, config), config, sink, diagnostics);
  Input(input).play(driver, diagnostics);
  driver.finish();
}

std::function<void()> replayer(const path& input, EngineKind engine) {
  make_unit(engine, Config{});  // Throws if this build lacks the engine.
  return [input, engine] {
    TotalsSink sink;
    replay(input, engine, sink);
  };
}

/// The share of the pixels whose red, green and blue are all near.
double likeness(const Image& a, const Image& b) {
  constexpr int kTolerance = 6;  // Mesa rounds each product of each layer's blend.
  if (a.desc != b.desc) return 0;
  double alike = 0;
  for (size_t at = 0; at < a.bytes.size(); at += 4) {
    const auto is_near = [&](size_t i) { return std::abs(a.bytes[i] - b.bytes[i]) <= kTolerance; };
    alike += is_near(at) && is_near(at + 1) && is_near(at + 2) ? 1 : 0;
  }
  return alike / (a.desc.width * a.desc.height);
}

Race race_llvmpipe(const path& particles) {
  ResultCollector golden;
  replay(particles, EngineKind::kGolden, golden);
  const auto mesa = std::make_shared<MesaSprites>(particles);
  mesa->draw_frames();  // Also compiles its shaders, before the clock starts.
  const double alike = likeness(golden.frames.back().image.value_or(Image{}), mesa->picture());
  if (alike < 0.99) {
    throw std::runtime_error(
        fmt::format("only {:.1f}% of Mesa's picture is like ours", 100 * alike));
  }
  return {replayer(particles, EngineKind::kGolden), [mesa] { mesa->draw_frames(); },
          golden.totals[Counter::kFragments], MesaSprites::renderer()};
}

}  // namespace

Comparison golden_against_llvmpipe(const path& particles) {
  return {"golden-replay", "llvmpipe", 1.5, 7, [particles] { return race_llvmpipe(particles); }};
}

Comparison tlm_against_rtl(const path& capture, const path& scratch) {
  const auto prepare = [capture, recording = scratch / capture.stem() += ".ropq"] {
    Race race{replayer(recording, EngineKind::kTlm), replayer(recording, EngineKind::kRtl), 0, {}};
    Diagnostics diagnostics;
    race.fragments = record_input(Input(capture), recording, Config{}, diagnostics, {})
                         .totals[Counter::kFragments];
    return race;
  };
  return {"tlm-recorded-" + capture.stem().string(), "Verilated RTL", 5, 2, prepare};
}

Comparison tlm_against_golden(const path& capture) {
  const auto prepare = [capture] {
    TotalsSink sink;
    replay(capture, EngineKind::kGolden, sink);
    return Race{replayer(capture, EngineKind::kTlm),
                replayer(capture, EngineKind::kGolden),
                sink.totals[Counter::kFragments],
                {}};
  };
  return {"tlm-replay-" + capture.stem().string(), "golden replay", 0.25, 5, prepare};
}

}  // namespace ropsim::bench
