#include "tb/check/lockstep/lockstep.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace ropsim {
namespace {

/// Hierarchical Z books what it rejects as depth-killed, though an earlier test might have killed
/// it.
Counters without_early_rejection(Counters actual, const Counters& expected) {
  using enum Counter;
  uint64_t rejected = actual[kHizFragmentsRejected];
  for (const Counter earlier : {kFragmentsAlphaKilled, kFragmentsStencilKilled}) {
    const uint64_t moved =
        std::min(rejected, expected[earlier] - std::min(expected[earlier], actual[earlier]));
    actual[earlier] += moved;
    actual[kFragmentsDepthKilled] -= moved;
    rejected -= moved;
  }
  return actual;
}

}  // namespace

std::vector<Contender> all_contenders(const Config& config, const UnitOptions& options) {
  std::vector<Contender> contenders;
  contenders.push_back({"kernels", make_unit(EngineKind::kGolden, config), false});
  contenders.push_back({"tlm", make_unit(EngineKind::kTlm, config)});
  contenders.push_back({"rtl", make_unit(EngineKind::kRtl, config, options)});
  return contenders;
}

LockstepUnit::LockstepUnit(const Config& config, std::vector<Contender> contenders,
                           LockstepOptions options)
    : options_(std::move(options)),
      reference_(config.caps, GoldenForm::kReference),
      contenders_(std::move(contenders)),
      scoreboard_(config, options_.call_word) {
  reference_.observe(this);
  for (const Contender& contender : contenders_) {
    if (contender.is_watched) contender.unit->observe(scoreboard_.add_engine(contender.name));
  }
}

void LockstepUnit::write_register(Reg reg, uint32_t value) {
  registers_.write(reg, value);
  reference_.write_register(reg, value);
  for (const Contender& contender : contenders_) contender.unit->write_register(reg, value);
}

void LockstepUnit::begin(uint32_t value, const WorkLabel& label) {
  reference_.begin(value, {label.call});
  for (const Contender& contender : contenders_) {
    const bool reports = &contender == &contenders_.back();
    contender.unit->begin(value, reports ? label : WorkLabel{label.call, nullptr, label.in_query});
  }
  const PipeState& state = reference_.state();
  work_.push_back(
      std::make_shared<CheckedWork>(CheckedWork{label.call, draws_, registers_, state}));
  if (state.is_draw()) ++draws_;
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    const ColorState& color = state.target(n);
    if (color.accesses()) surfaces_[color.layout.base] = {color.layout, color.format};
  }
  if (state.depth.accesses())
    surfaces_[state.depth.layout.base] = {state.depth.layout, state.depth.format};
}

void LockstepUnit::draw(QuadStream& quads) {
  while ((batch_ = quads.next()) != nullptr) {
    next_ = 0;
    scoreboard_.start_draw(quads_);
    prepare_next_quad();
    SingleBatch for_reference(*batch_);
    reference_.draw(for_reference);
    for (const Contender& contender : contenders_) {
      SingleBatch batch(*batch_);
      contender.unit->draw(batch);
    }
    scoreboard_.compare();
  }
}

std::vector<Counters> LockstepUnit::flush() {
  const std::vector<Counters> expected = reference_.flush();
  std::vector<std::vector<Counters>> measured;
  measured.reserve(contenders_.size());
  for (const Contender& contender : contenders_) measured.push_back(contender.unit->flush());
  scoreboard_.compare_all();
  compare_memory();
  for (size_t i = 0; i < measured.size(); ++i)
    compare_counters(expected, "golden", measured[i], contenders_[i].name, false);
  if (measured.size() >= 2) {
    const size_t other = measured.size() - 2;
    if (options_.exact_timing) {
      compare_counters(measured[other], contenders_[other].name, measured.back(),
                       contenders_.back().name, true);
    }
    other_counters_.insert(other_counters_.end(), measured[other].begin(), measured[other].end());
  }
  read_register(Reg::kViolations);
  read_register(Reg::kBusError);
  work_.clear();
  return measured.back();
}

