#pragma once

#include <memory>

#include "ropsim/d3d9/device_state.h"
#include "ropsim/raster/fragment_shader.h"

// Drivers offer sRGB writes to R5G6B5, for which the unit has no encoder. Direct3D 9 lets a device
// encode the source before the blend, so for that format the front end does it.
namespace ropsim::d3d9 {

bool needs_early_srgb(const DeviceState& state, const Surface& target);

/// Encodes red, green and blue.
Color srgb_encoded(const Color& color);
std::shared_ptr<const raster::FragmentShader> srgb_encoded(
    std::shared_ptr<const raster::FragmentShader> shader);

}  // namespace ropsim::d3d9
