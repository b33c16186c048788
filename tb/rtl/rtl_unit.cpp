#include "tb/rtl/rtl_unit.h"

#include <fmt/format.h>
#include <verilated_config.h>

#include <algorithm>
#include <bit>
#include <deque>
#include <functional>

#include "ropsim/base/error.h"
#include "ropsim/blocks/hierarchical_z.h"
#include "ropsim/blocks/interpolator_timing.h"
#include "ropsim/blocks/quad_joiner.h"
#include "ropsim/blocks/tile_map.h"
#include "ropsim/memory/surface_knowledge.h"
#include "tb/rtl/pipe_bench.h"

namespace ropsim {
namespace {

using rtl::PipeBench;
using rtl::Work;

/// Cycles pass only while the interpolator waits for room, and in a flush. Everything that it has
/// queued by then carries the cycle of its arrival.
class RtlUnit final : public Unit {
 public:
  RtlUnit(const Config& config, const UnitOptions& options)
      : config_(config),
        options_(options),
        memory_(config_),
        pipe_finder_(config),
        hierarchical_z_(config.hiz),
        interpolator_(config.interpolator),
        random_(options.stall_seed) {
    const rtl::Build build = rtl::build_for(config);
    for (uint32_t i = 0; i < config.pipes; ++i) {
      const uint64_t seed = options.stall_seed != 0 ? random_.next() | 1 : 0;
      pipes_.emplace_back(build, config_, memory_,
                          rtl::PipeModelOptions{seed, i == options.wave_pipe ? options.wave : ""});
    }
  }

  void write_register(Reg reg, uint32_t value) override {
    if (joiner_.is_open()) send_joined();
    if (info(reg).holds_state()) registers_.write(reg, value);
    const Cycle arrives = interpolator_.send_register_write() + 1;
    for (PipeBench& pipe : pipes_) pipe.send_write(arrives, reg, value);
    if (reg == Reg::kBegin) memory_.tags.bind(resolve_state(registers_, config_.caps));
  }

  void begin(uint32_t value, const WorkLabel& label) override {
    write_register(Reg::kBegin, value);
    Work& work = work_.emplace_back();
    work.heat = label.heat;
    work.state = resolve_state(registers_, config_.caps);
    work.part_pixels = joined_part_pixels(registers_, work.state);
    joiner_.begin(work.state, work.part_pixels);
    hierarchical_z_.begin(work.state, label, work.counters);
  }

  void draw(QuadStream& quads) override {
    uint64_t covered = 0;
    while (const QuadBatch* batch = quads.next()) {
      for (size_t i = 0; i < batch->size; ++i) {
        const QuadHeader& header = batch->headers[i];
        if (joiner_.ends_before(header)) send_joined();
        interpolator_.set_up(header.setups);
        const bool is_hidden = !hierarchical_z_.admit(*batch, i, interpolator_);
        if (is_hidden) {
          work_.back().ends_from = interpolator_.busy_until();
          if (observer() != nullptr) observer()->rejected(covered);
        }
        covered += header.mask != 0 ? 1 : 0;
        if (!is_hidden && header.mask != 0) send(*batch, i);
      }
    }
  }

  std::vector<Counters> flush() override {
    write_register(Reg::kFlush, 1);
    flushing_ = true;
    while (!std::all_of(pipes_.begin(), pipes_.end(), std::mem_fn(&PipeBench::is_idle))) tick();
    Counters flush_counters;
    for (PipeBench& pipe : pipes_) {
      pipe.check_is_finished();
      pipe.monitor().book_events(flush_counters);
    }
    close(flush_counters);
    interpolator_.wait_until(now_);

    std::vector<Counters> counters;
    for (const Work& work : work_) counters.push_back(work.counters);
    counters.push_back(flush_counters);
    work_.clear();
    closed_work_ = begun_work_ = 0;
    flushing_ = running_ = false;
    return counters;
  }

  uint32_t read_register(Reg reg) override {
    uint32_t value = 0;
    for (PipeBench& pipe : pipes_) {
      value |= pipe.access({static_cast<uint16_t>(offset_of(reg)), false, 0}, now_);
      if (reg == Reg::kViolations) value |= pipe.earlier_violations();
    }
    return value;
  }

  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    memory_.storage.read(address, bytes);
  }

  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    memory_.storage.write(address, bytes);
    memory_.written_by_host(address, bytes.size());
    hierarchical_z_.forget(address, bytes.size());
  }

