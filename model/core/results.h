#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/counters.h"
#include "ropsim/core/image.h"
#include "ropsim/core/pipe_state.h"

namespace ropsim {

enum class WorkKind : uint8_t { kDraw, kClear, kFlush, kResolve };

/// A draw, a clear, a flush, or a resolve with its own flush. Each starts on the cycle at which the
/// one before ends.
struct WorkStats {
  WorkKind kind;
  uint64_t call;
  PipeState state;  ///< Meaningless for a flush.
  Counters counters;
};

struct QueryResult {
  uint64_t call;              ///< That ended it.
  uint64_t fragments_passed;  ///< Each sample counts.
};

/// Where on a render target the draws of one frame fell. A cell is a quad.
struct HeatMap {
  uint32_t columns = 0;
  uint32_t rows = 0;
  std::vector<uint32_t> fragments;
  std::vector<uint32_t> stall_cycles;  ///< Idle cycles before the quads there retired.

  size_t cell(uint32_t x, uint32_t y) const { return size_t{y / 2} * columns + x / 2; }
};

/// Consecutive work on the same surfaces.
struct Pass {
  size_t first_work = 0;
  std::string name;
  std::vector<SurfaceDesc> colors;
  SurfaceDesc depth;
  std::vector<Image> thumbnails;
};

/// A figure of one part of a unit, such as a pipe, a cache or a memory channel.
struct Statistic {
  std::string part;
  std::string name;
  std::string unit;
  std::string description;
  double value = 0;
};

struct FrameResult {
  uint64_t index = 0;
  uint64_t call = 0;
  Counters counters;  ///< The sum over `work`, and the skipped draws.
  std::vector<WorkStats> work;
  std::vector<QueryResult> queries;
  std::optional<Image> image;   ///< None for the work that follows the last Present.
  std::optional<HeatMap> heat;  ///< Of the presented surface, if asked for.
  std::vector<Pass> passes{};   ///< Not filled by the Driver.
  /// Why a mechanism that is on did not help: hierarchical Z with a draw, or a fast clear.
  std::vector<Diagnostic> remarks{};
};

/// Takes an engine's results as they are finished.
class ResultSink {
 public:
  virtual ~ResultSink() = default;
  virtual void frame(FrameResult result) = 0;
  virtual void snapshot(uint64_t call, const Image& image) = 0;
};

/// Keeps every result, for short runs.
class ResultCollector final : public ResultSink {
 public:
  void frame(FrameResult result) override {
    totals += result.counters;
    frames.push_back(std::move(result));
  }
  void snapshot(uint64_t call, const Image& image) override { snapshots.emplace_back(call, image); }

  Counters totals;
  std::vector<FrameResult> frames;
  std::vector<std::pair<uint64_t, Image>> snapshots;
};

}  // namespace ropsim
