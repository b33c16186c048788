#pragma once

#include <memory>

#include "ropsim/d3d9/device_state.h"
#include "ropsim/shader/pixel_shader.h"

// The device's state as shaders take it. pixel_state.cpp has these beside those of fixed function.
namespace ropsim::d3d9 {

/// Binds the `used` ones of the samplers from `first` on, and brings their textures up to date.
shader::SamplerBindings bind_samplers(const DeviceState& state, uint16_t used, uint32_t first,
                                      const raster::Palette* palette);

/// The bound pixel shader, which must be sound, cut down to these outputs.
std::shared_ptr<const shader::PixelShader> bind_pixel_shader(const DeviceState& state,
                                                             uint64_t outputs,
                                                             const raster::Palette* palette,
                                                             const Scale& scale);

}  // namespace ropsim::d3d9
