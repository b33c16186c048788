#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ropsim/core/workload.h"
#include "ropsim/d3d9/surface.h"

namespace ropsim::d3d9 {

/// Gives a device's surfaces the sizes and samples of a Workload, and says in notes what it did to
/// each. docs/guide/captures.md has the rules.
class Scaler {
 public:
  explicit Scaler(Context& context) : context_(context), workload_(context.workload()) {}

  bool is_idle() const { return workload_.is_as_captured(); }

  /// A back buffer, or the automatic depth surface that comes with it.
  std::shared_ptr<Surface> make_screen(const SurfaceFormat& format, const Extent& extent,
                                       uint32_t usage, const Multisampling& multisampling);
  std::shared_ptr<Surface> make_target(const SurfaceFormat& format, const Extent& extent,
                                       uint32_t usage, const Multisampling& multisampling);
  /// The size of a texture's top level.
  Extent texture_extent(const SurfaceFormat& format, const Extent& extent, uint32_t usage,
                        bool is_cube);

  /// For the surface that leads a draw or clear. Samples are added only now, so that a surface that
  /// merely takes copies gets none.
  void settle_samples(Surface& surface);
  /// For a surface that is bound beside it, and matched it in the capture.
  void match_samples(Surface& surface, const Surface& leader);

 private:
  struct Screen {
    std::weak_ptr<Surface> back_buffer;
    Extent captured;
    bool program_multisamples;  ///< It has chosen itself which surfaces of this shape have samples.
  };

  /// The live back buffer whose shape the extent has, or null.
  Screen* screen_shaped_like(const Extent& extent);
  Extent scaled_like(const Extent& extent, const Extent& screen) const;
  Multisampling wanted_samples(const Multisampling& captured) const;
  std::shared_ptr<Surface> make(const char* kind, const SurfaceFormat& format,
                                const Surface::Captured& captured, uint32_t usage,
                                const Extent& extent, const Multisampling& multisampling);
  void add_samples(Surface& surface);

  Context& context_;
  Workload workload_;
  std::vector<Screen> screens_;  // The newest first.
};

/// "the 512x512 X8R8G8B8 render target texture", with the size that the program knows.
std::string text_of(const Surface& surface);

}  // namespace ropsim::d3d9
