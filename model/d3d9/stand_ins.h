#pragma once

#include <list>
#include <memory>

#include "ropsim/d3d9/surface.h"

namespace ropsim::d3d9 {

/// The surfaces that take the place of one whose size or samples no longer suit a use that the
/// program makes of it.
class StandIns {
 public:
  enum class Access : uint8_t { kRead, kWrite, kReplace };

  explicit StandIns(Surface& original) : original_{&original, original.version() != 0 ? 1U : 0U} {}

  /// A depth surface that goes with `target` as `depth` did in the capture. It holds the newest
  /// depths, unless all that `target` covers is to be replaced.
  static Surface& depth_for(Surface& depth, const Surface& target, Access access);
  /// Brings back to `depth` what was drawn on a stand-in.
  static void update(Surface& depth);

  /// What a lock of `box` maps: the pixels in the captured size, with one sample.
  static std::shared_ptr<Surface> begin_lock(Surface& surface, const Box& box);
  /// Null unless a lock is open.
  static Surface* locked_copy(const Surface& surface);
  /// Copies back what the program wrote.
  static void end_lock(Surface& surface);

 private:
  struct Depth {
    Surface* surface;
    uint64_t written = 0;  // By the count of uses. It was up to date all over then.
    uint64_t updated = 0;
    std::unique_ptr<Surface> owned{};
  };

  static StandIns& of(Surface& surface);
  Depth& depth_like(const Surface& target);
  Surface& use(Depth& depth, Access access);

  Depth original_;
  std::list<Depth> depths_;
  uint64_t uses_ = 1;

  std::shared_ptr<Surface> locked_copy_;
  Box locked_box_;
  uint64_t version_at_lock_ = 0;
};

}  // namespace ropsim::d3d9
