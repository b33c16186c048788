#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ropsim/golden/golden_unit.h"
#include "tb/check/lockstep/scoreboard.h"

namespace ropsim {

/// A unit that is held against the reference.
struct Contender {
  std::string name;
  std::unique_ptr<Unit> unit;
  /// If not, only its surfaces and counters are compared. Watching would slow the golden kernels to
  /// one quad a call, which is not how they are used.
  bool is_watched = true;
};

/// The golden kernels, the TLM model and the RTL.
std::vector<Contender> all_contenders(const Config& config, const UnitOptions& options);

struct LockstepOptions {
  std::string call_word = "call";
  /// The last two contenders must agree in their timed counters too.
  bool exact_timing = false;
  /// Sees each sample and target of each quad once the reference is done with it.
  std::function<void(const CheckedQuad&)> on_quad = {};
};

/// Runs several units as one, beside the scalar reference. It compares every retired quad, and at
/// each flush all of memory, the counters and the sticky status. A difference is a SimulationError.
/// The counters that it returns are the last contender's.
class LockstepUnit final : public Unit, private QuadObserver {
 public:
  LockstepUnit(const Config& config, std::vector<Contender> contenders,
               LockstepOptions options = {});

  void write_register(Reg reg, uint32_t value) override;
  void begin(uint32_t value, const WorkLabel& label) override;
  void draw(QuadStream& quads) override;
  std::vector<Counters> flush() override;

  uint32_t read_register(Reg reg) override;
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    reference_.read_memory(address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override;
  void mark_cleared(uint32_t address, uint32_t bytes) override;
  std::vector<Statistic> statistics() override;

  std::unique_ptr<Unit> make_learner() override;
  std::any knowledge() override { return contenders_.back().unit->knowledge(); }
  void adopt_knowledge(const std::any& knowledge) override;
  void preset_register(Reg reg, uint32_t value) override;

  uint64_t quads_compared() const { return scoreboard_.quads_compared(); }
  /// What the contender before the last counted for each draw, clear and flush not yet taken.
  std::deque<Counters>& other_counters() { return other_counters_; }

 private:
  void retired(const RetiredQuad& result) override;
  void prepare_next_quad();
  void prepare_sample(CheckedQuad quad, size_t index);
  void prepare_resolve(CheckedQuad quad);
  Word stored_word(const SurfaceLayout& layout, const CheckedQuad& quad);
  void compare_memory();
  [[noreturn]] void report_memory(uint32_t address);
  void compare_counters(const std::vector<Counters>& expected, const std::string& expected_from,
                        const std::vector<Counters>& actual, const std::string& actual_from,
                        bool timed) const;

  LockstepOptions options_;
  GoldenUnit reference_;
  std::vector<Contender> contenders_;
  Scoreboard scoreboard_;

  RegisterFile registers_;
  uint64_t draws_ = 0;
  std::vector<std::shared_ptr<const CheckedWork>> work_;  // Since the last flush.
  std::map<uint32_t, std::pair<SurfaceLayout, Format>>
      surfaces_;  // That were drawn to, by address.
  uint64_t memory_bytes_ = 0;
  std::deque<Counters> other_counters_;

  const QuadBatch* batch_ = nullptr;
  size_t next_ = 0;
  uint64_t quads_ = 0;
  std::deque<CheckedQuad> due_;  // From the reference, for its present quad.
};

}  // namespace ropsim
