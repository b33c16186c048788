#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ropsim/blocks/tile_map.h"
#include "ropsim/core/tiling.h"
#include "tb/check/lockstep/units.h"

namespace ropsim {

/// Two engines differ at a pixel. `cycle` is that of the last engine, normally the RTL.
class Mismatch : public TimedFailure {
 public:
  Mismatch(const std::string& message, Cycle at, uint32_t in_pipe, uint32_t pixel_x,
           uint32_t pixel_y)
      : TimedFailure(message, at, in_pipe), x(pixel_x), y(pixel_y) {}

  uint32_t x;
  uint32_t y;
};

/// A draw, a clear or a resolve, as a message names it.
struct CheckedWork {
  uint64_t call = 0;
  uint64_t draw = 0;  ///< Counting draws from 0. Other work has the number of the draw after it.
  RegisterFile registers;
  PipeState state;
};

/// One sample of a quad for one render target, and what the reference did with it.
struct CheckedQuad {
  std::shared_ptr<const CheckedWork> work;
  QuadHeader header;
  Word color{};  ///< The target's own output.
  Word depth{};
  Word stored_color{};  ///< The words that held its pixels before.
  Word stored_depth{};
  RetiredQuad expected;

  uint64_t number = 0;  ///< Of the quad, among all covered quads of the run.
  uint8_t sample = 0;
  uint8_t target = 0;
  uint8_t covered = 0;  ///< The pixels that have this sample, after MULTISAMPLEMASK.
  Word tested_color{};  ///< Output 0, whose alpha is tested.
  Word second_color{};  ///< Of dual-source blending.
  std::vector<Word> resolved_samples{};  ///< The words that a resolve read.

  const ColorState& target_state() const { return work->state.target(target); }
  /// Whether the sample's tests and its depth write come with this target.
  bool is_first_target() const { return (work->state.target_mask() & ((1U << target) - 1)) == 0; }

  /// Of the word that holds the quad's pixels.
  uint32_t word_address(const SurfaceLayout& layout) const;
  /// Where a covered pixel starts within its word.
  uint32_t offset_in_word(const SurfaceLayout& layout, uint32_t pixel) const {
    return (layout.quad_address(header.x, header.y, sample) + pixel * layout.pixel_bytes) %
           kWordBytes;
  }
};

/// Empty for the only sample of target 0; else such as ", sample 2, target 1".
std::string place_text(const PipeState& state, uint32_t sample, uint32_t target);

/// Holds each quad until every engine has retired it, then compares them with the reference.
class Scoreboard {
 public:
  Scoreboard(const Config& config, std::string call_word);

  /// Returns the observer to give to that engine.
  QuadObserver* add_engine(std::string name);
  void expect(const CheckedQuad& quad);
  /// The next Unit::draw() of each engine starts with the quad of this number.
  void start_draw(uint64_t number);

  /// Throws Mismatch for the oldest quad that differs.
  void compare();
  /// Also throws if an engine has not retired every quad.
  void compare_all();

  uint64_t quads_compared() const { return compared_; }

 private:
  struct Checked final : QuadObserver {
    Checked(std::string engine_name, const Config& config);
    void retired(const RetiredQuad& quad) override {
      queues[pipe_finder.owner(quad.x, quad.y)].push_back(quad);
    }
    void rejected(uint64_t quad) override { rejections.insert(first_number + quad); }
    bool has_rejected(const CheckedQuad& quad) const { return rejections.contains(quad.number); }

    std::string name;
    PipeFinder pipe_finder;
    std::vector<std::deque<RetiredQuad>> queues;  // By pipe.
    uint64_t first_number = 0;
    std::set<uint64_t> rejections;  // By hierarchical Z, and not yet compared.
  };

  void compare_oldest(uint32_t pipe);
  [[noreturn]] void report(uint32_t pipe, uint32_t pixel) const;

  Config config_;
  std::string call_word_;
  PipeFinder pipe_finder_;
  std::vector<std::deque<CheckedQuad>> expected_;  // By pipe.
  std::deque<Checked> engines_;
  uint64_t compared_ = 0;
};

/// Little-endian bytes as one hexadecimal number.
std::string hex_text(std::span<const uint8_t> bytes);

}  // namespace ropsim
