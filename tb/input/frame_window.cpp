#include "tb/input/frame_window.h"

#include "ropsim/golden/golden_unit.h"

namespace ropsim {
namespace {

template <typename... Kinds>
bool is_one_of(const Command& command) {
  return (std::holds_alternative<Kinds>(command) || ...);
}

DriverOptions starting_at(DriverOptions options, uint64_t frame) {
  options.first_frame = frame;
  return options;
}

}  // namespace

FrameWindow::FrameWindow(std::unique_ptr<Unit> unit, const Config& config, ResultSink& sink,
                         Diagnostics& diagnostics, const DriverOptions& options, FrameRange range)
    : range_(range),
      filter_(sink, range),
      driver_(std::move(unit), config, filter_, diagnostics, starting_at(options, range.first)) {
  if (range.first == 0) return;
  golden_ = std::make_unique<Driver>(
      std::make_unique<GoldenUnit>(config.caps), config, filter_, diagnostics,
      DriverOptions{.frame_images = false, .keep_going = options.keep_going});
}

void FrameWindow::execute(std::span<const Command> commands) {
  for (const Command& command : commands) {
    if (std::holds_alternative<EndFrame>(command)) ++frames_ended_;
    if (golden_) {
      lead_in(command);
    } else {
      driver_.submit(command);
    }
  }
}

Counters FrameWindow::drain() {
  Counters counters = golden_ ? golden_->drain() : driver_.drain();
  return counters += lead_in_counters_;
}

void FrameWindow::finish() {
  if (!golden_ && !is_past()) driver_.finish();
}

void FrameWindow::lead_in(const Command& command) {
  golden_->submit(command);
  // These take no time, and give each surface the address that it has in a whole run.
  if (is_one_of<CreateSurface, DestroySurface, BindTargets, WriteRegister>(command)) {
    lead_in_state_.apply(command);
    driver_.submit(command);
  }
  if (frames_ended_ < range_.first) return;
  for (const auto& [id, desc] : lead_in_state_.surfaces()) {
    driver_.submit(UploadSurface{id, std::make_shared<Image>(golden_->read(id))});
  }
  lead_in_counters_ = golden_->drain();
  golden_.reset();
}

void FrameWindow::Filter::frame(FrameResult result) {
  if (result.index >= range_.first && result.index <= range_.last) sink_.frame(std::move(result));
}

}  // namespace ropsim
