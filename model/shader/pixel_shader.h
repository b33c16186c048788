#pragma once

#include <atomic>

#include "ropsim/raster/fixed_function.h"
#include "ropsim/shader/bound_program.h"

namespace ropsim::shader {

/// D3DRS_WRAP0 to D3DRS_WRAP15.
using WrapStates = std::array<uint32_t, 16>;

/// The size of a pixel in those that vPos counts: the program's, if its target was scaled.
struct PixelPitch {
  float x = 1, y = 1;
};

/// A pixel shader as the rasterizer's FragmentShader. Input i is varying i.
class PixelShader final : public raster::FragmentShader {
 public:
  /// Model 3 ignores the fog.
  PixelShader(const Shader& shader, BoundProgram bound, const raster::FogState& fog = {},
              const WrapStates& wraps = {}, const PixelPitch& pitch = {});

  raster::VaryingSet inputs() const override { return inputs_; }
  raster::VaryingSet wrapped_inputs() const override { return wrapped_; }
  raster::ShaderTraits traits() const override { return traits_; }
  void shade(raster::FragmentSpan& span) const override;

  /// Whether a pixel has been stopped at kMaxExecuted.
  bool has_overrun() const { return has_overrun_; }

 private:
  bool writes(uint32_t output) const { return (bound_.program->outputs >> output & 1) != 0; }

  BoundProgram bound_;
  raster::FogState fog_;
  PixelPitch pitch_;
  raster::VaryingSet inputs_ = 0;
  raster::VaryingSet wrapped_ = 0;
  raster::ShaderTraits traits_{0, 0, 0};
  bool reads_face_ = false;
  bool scales_position_ = false;
  mutable std::atomic<bool> has_overrun_ = false;
};

}  // namespace ropsim::shader
