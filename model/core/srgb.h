#pragma once

#include <cstdint>

namespace ropsim {

/// The 16-bit linear value nearest to an 8-bit sRGB code.
uint16_t srgb_decode(uint8_t code);
/// The 8-bit sRGB code nearest to a 16-bit linear value.
uint8_t srgb_encode(uint16_t linear);

}  // namespace ropsim
