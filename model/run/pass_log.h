#pragma once

#include <string>
#include <vector>

#include "ropsim/driver/driver.h"

namespace ropsim {

/// Splits a driver's frames into passes by render target. It costs no cycle: a thumbnail waits for
/// the next flush that happens anyway.
class PassLog {
 public:
  static constexpr uint32_t kThumbnailSide = 160;
  static constexpr size_t kMaxThumbnails = 256;  ///< In a frame.

  /// `stream` must hold the surfaces and bindings, and both must outlive this.
  PassLog(Driver& driver, const StreamState& stream, bool takes_thumbnails)
      : driver_(driver), stream_(stream), takes_thumbnails_(takes_thumbnails) {}

  /// Before the command reaches the driver or the stream.
  void note(const Command& command);
  /// From the driver's sink. The passes then add up to the frame.
  void complete(FrameResult& frame);

 private:
  struct Entry {
    Pass pass;
    std::vector<SurfaceId> colors;       // Of all its work.
    std::vector<SurfaceId> last_colors;  // Of its last draw or clear that had any.
    SurfaceId depth = kNoSurface;
    uint64_t last_call = 0;
    bool has_draws = false;
    bool has_named_draws = false;
    std::vector<std::string> labels;
  };

  struct Work {
    bool is_draw;
    uint64_t call;
    std::vector<SurfaceId> colors;
    SurfaceId depth;
  };

  static bool continues(const Entry& open, const Work& work);
  void add_work(bool is_draw, uint64_t call, const std::string& label);
  void note_read(SurfaceId id);
  void save_before_loss(SurfaceId id);
  void take_thumbnails(size_t end);
  bool is_flushed() const;

  Driver& driver_;
  const StreamState& stream_;
  bool takes_thumbnails_;
  std::vector<Entry> entries_;
  std::vector<SurfaceDesc> resolved_;  // For a frame that neither draws nor clears.
  size_t pictured_ = 0;                // The entries before this are done.
  size_t thumbnails_ = 0;
};

/// What the labels of a pass have in common, and then where they part: "Scene / Walls, Sky".
std::string common_name(const std::vector<std::string>& labels);

}  // namespace ropsim
