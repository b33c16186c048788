#include "ropsim/inspect/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "ropsim/base/error.h"
#include "ropsim/core/seek_state.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"
#include "ropsim/inspect/shader_survey.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/pass_totals.h"
#include "ropsim/run/record.h"
#include "ropsim/run/settings.h"

namespace ropsim {
namespace {

/// How often each thing was seen, and where first.
class Tally {
 public:
  void add(const std::string& name, uint64_t call) {
    ++uses_.try_emplace(name, Use{0, call}).first->second.count;
  }

  std::string text(std::string_view heading, std::string_view call_word) const {
    if (uses_.empty()) return {};
    std::vector<std::pair<std::string, Use>> sorted(uses_.begin(), uses_.end());
    std::stable_sort(sorted.begin(), sorted.end(),
                     [](const auto& a, const auto& b) { return a.second.count > b.second.count; });
    std::string table =
        fmt::format("\n{:>8}  {:>10}  {}\n", "draws", fmt::format("first {}", call_word), heading);
    for (const auto& [name, use] : sorted)
      table += fmt::format("{:>8}  {:>10}  {}\n", grouped(use.count), use.first_call, name);
    return table;
  }

 private:
  struct Use {
    uint64_t count;
    uint64_t first_call;
  };

  std::map<std::string, Use> uses_;
};

/// Notes the state of each draw.
class Survey final : public CommandSink {
 public:
  /// Without `answers`, nothing is rasterized and every read gives zeros.
  explicit Survey(CommandSink* answers) : answers_(answers) {}

  void execute(std::span<const Command> commands) override {
    for (const Command& command : commands) {
      state_.apply(command);
      if (const auto* draw = std::get_if<BeginDraw>(&command)) add_draw(draw->call);
      frames_ += std::holds_alternative<EndFrame>(command) ? 1 : 0;
      clears_ += std::holds_alternative<Clear>(command) ? 1 : 0;
      skipped_ += std::holds_alternative<SkipDraw>(command) ? 1 : 0;
      const auto* read = std::get_if<ReadSurface>(&command);
      if (answers_ != nullptr) {
        answers_->submit(command);
      } else if (read != nullptr && read->into) {
        *read->into = Image(state_.surface(read->id));
      }
    }
  }
  Counters drain() override { return answers_ != nullptr ? answers_->drain() : Counters{}; }
  void finish() override {}

  std::string text(std::string_view call_word) const {
    return fmt::format("{}, {}, {}{}\n", counted(frames_, "frame"), counted(draws_, "draw"),
                       counted(clears_, "clear"),
                       skipped_ == 0
                           ? ""
                           : fmt::format(", and {} skipped", counted(skipped_, "more draw"))) +
           targets_.text("render target and depth surface", call_word) +
           blends_.text("blend (source/destination, operation)", call_word) +
           alpha_tests_.text("alpha test", call_word) +
           depth_tests_.text("depth and stencil", call_word);
  }

 private:
  uint32_t value(Reg reg) const { return state_.registers()[reg]; }

  std::string_view name(Reg reg) const {
    const std::string_view known = name_of(info(reg).values, value(reg));
    return known.empty() ? "invalid" : known;
  }

  std::string blend_text() const {
    if (value(Reg::kAlphaBlendEnable) == 0) return "off";
    const auto equation = [this](Reg source, Reg destination, Reg op) {
      return fmt::format("{}/{} {}", name(source), name(destination), name(op));
    };
    std::string text = equation(Reg::kSrcBlend, Reg::kDestBlend, Reg::kBlendOp);
    if (value(Reg::kSeparateAlphaBlendEnable) == 0) return text;
    return text + ", alpha " +
           equation(Reg::kSrcBlendAlpha, Reg::kDestBlendAlpha, Reg::kBlendOpAlpha);
  }

  std::string depth_text() const {
    if (state_.targets().depth == kNoSurface) return "off";
    std::string text = value(Reg::kZEnable) == 0 ? "off" : std::string(name(Reg::kZFunc));
    if (value(Reg::kZEnable) != 0 && value(Reg::kZWriteEnable) != 0) text += " write";
    if (value(Reg::kStencilEnable) != 0)
      text += fmt::format(", stencil {}", name(Reg::kStencilFunc));
    if (value(Reg::kDepthBounds) != 0) text += ", depth bounds";
    return text;
  }

