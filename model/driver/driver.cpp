#include "ropsim/driver/driver.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "ropsim/base/error.h"
#include "ropsim/driver/clear_quads.h"
#include "ropsim/driver/fast_clear.h"
#include "ropsim/driver/quad_filters.h"

namespace ropsim {
namespace {

/// The longest that a miss takes when memory is idle: a write-back, a row miss and a fill.
uint32_t idle_miss_latency(const Config& config) {
  constexpr uint32_t kControlCycles = 6;
  const MemoryConfig& memory = config.memory;
  const uint32_t line = std::max(config.color_cache.line_bytes, config.depth_cache.line_bytes);
  const double transfer = std::ceil(line * memory.channels / config.peak_bytes_per_cycle());
  const double total = kControlCycles + 2.0 * line / config.port_bytes + memory.latency_cycles +
                       config.row_change_cycles() + transfer;
  return static_cast<uint32_t>(std::min(total, 65535.0));
}

void book_as_resolve(Counters& counters) {
  counters[Counter::kResolveCycles] = counters[Counter::kCycles];
  counters[Counter::kResolveReadBytes] = counters[Counter::kMemoryReadBytes];
  counters[Counter::kResolveWriteBytes] = counters[Counter::kMemoryWriteBytes];
}

void add_heat(const HeatMap& part, std::optional<HeatMap>& sum) {
  if (!sum) {
    sum = part;
    return;
  }
  for (size_t i = 0; i < part.fragments.size(); ++i) {
    sum->fragments[i] += part.fragments[i];
    sum->stall_cycles[i] += part.stall_cycles[i];
  }
}

/// A unit that knows only one sample need not count samples.
uint64_t samples_passed(const WorkStats& work) {
  return work
      .counters[work.state.samples > 1 ? Counter::kSamplesPassed : Counter::kFragmentsPassed];
}

}  // namespace

Driver::Driver(std::unique_ptr<Unit> unit, const Config& config, ResultSink& sink,
               Diagnostics& diagnostics, const DriverOptions& options)
    : unit_(std::move(unit)),
      config_(config),
      sink_(sink),
      diagnostics_(diagnostics),
      options_(options) {
  frame_.index = options.first_frame;
}

void Driver::execute(std::span<const Command> commands) {
  for (const Command& command : commands) {
    stream_.apply(command);
    std::visit([this](const auto& alternative) { this->run(alternative); }, command);
  }
}

Counters Driver::drain() {
  flush();
  Counters totals = earlier_frames_;
  totals += frame_.counters;
  return totals;
}

void Driver::finish() {
  flush();
  if (frame_.counters != Counters{} || !frame_.work.empty() || !frame_.queries.empty()) {
    deliver_frame();
  }
}

void Driver::run(const WriteRegister& write) {
  const NameTable valid = info(write.reg).values;
  if (!valid.empty() && name_of(valid, write.value).empty()) {
    invalid_values_[write.reg] = write.value;
  } else {
    invalid_values_.erase(write.reg);
  }
}

void Driver::run(const BeginDraw& draw) {
  for (const auto& [reg, value] : std::exchange(invalid_values_, {})) {
    // The first value of each enumeration is the one that stands in.
    diagnostics_.warn(draw.call, fmt::format("{} has the invalid value {}, which acts as {}",
                                             info(reg).name, value, info(reg).values.front().name));
  }
  std::vector<std::string> misfits;
  const BindTargets targets = stream_.draw_targets(&misfits);
  for (const std::string& misfit : misfits) diagnostics_.warn(draw.call, misfit);
  program_state(targets, stream_.quad_format().samples);
  begin(WorkKind::kDraw, draw.call,
        (draw.shader_depth ? kBeginShaderDepth : 0) | (draw.shader_kills ? kBeginShaderKills : 0) |
            (stream_.is_dual_source() ? kBeginDualSource : 0));
  WorkStats& work = frame_.work.back();
  work.counters[Counter::kDraws] = 1;
  for (uint32_t bits = work.state.violations; bits != 0; bits &= bits - 1) {
    const auto violation = static_cast<Violation>(std::countr_zero(bits));
    diagnostics_.warn(draw.call, std::string(describe(violation)));
  }
}

void Driver::run(const DrawPrimitives& draw) {
  feed(*draw.primitives->rasterize(stream_.quad_format()));
}

void Driver::run(const DrawQuads& draw) {
  SingleBatch quads(*draw.quads);
  feed(quads);
}

void Driver::run(const SkipDraw& skip) {
  call_ = skip.call;
  ++frame_.counters[Counter::kDrawsSkipped];
}

void Driver::run(const Clear& clear) {
  call_ = clear.call;
  const ClearPlan plan = plan_clear(clear, stream_, config_);
  for (const std::string_view obstacle : plan.obstacles)
    remarks_.note(clear.call, std::string(obstacle));
  for (const FastClear& fill : plan.fast) {
    fill_cleared(fill.surface, fill.pixel);
    remarks_.note(clear.call, std::string(kFastClearRemark));
  }
  for (const ClearPass& pass : plan.through_pipes) {
    program_state(pass.targets, pass.format.samples);
    begin(WorkKind::kClear, clear.call,
          pass.flags | uint32_t{clear.stencil} << kClearStencilValueShift);
    send(*std::make_unique<ClearQuads>(clear, pass.format));
    // The work is described as the call asked for it, also where its colour went the fast way.
    if (std::ranges::count(plan.fast, pass.targets.color, &FastClear::surface) != 0)
      frame_.work.back().state.color.write_mask = 0xF;
  }
}

void Driver::run(const BeginQuery& query) {
  open_queries_.insert(query.id);
  query_events_.push_back({frame_.work.size(), query.id, std::nullopt});
}

void Driver::run(const EndQuery& query) {
  open_queries_.erase(query.id);
  query_events_.push_back({frame_.work.size(), query.id, query.call});
}

void Driver::run(const Snapshot& snapshot) {
  call_ = snapshot.call;
  const Image image = resolved_image(snapshot.id, true);
  if (!stopped_) sink_.snapshot(snapshot.call, image);
}

void Driver::run(const EndFrame& end) {
  call_ = end.call;
  flush();
  if (end.presented != kNoSurface)
    frame_.image = resolved_image(end.presented, options_.frame_images);
  if (const auto heat = heat_maps_.find(end.presented); heat != heat_maps_.end()) {
    frame_.heat = std::move(heat->second);
  }
  const Rect shown = stream_.surface(end.presented).bounds();
  for (const auto& [id, heat] : heat_maps_) {
    if (options_.heat_of_equal_targets && id != end.presented &&
        stream_.surface(id).bounds() == shown) {
      add_heat(heat, frame_.heat);
    }
  }
  deliver_frame();
}

void Driver::program(Reg reg, uint32_t value) {
  if (programmed_[reg] == value) return;
  programmed_.write(reg, value);
  unit_->write_register(reg, value);
}

void Driver::program_surface(SurfaceId id, Reg base, Reg pitch, Reg format) {
  const SurfaceDesc desc = stream_.surface(id);
  program(format, static_cast<uint32_t>(desc.format));
  if (id == kNoSurface) return;
  program(base, addresses_.at(id) / kPageBytes);
  program(pitch, blocks_across(desc.width));
}

/// A write takes cycles, so states that the surfaces give no meaning are left as they are.
void Driver::program_state(const BindTargets& targets, uint32_t samples) {
  const RegisterFile& wanted = stream_.registers();
  const auto matters = [&](Reg reg) {
    if (reg == Reg::kMultisampleMask || reg == Reg::kAlphaToCoverage) return samples > 1;
    if (reg == Reg::kDepthBoundsMin || reg == Reg::kDepthBoundsMax)
      return wanted[Reg::kDepthBounds] != 0;
    for (uint32_t n = 1; n < kMaxColorOutputs; ++n) {
      if (reg == kTargetRegisters[n].write_enable)
        return targets.further_colors[n - 1] != kNoSurface;
    }
    return true;
  };
  for (const RegisterInfo& entry : register_map()) {
    if (entry.is_draw_state() && matters(entry.reg)) program(entry.reg, wanted[entry.reg]);
  }
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    const TargetRegisters& target = kTargetRegisters[n];
    program_surface(n == 0 ? targets.color : targets.further_colors[n - 1], target.base,
                    target.pitch, target.format);
  }
  program_surface(targets.depth, Reg::kDepthBase, Reg::kDepthPitch, Reg::kDepthFormat);
  program(Reg::kSamplesLog2, std::countr_zero(samples));
}