  void mark_cleared(uint32_t address, uint32_t bytes) override {
    memory_.tags.clear_tags().mark(address, bytes);
    std::array<uint8_t, 4> word{};
    memory_.storage.read(address, word);
    hierarchical_z_.fill(address, bytes, std::bit_cast<uint32_t>(word));
  }

  std::vector<Statistic> statistics() override { return memory_.statistics(); }

  std::unique_ptr<Unit> make_learner() override {
    return SurfaceKnowledge::is_kept(config_) ? make_rtl_unit(config_, {}) : nullptr;
  }

  std::any knowledge() override { return SurfaceKnowledge{hierarchical_z_.bounds(), memory_.tags}; }

  void adopt_knowledge(const std::any& knowledge) override {
    const auto* known = std::any_cast<SurfaceKnowledge>(&knowledge);
    if (known == nullptr) return;
    hierarchical_z_.adopt(known->bounds);
    memory_.tags = known->tags;
  }

  void preset_register(Reg reg, uint32_t value) override {
    registers_.write(reg, value);
    for (PipeBench& pipe : pipes_) pipe.preset(reg, value, now_);
  }

 private:
  /// A joined quad takes its turn with its first part, and no cycle passes until it is whole.
  void send(const QuadBatch& batch, size_t index) {
    Work& work = work_.back();
    if (joiner_.is_open()) {
      ++work.counters[Counter::kPartsJoined];
      return joiner_.add(batch, index);
    }
    PipeBench& pipe = pipe_of(batch.headers[index]);
    while (!pipe.room_from()) tick();
    arrival_ = interpolator_.send_quad(*pipe.room_from()) + 1;
    if (work.part_pixels != 4) return joiner_.add(batch, index);
    pipe.send_quad({arrival_, batch, index}, work);
  }

  void send_joined() {
    const WholeQuad& quad = joiner_.close();
    Work& work = work_.back();
    pipe_of(quad.header).send_quad({arrival_, quad, work.state.quad_samples}, work);
  }

  PipeBench& pipe_of(const QuadHeader& quad) { return pipes_[pipe_finder_.owner(quad.x, quad.y)]; }

  void tick() try {
    if (!std::exchange(running_, true) && options_.stall_seed != 0 && random_.percent(25)) {
      pipes_[active_pipe_ = random_.below(pipes_.size())].rehearse_reset(random_, now_);
    }
    close_finished_work();
    const bool record_wave = now_ >= options_.wave_first && now_ <= options_.wave_last;
    for (uint32_t i = 0; i < pipes_.size(); ++i)
      pipes_[active_pipe_ = i].tick(now_, observer(), record_wave);
    ++now_;
    // Every pipe counts the same draws, so the first speaks for all.
    if (pipes_.front().has_counted_begin()) {
      work_.at(begun_work_++).counters[Counter::kCapsViolations] =
          pipes_.front().monitor().take_violations();
    }
  } catch (const SimulationError& error) {
    throw TimedFailure(fmt::format("rtl, pipe {}, cycle {}: {}", active_pipe_, now_, error.what()),
                       now_, active_pipe_);
  }

  /// A draw ends when its last quad, and every earlier one, has retired.
  void close_finished_work() {
    const size_t complete = flushing_ ? work_.size() : work_.size() - 1;
    while (closed_work_ < complete && work_[closed_work_].unretired == 0 &&
           now_ >= work_[closed_work_].ends_from)
      close(work_[closed_work_++].counters);
  }

  void close(Counters& counters) {
    counters[Counter::kCycles] = now_ - std::exchange(closed_at_, now_);
    for (PipeBench& pipe : pipes_) pipe.monitor().book_cycles(counters);
  }

  Config config_;
  UnitOptions options_;
  rtl::SharedMemory memory_;
  PipeFinder pipe_finder_;
  HierarchicalZ hierarchical_z_;
  RegisterFile registers_;
  InterpolatorTiming interpolator_;
  QuadJoiner joiner_;
  Cycle arrival_ = 0;  // Of the quad that had the last turn.
  Random random_;
  std::deque<PipeBench> pipes_;

  Cycle now_ = 0;
  uint32_t active_pipe_ = 0;
  std::deque<Work> work_;  // Since the last flush.
  size_t begun_work_ = 0;
  size_t closed_work_ = 0;
  Cycle closed_at_ = 0;
  bool running_ = false;
  bool flushing_ = false;
};

}  // namespace

std::unique_ptr<Unit> make_rtl_unit(const Config& config, const UnitOptions& options) {
  return std::make_unique<RtlUnit>(config, options);
}

std::string verilator_version() { return VERILATOR_VERSION; }

}  // namespace ropsim