  std::string alpha_text() const {
    if (value(Reg::kAlphaToCoverage) != 0 && state_.quad_format().samples > 1) {
      return "alpha to coverage";
    }
    if (value(Reg::kAlphaTestEnable) == 0) return "off";
    return fmt::format("{} {}", name(Reg::kAlphaFunc), value(Reg::kAlphaRef));
  }

  void add_draw(uint64_t call) {
    ++draws_;
    const BindTargets& targets = state_.targets();
    std::string surfaces =
        targets.color == kNoSurface ? "no colour" : surface_text(state_.surface(targets.color));
    for (const SurfaceId id : targets.further_colors) {
      if (id != kNoSurface) surfaces += " + " + surface_text(state_.surface(id));
    }
    if (value(Reg::kSrgbWriteEnable) != 0) surfaces += " sRGB";
    if (targets.depth != kNoSurface) surfaces += ", " + surface_text(state_.surface(targets.depth));
    targets_.add(surfaces, call);
    blends_.add(blend_text(), call);
    alpha_tests_.add(alpha_text(), call);
    depth_tests_.add(depth_text(), call);
  }

  CommandSink* answers_;
  StreamState state_;
  uint64_t frames_ = 0;
  uint64_t draws_ = 0;
  uint64_t clears_ = 0;
  uint64_t skipped_ = 0;
  Tally targets_;
  Tally blends_;
  Tally alpha_tests_;
  Tally depth_tests_;
};

std::string heading(const Input& input) {
  constexpr std::array kKinds = {"an apitrace capture of Direct3D 9", "a text trace",
                                 "a recording"};
  std::string text =
      fmt::format("{}: {}\n", input.path().string(), kKinds[static_cast<size_t>(input.kind())]);
  for (const TraceHeader::Setting& setting : input.header().settings)
    text += fmt::format("Asks for {}\n", setting.assignment);
  return text;
}

}  // namespace

std::string survey_input(const Input& input, Diagnostics& diagnostics, Monitor& monitor) {
  // The other formats check the pixels that they read.
  TotalsSink sink;
  std::optional<Driver> golden;
  if (input.kind() != InputKind::kCapture) {
    const Config config = Settings().load(input.header());
    golden.emplace(std::make_unique<GoldenUnit>(config.caps), config, sink, diagnostics,
                   DriverOptions{.frame_images = false});
  }
  Survey survey(golden ? &*golden : nullptr);
  Progress progress(monitor, input.path().filename().string());
  const PlayOptions options{{}, [&](double share) { return progress.update({share}); }};
  ShaderTable shaders;
  if (golden) {
    input.play(survey, diagnostics, options);
  } else {
    d3d9::play_capture(input.path(), survey, diagnostics, options, shaders);
  }
  std::string text = heading(input) + survey.text(input.call_word()) + shaders.text();
  text += diagnostics.is_incomplete() ? "\nSome of it cannot be replayed:\n"
                                      : "\nAll of it can be replayed.\n";
  for (const Diagnostic& diagnostic : diagnostics.all()) text += input.text_of(diagnostic) + '\n';
  return text;
}

std::string shader_text(const Input& input, uint64_t call, Diagnostics& diagnostics,
                        Monitor& monitor) {
  const std::string name = input.path().string();
  if (input.kind() != InputKind::kCapture) {
    throw InputError(fmt::format("{}: only a capture holds shaders", name));
  }
  Survey survey(nullptr);
  ShaderPrinter printer(call, diagnostics);
  Progress progress(monitor, input.path().filename().string());
  SeekState without_vertices;
  without_vertices.skips_draws = true;
  const auto keep_going = [&](double share) {
    return printer.text().empty() && progress.update({share});
  };
  Diagnostics of_other_calls;
  d3d9::play_capture(input.path(), survey, of_other_calls, {{}, keep_going, &without_vertices},
                     printer);
  if (printer.text().empty() && !monitor.is_stopped()) {
    throw InputError(
        fmt::format("{}: call {} neither makes a shader nor draws with one; ropsim info lists the "
                    "calls that do",
                    name, call));
  }
  return printer.text();
}

}  // namespace ropsim