void Driver::program_miss_latency() { program(Reg::kMissLatency, idle_miss_latency(config_)); }

void Driver::begin(WorkKind kind, uint64_t call, uint32_t begin_value) {
  if (frame_.work.size() >= kMaxWorkInFrame) {
    throw InputError(
        fmt::format("a frame's draws, clears and flushes exceed the limit of {}", kMaxWorkInFrame));
  }
  call_ = call;
  program_miss_latency();
  programmed_.write(Reg::kBegin, begin_value);
  heat_ = kind == WorkKind::kDraw ? heat_map_of_target() : nullptr;
  frame_.work.push_back({kind, call, resolve_state(programmed_, config_.caps), {}});
  unit_->begin(begin_value, {call, heat_, !open_queries_.empty(), &remarks_});
}

void Driver::feed(QuadStream& quads) {
  TalliedQuads tallied(quads, frame_.work.back().counters[Counter::kPrimitives], heat_);
  send(tallied);
}

void Driver::send(QuadStream& quads) {
  StoppableQuads stoppable(quads, options_.keep_going, stopped_);
  unit_->draw(stoppable);
}

HeatMap* Driver::heat_map_of_target() {
  const SurfaceId id = stream_.targets().color;
  if (!options_.heat_maps || stream_.surface(id).format == Format::kNull) return nullptr;
  HeatMap& heat = heat_maps_[id];
  if (heat.fragments.empty()) {
    heat.columns = (stream_.surface(id).width + 1) / 2;
    heat.rows = (stream_.surface(id).height + 1) / 2;
    heat.fragments.resize(size_t{heat.columns} * heat.rows);
    heat.stall_cycles.resize(heat.fragments.size());
  }
  return &heat;
}

