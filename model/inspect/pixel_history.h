#pragma once

#include <cstdint>
#include <string>

#include "ropsim/config/config.h"
#include "ropsim/run/input.h"
#include "ropsim/run/monitor.h"

namespace ropsim {

struct PixelPlace {
  uint64_t frame = 0;
  uint32_t x = 0;
  uint32_t y = 0;
};

/// What `ropsim explain` prints: pass by pass, all that touched the pixel at (x, y) of any surface
/// in that frame. It is empty if the monitor stopped the work. Throws InputError if there is no
/// such frame, or no surface of the frame has that pixel.
std::string explain_pixel(const Input& input, const Config& config, const PixelPlace& place,
                          Diagnostics& diagnostics, Monitor& monitor);

}  // namespace ropsim
