#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/core/tiling.h"
#include "tb/check/units.h"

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

/// A draw or a clear, as a message names it.
struct CheckedWork {
  uint64_t call = 0;
  uint64_t draw = 0;  ///< Counting draws from 0. A clear has the number of the draw after it.
  RegisterFile registers;
  PipeState state;
};

/// A quad, and what the reference did with it.
struct CheckedQuad {
  std::shared_ptr<const CheckedWork> work;
  QuadHeader header;
  Word color{};
  Word depth{};
  Word stored_color{};  ///< The words that held its pixels before.
  Word stored_depth{};
  RetiredQuad expected;

  /// Where a covered pixel starts within its word.
  uint32_t offset_in_word(const SurfaceLayout& layout, uint32_t pixel) const {
    return (layout.quad_address(header.x, header.y) + pixel * layout.pixel_bytes) % kWordBytes;
  }
};

/// Holds each quad until every engine has retired it, then compares them with the reference.
class Scoreboard {
 public:
  Scoreboard(const Config& config, std::string call_word);

  /// Returns the observer to give to that engine.
  QuadObserver* add_engine(std::string name);
  void expect(const CheckedQuad& quad);

  /// Throws Mismatch for the oldest quad that differs.
  void compare();
  /// Also throws if an engine has not retired every quad.
  void compare_all();

  uint64_t quads_compared() const { return compared_; }

 private:
  struct Engine final : QuadObserver {
    Engine(std::string engine_name, const Config& config);
    void retired(const RetiredQuad& quad) override {
      queues[pipe_map.owner(quad.x, quad.y)].push_back(quad);
    }

    std::string name;
    PipeMap pipe_map;
    std::vector<std::deque<RetiredQuad>> queues;  // By pipe.
  };

  [[noreturn]] void report(uint32_t pipe, uint32_t pixel) const;

  Config config_;
  std::string call_word_;
  PipeMap pipe_map_;
  std::vector<std::deque<CheckedQuad>> expected_;  // By pipe.
  std::deque<Engine> engines_;
  uint64_t compared_ = 0;
};

/// Little-endian bytes as one hexadecimal number.
std::string hex_text(std::span<const uint8_t> bytes);

}  // namespace ropsim