uint32_t LockstepUnit::read_register(Reg reg) {
  const uint32_t expected = reference_.read_register(reg);
  for (const Contender& contender : contenders_) {
    if (const uint32_t actual = contender.unit->read_register(reg); actual != expected) {
      throw SimulationError(fmt::format("the engines disagree on {}: golden {:#x}, {} {:#x}",
                                        info(reg).name, expected, contender.name, actual));
    }
  }
  return expected;
}

void LockstepUnit::write_memory(uint32_t address, std::span<const uint8_t> bytes) {
  memory_bytes_ = std::max<uint64_t>(memory_bytes_, address + bytes.size());
  surfaces_.erase(surfaces_.lower_bound(address), surfaces_.lower_bound(address + bytes.size()));
  reference_.write_memory(address, bytes);
  for (const Contender& contender : contenders_) contender.unit->write_memory(address, bytes);
}

void LockstepUnit::mark_cleared(uint32_t address, uint32_t bytes) {
  for (const Contender& contender : contenders_) contender.unit->mark_cleared(address, bytes);
}

/// Those of the first contender that has any.
std::vector<Statistic> LockstepUnit::statistics() {
  for (const Contender& contender : contenders_) {
    if (std::vector<Statistic> figures = contender.unit->statistics(); !figures.empty())
      return figures;
  }
  return {};
}

std::unique_ptr<Unit> LockstepUnit::make_learner() {
  for (const Contender& contender : contenders_) {
    if (std::unique_ptr<Unit> learner = contender.unit->make_learner()) return learner;
  }
  return nullptr;
}

void LockstepUnit::adopt_knowledge(const std::any& knowledge) {
  for (const Contender& contender : contenders_) contender.unit->adopt_knowledge(knowledge);
}

void LockstepUnit::preset_register(Reg reg, uint32_t value) {
  registers_.write(reg, value);
  reference_.write_register(reg, value);
  for (const Contender& contender : contenders_) contender.unit->preset_register(reg, value);
}

void LockstepUnit::retired(const RetiredQuad& result) {
  CheckedQuad& quad = due_.at(0);
  quad.expected = result;
  scoreboard_.expect(quad);
  if (options_.on_quad) options_.on_quad(quad);
  due_.pop_front();
  if (due_.empty()) prepare_next_quad();
}

/// Notes the destinations of the quad that the reference will take next, while they are still
/// there.
void LockstepUnit::prepare_next_quad() {
  while (next_ < batch_->size && batch_->headers[next_].mask == 0) ++next_;
  if (next_ == batch_->size) return;
  const size_t index = next_++;
  CheckedQuad quad;
  quad.work = work_.back();
  quad.header = batch_->headers[index];
  quad.number = quads_++;
  const PipeState& state = quad.work->state;
  if (state.is_resolve()) return prepare_resolve(std::move(quad));
  quad.tested_color = batch_->colors[index];
  if (state.dual_source) quad.second_color = batch_->colors_of(1)[index];
  const SampleCoverage coverage = state.coverage_of(*batch_, index);
  for (; quad.sample < state.samples; ++quad.sample) {
    quad.covered = coverage >> 4 * quad.sample & 15;
    if (quad.covered != 0 || (coverage == 0 && quad.sample == 0)) prepare_sample(quad, index);
  }
}

void LockstepUnit::prepare_sample(CheckedQuad quad, size_t index) {
  const PipeState& state = quad.work->state;
  quad.depth = batch_->depths_of(state.is_clear ? 0 : quad.sample)[index];
  // NEVER needs no stored depth, but coverage asks what it was.
  const bool has_depth = state.depth.accesses() || state.depth.depth_func == Compare::kNever;
  quad.stored_depth = has_depth ? stored_word(state.depth.layout, quad) : Word{};
  for (uint32_t targets = state.target_mask(); targets != 0; targets &= targets - 1) {
    quad.target = std::countr_zero(targets);
    quad.color = batch_->colors_of(quad.target)[index];
    const ColorState& color = quad.target_state();
    quad.stored_color = color.accesses() ? stored_word(color.layout, quad) : Word{};
    due_.push_back(quad);
  }
}

