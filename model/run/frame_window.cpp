#include "ropsim/run/frame_window.h"

#include "ropsim/run/understudy.h"

namespace ropsim {
namespace {

template <typename... Kinds>
bool is_one_of(const Command& command) {
  return (std::holds_alternative<Kinds>(command) || ...);
}

/// A game draws most of a frame into targets that it never presents.
DriverOptions for_whole_frames(DriverOptions options) {
  options.heat_of_equal_targets = true;
  return options;
}

}  // namespace

FrameWindow::FrameWindow(std::unique_ptr<Unit> unit, const Config& config, ResultSink& sink,
                         Diagnostics& diagnostics, const DriverOptions& options,
                         FrameSelection frames, Seek* seek)
    : frames_(std::move(frames)),
      last_(frames_.last()),
      sink_(sink),
      seek_(seek),
      unit_(*unit),
      driver_(std::move(unit), config, filter_, diagnostics, for_whole_frames(options)),
      passes_(driver_, state_, options.frame_images),
      is_selected_(frames_.contains(0)) {
  if (seek_ != nullptr) seek_->begin_frame(0, is_selected_);
  if (frames_.has_no_gap_from(0)) return;
  auto understudy = std::make_unique<Understudy>(config.caps, unit_.make_learner());
  understudy_learns_ = understudy->learns();
  spare_.unit = std::move(understudy);
  cast_unit();
}

void FrameWindow::execute(std::span<const Command> commands) {
  for (const Command& command : commands) run(command);
}

void FrameWindow::finish() {
  if (is_selected_) driver_.finish();
}

void FrameWindow::run(const Command& command) {
  const bool is_admitted = seek_ == nullptr || seek_->admit(command, state_);
  const bool is_state =
      is_one_of<CreateSurface, DestroySurface, BindTargets, WriteRegister>(command);
  const bool is_wanted = is_selected_ && is_admitted;
  if (on_command && (is_wanted || is_state)) on_command(command);
  if (is_wanted) passes_.note(command);
  if (is_state) state_.apply(command);
  if (is_state || is_wanted) {
    driver_.submit(command);
  } else if (is_admitted) {
    run_unselected(command);
  } else if (!is_selected_ && !is_past()) {
    driver_.pass_over(command);
  }
  if (std::holds_alternative<EndFrame>(command)) begin_next_frame();
}

void FrameWindow::run_unselected(const Command& command) {
  if (is_past()) return;  // The source had queued it before it was told to stop.
  Unit& understudy = driver_.unit();
  if (!is_one_of<DrawPrimitives, DrawQuads>(command)) understudy.observe(nullptr);
  // Nobody wants the frame's picture, but a codec knows which lines the resolve has read.
  if (std::holds_alternative<EndFrame>(command) && !understudy_learns_)
    return driver_.pass_over(command);
  driver_.submit(command);
  if (seek_ != nullptr && std::holds_alternative<BeginDraw>(command))
    understudy.observe(seek_->observer_for(driver_.open_frame().work.back().state, state_));
}

void FrameWindow::begin_next_frame() {
  is_selected_ = frames_.contains(++frame_);
  has_given_up_ = has_missed();
  if (seek_ != nullptr) seek_->begin_frame(frame_, is_selected_);
  if (spare_.unit && !is_past()) cast_unit();
}

/// Gives the frame to the unit or to its understudy.
void FrameWindow::cast_unit() {
  if (is_selected_ != (&driver_.unit() == &unit_)) driver_.exchange_unit(spare_);
  if (frames_.has_no_gap_from(frame_)) spare_ = {};
}

void FrameWindow::Filter::frame(FrameResult result) {
  if (!window_.is_selected_) return;
  result.index = window_.frame_;
  window_.passes_.complete(result);
  window_.sink_.frame(std::move(result));
}

}  // namespace ropsim