void Driver::flush() {
  if (flushed_work_ != frame_.work.size()) {
    frame_.work.push_back({WorkKind::kFlush, call_, {}, {}});
    const std::vector<Counters> measured = unit_->flush();
    for (size_t i = flushed_work_; i < frame_.work.size(); ++i) {
      frame_.work[i].counters += measured.at(i - flushed_work_);
      // A resolve stands alone between two flushes.
      if (frame_.work[flushed_work_].kind == WorkKind::kResolve)
        book_as_resolve(frame_.work[i].counters);
    }
  }
  settle_queries();
  for (; flushed_work_ < frame_.work.size(); ++flushed_work_) {
    frame_.counters += frame_.work[flushed_work_].counters;
    samples_passed_ += samples_passed(frame_.work[flushed_work_]);
  }
}

void Driver::settle_queries() {
  uint64_t passed = samples_passed_;
  size_t work = flushed_work_;
  for (const QueryEvent& event : std::exchange(query_events_, {})) {
    for (; work < event.work_before; ++work) passed += samples_passed(frame_.work[work]);
    // A query that was never begun is empty.
    const uint64_t start = query_starts_.try_emplace(event.id, passed).first->second;
    if (event.end_call) {
      frame_.queries.push_back({*event.end_call, passed - start});
      query_starts_.erase(event.id);
    } else {
      query_starts_[event.id] = passed;
    }
  }
}

void Driver::deliver_frame() {
  earlier_frames_ += frame_.counters;
  FrameResult finished = std::exchange(frame_, {});
  finished.call = call_;
  finished.remarks = std::exchange(remarks_, Diagnostics()).all();
  frame_.index = finished.index + 1;
  flushed_work_ = 0;
  heat_maps_.clear();
  if (!stopped_) sink_.frame(std::move(finished));
}

}  // namespace ropsim