void LockstepUnit::prepare_resolve(CheckedQuad quad) {
  const PipeState& state = quad.work->state;
  for (; quad.sample < state.samples; ++quad.sample)
    quad.resolved_samples.push_back(stored_word(state.color.layout, quad));
  quad.sample = 0;
  quad.target = 1;
  quad.covered = quad.header.mask;
  quad.stored_color = stored_word(quad.target_state().layout, quad);
  due_.push_back(std::move(quad));
}

Word LockstepUnit::stored_word(const SurfaceLayout& layout, const CheckedQuad& quad) {
  Word word;
  reference_.read_memory(quad.word_address(layout),
                         {reinterpret_cast<uint8_t*>(word.data()), kWordBytes});
  return word;
}

void LockstepUnit::compare_memory() {
  constexpr uint64_t kChunkBytes = 1 << 16;
  std::vector<uint8_t> expected;
  std::vector<uint8_t> actual;
  for (uint64_t start = 0; start < memory_bytes_; start += kChunkBytes) {
    expected.resize(std::min(kChunkBytes, memory_bytes_ - start));
    actual.resize(expected.size());
    reference_.read_memory(start, expected);
    for (const Contender& contender : contenders_) {
      contender.unit->read_memory(start, actual);
      if (actual == expected) continue;
      report_memory(start + (std::mismatch(expected.begin(), expected.end(), actual.begin()).first -
                             expected.begin()));
    }
  }
}

void LockstepUnit::report_memory(uint32_t address) {
  std::string text =
      fmt::format("the engines disagree after {} {}, ", options_.call_word, work_.back()->call);
  uint32_t x = 0;
  uint32_t y = 0;
  std::vector<uint8_t> pixel(1);
  if (const auto after = surfaces_.upper_bound(address); after != surfaces_.begin()) {
    const auto& [layout, format] = std::prev(after)->second;
    pixel.resize(layout.pixel_bytes);
    address -= address % layout.pixel_bytes;
    const uint32_t place = (address - layout.base) / layout.pixel_bytes;
    const uint32_t index = place / 4 / layout.samples * 4 + place % 4;
    const uint32_t block = index / (kBlockSide * kBlockSide);
    x = block % layout.pitch_blocks * kBlockSide;
    y = block / layout.pitch_blocks * kBlockSide;
    // Within a block, the bits of x and y alternate.
    for (int bit = 0; bit < 4; ++bit) {
      x |= (index >> 2 * bit & 1) << bit;
      y |= (index >> (2 * bit + 1) & 1) << bit;
    }
    const std::string sample =
        layout.samples > 1 ? fmt::format(", sample {},", place / 4 % layout.samples) : "";
    text += fmt::format("at pixel ({}, {}){} of the finished {} surface, ", x, y, sample,
                        info(format).name);
  }
  text += fmt::format("address {:#x}", address);
  const auto add_line = [&](const std::string& name, Unit& unit) {
    unit.read_memory(address, pixel);
    text += fmt::format("\n  {:<12} {}", name, hex_text(pixel));
  };
  add_line("golden", reference_);
  for (const Contender& contender : contenders_) add_line(contender.name, *contender.unit);
  throw Mismatch(text, Mismatch::kAtTheEnd, 0, x, y);
}

void LockstepUnit::compare_counters(const std::vector<Counters>& expected,
                                    const std::string& expected_from,
                                    const std::vector<Counters>& actual,
                                    const std::string& actual_from, bool timed) const {
  for (size_t i = 0; i < expected.size(); ++i) {
    const Counters found =
        timed ? actual.at(i) : without_early_rejection(actual.at(i), expected[i]);
    std::string differences;
    for (const CounterInfo& entry : all_counters()) {
      if (entry.timed != timed || expected[i][entry.counter] == found[entry.counter]) continue;
      differences += fmt::format("\n  {:<28} {} {}, {} {}", entry.name, expected_from,
                                 expected[i][entry.counter], actual_from, actual[i][entry.counter]);
    }
    if (differences.empty()) continue;
    const CheckedWork& work = *work_[std::min(i, work_.size() - 1)];
    throw SimulationError(fmt::format("the engines' counters disagree {} {} {} ({}){}",
                                      i < work_.size() ? "at" : "in the flush after",
                                      options_.call_word, work.call, describe(work.state),
                                      differences));
  }
}

}  // namespace ropsim
