#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "ropsim/core/image.h"
#include "ropsim/trace/apitrace_call.h"

struct osmesa_context;

namespace ropsim::bench {

/// Draws the sprites of own-particles with Mesa. It takes the texture, the vertices and the blend
/// factors from the capture, and knows the rest of that scene's state. Only one may exist at a
/// time.
class MesaSprites {
 public:
  /// Throws std::runtime_error if Mesa has no llvmpipe.
  explicit MesaSprites(const std::filesystem::path& capture);
  ~MesaSprites();
  MesaSprites(const MesaSprites&) = delete;
  MesaSprites& operator=(const MesaSprites&) = delete;

  void draw_frames() const;
  /// As the last frame left it.
  const Image& picture() const { return picture_; }
  static std::string renderer();

 private:
  struct Draw {
    bool adds;
    std::string vertices;
  };
  struct Frame {
    uint32_t background;
    std::vector<Draw> draws;
  };

  void open_context();
  void take(const apitrace::Call& call);

  Image picture_{{Format::kX8R8G8B8, 1024, 768}};
  osmesa_context* context_ = nullptr;
  std::vector<Frame> frames_;
  int texture_levels_ = 0;
  bool adds_ = false;
};

}  // namespace ropsim::bench
