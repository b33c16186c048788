#pragma once

#include "ropsim/d3d9/replay.h"
#include "ropsim/d3d9/shader_code.h"

namespace ropsim::d3d9 {

/// Hears of a capture's shaders, which never reach the engine. What it is shown may not be kept.
class ShaderListener {
 public:
  virtual ~ShaderListener() = default;

  virtual void made(const ShaderCode& code, std::span<const uint8_t> tokens) = 0;
  /// By a draw, also a skipped one, or by ProcessVertices.
  virtual void used(const ShaderCode& code, uint64_t call) = 0;
};

void play_capture(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
                  const PlayOptions& options, ShaderListener& listener,
                  const Workload& workload = {});

}  // namespace ropsim::d3d9
