#pragma once

#include <array>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

#include "ropsim/core/results.h"
#include "tb/check/lockstep/scoreboard.h"

namespace ropsim::random {

/// Every combination of its axes' values is a bin.
struct CoverGroup {
  std::string name;
  std::vector<std::vector<std::string>> axes;
  size_t first_bin = 0;

  size_t size() const;
  /// Such as "SRCALPHA ONE ADD A8R8G8B8".
  std::string bin_name(size_t bin) const;
};

enum class Group : uint8_t {
  kBlend,
  kSeparateAlpha,
  kAlphaTest,
  kUnorderedAlpha,
  kDepthTest,
  kStencilTest,
  kStencilPath,
  kStencilLimit,
  kWriteMask,
  kClear,
  kSrgb,
  kDither,
  kColorHazard,
  kDepthHazard,
  kCacheEvent,
  kStallCause,
  kMissingCap,
  kInvalidState,
  kSampleWrite,
  kSampleFate,
  kSampleClear,
  kAlphaToCoverage,
  kDepthBounds,
  kTargetSet,
  kFurtherStore,
  kFurtherBlend,
  kDualSource,
  kResolve,
  kResolveCopy,
  kSaving,
  kOption,
  kJoinedStore,
  kJoinedBlend,
  kJoinedWork,
};

/// Settings that must change no pixel, as KEY=VALUE. Each is a bin of Group::kOption.
inline constexpr auto kCoveredOptions = std::to_array<std::string_view>(
    {"hiz.enabled=true", "compression.depth=plane", "compression.depth=offset",
     "compression.color=equal-samples", "compression.color=fragments", "double_rate_depth=true",
     "samples_per_cycle=2", "samples_per_cycle=8", "memory.scheduler=in-order",
     "memory.scheduler=open-row-first", "depth_cache.replacement=fifo",
     "color_cache.replacement=fifo", "tile_map=columns", "bus.byte_enables=false"});

/// Indexed by Group.
const std::vector<CoverGroup>& cover_groups();

/// Which bins a regression has hit.
class Coverage {
 public:
  Coverage();

  void hit(Group group, std::initializer_list<size_t> place);
  void merge(std::span<const uint8_t> bins);
  std::span<const uint8_t> bins() const { return bins_; }
  size_t bins_hit() const;

  /// A line a group. read() merges, and throws InputError for another format or other groups.
  void write(std::ostream& out) const;
  void read(std::istream& in, const std::string& name);

  /// A line a group, with at most `most_holes` of its holes.
  std::string table(size_t most_holes) const;

 private:
  std::vector<uint8_t> bins_;
};

/// Decides which bins the quads and draws of one run hit.
class CoverageSampler {
 public:
  static constexpr size_t kColorDistances = 16;
  static constexpr size_t kDepthDistances = 6;

  CoverageSampler(Coverage& coverage, const Config& config);

  void sample(const CheckedQuad& quad);
  void sample(const WorkStats& work);

 private:
  /// The bytes that a quad wrote.
  struct Written {
    uint32_t word = 0;
    uint16_t strobes = 0;
  };
  /// Newest first.
  struct History {
    std::array<Written, kColorDistances> color{};
    std::array<Written, kDepthDistances> depth{};
  };

  void sample_state(const CheckedWork& work);
  void sample_write(const CheckedQuad& quad);
  void sample_samples_and_targets(const CheckedQuad& quad);
  void follow_parts(const CheckedQuad& quad);
  void sample_joined(const CheckedQuad& quad);
  void sample_fate(const CheckedQuad& quad, uint32_t pixel);
  bool sample_bounds(const DepthStencilState& state, uint32_t stored);
  void sample_alpha(const CheckedQuad& quad, uint32_t pixel);
  void sample_depth_stencil(const CheckedQuad& quad, uint32_t pixel);
  void sample_hazard(Group group, std::span<Written> history, const CheckedQuad& quad,
                     const SurfaceLayout& layout, bool reads, const WordWrite& write);

  Coverage& coverage_;
  PipeFinder pipe_finder_;
  std::vector<History> histories_;  // By pipe.
  std::vector<size_t> options_;     // Those of kCoveredOptions that the run has.
  std::shared_ptr<const CheckedWork> sampled_work_;
  uint32_t part_pixels_ = 4;  // Of that work, as from joined_part_pixels().
  std::optional<uint64_t> last_number_;
  QuadHeader last_part_;
  bool is_joined_ = false;  // The last part continued the quad of the one before.
};

}  // namespace ropsim::random
