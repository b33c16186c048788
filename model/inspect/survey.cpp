#include "ropsim/inspect/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "ropsim/base/error.h"
#include "ropsim/core/seek_state.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"
#include "ropsim/inspect/shader_survey.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/pass_totals.h"
#include "ropsim/run/record.h"
#include "ropsim/run/settings.h"
#include "ropsim/run/stop.h"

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

template <typename... Kinds>
bool is_one_of(const Command& command) {
  return (std::holds_alternative<Kinds>(command) || ...);
}

/// Notes the state of each draw.
class Survey final : public CommandSink {
 public:
  /// `engine` may be null.
  Survey(CommandSink* engine, bool renders) : engine_(engine), renders_(renders) {}

  void execute(std::span<const Command> commands) override {
    for (const Command& command : commands) {
      state_.apply(command);
      if (const auto* draw = std::get_if<BeginDraw>(&command)) add_draw(draw->call);
      frames_ += std::holds_alternative<EndFrame>(command) ? 1 : 0;
      clears_ += std::holds_alternative<Clear>(command) ? 1 : 0;
      skipped_ += std::holds_alternative<SkipDraw>(command) ? 1 : 0;
      if (renders_) {
        engine_->submit(command);
      } else {
        pass_on_without_pixels(command);
      }
    }
  }
  Counters drain() override { return renders_ ? engine_->drain() : Counters{}; }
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
  /// The engine still judges the state of each draw, as in a replay. Every read gives zeros.
  void pass_on_without_pixels(const Command& command) {
    const auto* read = std::get_if<ReadSurface>(&command);
    if (read != nullptr && read->into) {
      SurfaceDesc desc = state_.surface(read->id);
      if (read->resolve) desc.samples = 1;
      *read->into = Image(desc);
    }
    if (engine_ == nullptr) return;
    if (const auto* end = std::get_if<EndFrame>(&command)) {
      engine_->submit(EndFrame{end->call, kNoSurface});
    } else if (is_one_of<WriteRegister, CreateSurface, DestroySurface, BindTargets, BeginDraw>(
                   command)) {
      engine_->submit(command);
    }
  }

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

  CommandSink* engine_;
  bool renders_;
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
  if (!input.workload().is_as_captured())
    text += fmt::format("Scaled to {}\n", describe(input.workload()));
  return text;
}

const char* verdict_on(const Diagnostics& diagnostics) {
  if (diagnostics.is_incomplete()) return "Some of it cannot be replayed:";
  const auto is_warning = [](const Diagnostic& entry) {
    return entry.severity == Severity::kWarning;
  };
  return std::ranges::any_of(diagnostics.all(), is_warning) ? "It can be replayed, with warnings:"
                                                            : "All of it can be replayed.";
}

}  // namespace

std::string survey_input(const Input& input, Diagnostics& diagnostics, Monitor& monitor) {
  Progress progress(monitor, input.path().filename().string());
  Stop stop([&](double share) { return progress.update({share}); });
  const PlayOptions options{{}, [&](double share) { return stop.keep_going(share); }};
  TotalsSink sink;
  const Config config = Settings().load(input.header());
  Driver golden(std::make_unique<GoldenUnit>(config.caps), config, sink, diagnostics,
                {.frame_images = false, .keep_going = stop.within_a_call()});
  // The other formats check the pixels that they read.
  const bool renders = input.kind() != InputKind::kCapture;
  Survey survey(&golden, renders);
  ShaderTable shaders;
  if (renders) {
    input.play(survey, diagnostics, options);
  } else {
    d3d9::play_capture(input.path(), survey, diagnostics, options, shaders, input.workload());
  }
  std::string text = heading(input) + survey.text(input.call_word()) + shaders.text();
  text += fmt::format("\n{}\n", stop.was_asked() ? "Interrupted: this is only its beginning."
                                                 : verdict_on(diagnostics));
  for (const Diagnostic& diagnostic : diagnostics.all()) text += input.text_of(diagnostic) + '\n';
  return text;
}

std::string shader_text(const Input& input, uint64_t call, Diagnostics& diagnostics,
                        Monitor& monitor) {
  const std::string name = input.path().string();
  if (input.kind() != InputKind::kCapture) {
    throw InputError(fmt::format("{}: only a capture holds shaders", name));
  }
  Survey survey(nullptr, false);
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
