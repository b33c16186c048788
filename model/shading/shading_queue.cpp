#include "ropsim/shading/shading_queue.h"

#include <stdexcept>

namespace ropsim {
namespace {

constexpr size_t kMostJobs = 64;
constexpr size_t kMostCommands = 4096;

class PoolStream final : public QuadStream {
 public:
  explicit PoolStream(ShadingPool& pool) : pool_(pool) {}
  const QuadBatch* next() override { return pool_.next(); }

 private:
  ShadingPool& pool_;
};

/// Stands for the pool's oldest job, whose format the same commands have decided.
class PoolPrimitives final : public Primitives {
 public:
  explicit PoolPrimitives(ShadingPool& pool) : pool_(pool) {}
  std::unique_ptr<QuadStream> rasterize(const QuadFormat& /*format*/) const override {
    return std::make_unique<PoolStream>(pool_);
  }

 private:
  ShadingPool& pool_;
};

}  // namespace

ShadingQueue::ShadingQueue(CommandSink& engine, const Caps& caps, const Options& options)
    : engine_(engine),
      options_(options),
      planner_(stream_, caps),
      pool_(options.threads, options.keep_going),
      from_pool_(std::make_shared<PoolPrimitives>(pool_)) {
  if (options.seek != nullptr) source_seek_ = *options.seek;
}

void ShadingQueue::execute(std::span<const Command> commands) {
  for (const Command& command : commands) {
    hold(command);
    if (source_waits_for(command)) catch_up();
    while (jobs_ > kMostJobs || held_.size() > kMostCommands) hand_on_oldest();
  }
}

Counters ShadingQueue::drain() {
  catch_up();
  return engine_.drain();
}

void ShadingQueue::finish() {
  catch_up();
  engine_.finish();
}

void ShadingQueue::catch_up() {
  while (!held_.empty()) hand_on_oldest();
  if (options_.seek == nullptr) return;
  source_seek_.skips_draws = options_.seek->skips_draws;
  source_seek_.fetched = options_.seek->fetched;
}

void ShadingQueue::hold(const Command& command) {
  if (has_failed_) throw std::logic_error("a command was sent after its engine had failed");
  stream_.apply(command);
  Held& held = held_.emplace_back(Held{command, false, source_seek_.used, source_seek_.draw_area});
  if (options_.skips_hidden) plan_depth(held);
  plan(held);
  if (held.has_job) ++jobs_;
}

void ShadingQueue::plan(Held& held) {
  auto* const draw = std::get_if<DrawPrimitives>(&held.command);
  if (draw == nullptr) return;
  auto primitives = std::dynamic_pointer_cast<const raster::RasterPrimitives>(draw->primitives);
  if (!primitives) return planner_.forget_all();
  const raster::ShaderTraits traits = primitives->traits();
  const bool is_worth_saving = !traits.is_idle && !traits.is_cheap;
  if (is_worth_saving) planner_.note_use();
  const bool is_tried = trial_ && (is_worth_saving || trial_->updates_copy());
  pool_.add({std::move(primitives), stream_.quad_format(), is_tried ? trial_ : nullptr, nullptr,
             options_.cuts_all});
  draw->primitives = from_pool_;
  held.has_job = true;
}

void ShadingQueue::plan_depth(Held& held) {
  const Command& command = held.command;
  if (source_seek_.skips_draws || std::holds_alternative<DrawQuads>(command)) {
    planner_.forget_all();
    trial_ = nullptr;
  } else if (const auto* draw = std::get_if<BeginDraw>(&command)) {
    trial_ = planner_.draw(*draw);
  } else if (std::holds_alternative<EndFrame>(command)) {
    planner_.end_frame();
  } else if (const auto* upload = std::get_if<UploadSurface>(&command)) {
    planner_.forget(upload->id);
  } else if (const auto* destroy = std::get_if<DestroySurface>(&command)) {
    planner_.forget(destroy->id);
  } else if (const auto* clear = std::get_if<Clear>(&command)) {
    Chore chore = planner_.clear(*clear);
    held.has_job = chore != nullptr;
    if (held.has_job) pool_.add({nullptr, {}, nullptr, std::move(chore)});
  }
}

/// It needs an answer, or may want to name its call in an error. An upload could be large.
bool ShadingQueue::source_waits_for(const Command& command) const {
  if (std::holds_alternative<EndFrame>(command)) return !options_.overlaps_frames;
  return std::holds_alternative<ReadSurface>(command) ||
         std::holds_alternative<CreateSurface>(command) ||
         std::holds_alternative<UploadSurface>(command) ||
         std::holds_alternative<Snapshot>(command);
}

void ShadingQueue::hand_on_oldest() try {
  Held& held = held_.front();
  if (options_.seek != nullptr) {
    options_.seek->used = std::move(held.used);
    options_.seek->draw_area = held.draw_area;
  }
  if (!pool_.is_stopped()) engine_.submit(held.command);
  if (held.has_job) {
    pool_.retire();
    --jobs_;
  }
  held_.pop_front();
} catch (...) {
  has_failed_ = true;
  held_.clear();
  throw;
}

}  // namespace ropsim
