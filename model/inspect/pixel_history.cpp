#include "ropsim/inspect/pixel_history.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/core/stream_state.h"
#include "ropsim/inspect/pixel_watcher.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/pass_totals.h"
#include "ropsim/run/simulation.h"

namespace ropsim {
namespace {

bool has_pixel(const SurfaceDesc& desc, const PixelPlace& place) {
  return place.x < desc.width && place.y < desc.height;
}

/// Adds what the unit does not see.
void note_command(const Command& command, const PixelPlace& place, std::string_view call_word,
                  PixelEvents& events) {
  if (const auto* draw = std::get_if<BeginDraw>(&command)) events.label = draw->label;
  if (const auto* clear = std::get_if<Clear>(&command)) events.label = clear->label;
  if (const auto* skip = std::get_if<SkipDraw>(&command)) {
    events.add(fmt::format("{} {}: a draw that could not be replayed", call_word, skip->call), "");
  }
  const auto* upload = std::get_if<UploadSurface>(&command);
  if (upload == nullptr || upload->image->bytes.empty()) return;
  const Image& image = *upload->image;
  if (!has_pixel(image.desc, place)) return;
  events.add(fmt::format("the program copied or wrote into {}", surface_text(image.desc)),
             fmt::format("now {}\n", pixel_text(image.desc.format, image.pixel(place.x, place.y))));
}

void check_place(const FrameResult& frame, const PixelPlace& place) {
  std::vector<SurfaceDesc> surfaces;
  if (frame.image) surfaces.push_back(frame.image->desc);
  for (const Pass& pass : frame.passes) {
    surfaces.insert(surfaces.end(), pass.colors.begin(), pass.colors.end());
    surfaces.push_back(pass.depth);
  }
  const auto has_it = [&](const SurfaceDesc& desc) { return has_pixel(desc, place); };
  if (surfaces.empty() || std::ranges::any_of(surfaces, has_it)) return;
  const SurfaceDesc largest = std::ranges::max(
      surfaces, {}, [](const SurfaceDesc& desc) { return desc.width * desc.height; });
  throw InputError(fmt::format("no surface of frame {} has a pixel ({}, {}); the largest is {}",
                               place.frame, place.x, place.y, surface_text(largest)));
}

/// The pass of each draw, clear and resolve.
std::vector<size_t> passes_of_work(const FrameResult& frame) {
  std::vector<size_t> passes;
  size_t pass = 0;
  for (size_t i = 0; i < frame.work.size() && !frame.passes.empty(); ++i) {
    while (pass + 1 < frame.passes.size() && frame.passes[pass + 1].first_work <= i) ++pass;
    if (frame.work[i].kind != WorkKind::kFlush) passes.push_back(pass);
  }
  return passes;
}

std::string history_text(const FrameResult& frame, const PixelEvents& events) {
  const std::vector<size_t> passes = passes_of_work(frame);
  std::string text;
  std::optional<size_t> shown;
  for (const PixelEvents::Event& event : events.kept) {
    if (event.work != 0 && event.work <= passes.size() && passes[event.work - 1] != shown) {
      shown = passes[event.work - 1];
      const Pass& pass = frame.passes[*shown];
      text += fmt::format("\nPass {}{}: {}\n", *shown,
                          pass.name.empty() ? "" : " \"" + pass.name + '"', targets_text(pass));
    }
    text += indented(event.heading + '\n' + indented(event.lines));
  }
  if (events.left_out != 0) text += fmt::format("  and {} more\n", grouped(events.left_out));
  return text;
}

}  // namespace

std::string explain_pixel(const Input& input, const Config& config, const PixelPlace& place,
                          Diagnostics& diagnostics, Monitor& monitor) {
  PixelEvents events;
  StreamState stream;
  PixelWatcher* watcher = nullptr;  // During the play.
  Simulation simulation;
  simulation.engine.make_unit = [&](const Config& used, const TraceHeader& /*header*/) {
    events = {};
    stream = {};
    auto unit =
        std::make_unique<PixelWatcher>(used.caps, place.x, place.y, input.call_word(), events);
    watcher = unit.get();
    return unit;
  };
  simulation.config = config;
  simulation.config.memory.fast_clear = false;  // So that every clear comes as quads.
  simulation.frames = FrameRange{place.frame, place.frame};
  simulation.pictures = true;
  simulation.on_command = [&](const Command& command) {
    stream.apply(command);
    note_command(command, place, input.call_word(), events);
    if (const auto* draw = std::get_if<DrawPrimitives>(&command))
      watcher->foresee(*draw->primitives, stream.quad_format(), monitor);
  };
  ResultCollector results;
  Progress progress(monitor, input.path().filename().string());
  simulation.run(input, results, diagnostics,
                 [&](const Position& position) { return progress.update(position); });
  if (monitor.is_stopped()) return {};
  if (results.frames.empty())
    throw InputError(fmt::format("{} has no frame {}", input.path().string(), place.frame));

  const FrameResult& frame = results.frames.front();
  check_place(frame, place);
  std::string text =
      fmt::format("{}, frame {}, pixel ({}, {}): {}\n", input.path().string(), place.frame, place.x,
                  place.y, counted(events.fragments, "fragment")) +
      history_text(frame, events);
  if (frame.image && !frame.image->bytes.empty() && has_pixel(frame.image->desc, place)) {
    text += fmt::format("\nPresented at {} {}: {}\n", input.call_word(), frame.call,
                        pixel_text(frame.image->desc.format, frame.image->pixel(place.x, place.y)));
  }
  return text;
}

}  // namespace ropsim
