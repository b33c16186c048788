#include "ropsim/core/srgb.h"

#include <array>
#include <cmath>

namespace ropsim {
namespace {

double linear_from_code(double code) {
  const double encoded = code / 255;
  return 65535 * (encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4));
}

struct Tables {
  std::array<uint16_t, 256> decode{};
  std::array<uint8_t, 65536> encode{};

  Tables() {
    size_t linear = 0;
    for (int code = 0; code < 256; ++code) {
      decode[code] = static_cast<uint16_t>(std::lround(linear_from_code(code)));
      const double next_code_from = linear_from_code(code + 0.5);
      for (; linear < encode.size() && static_cast<double>(linear) < next_code_from; ++linear) {
        encode[linear] = static_cast<uint8_t>(code);
      }
    }
  }
};

const Tables& tables() {
  static const Tables instance;
  return instance;
}

}  // namespace

uint16_t srgb_decode(uint8_t code) { return tables().decode[code]; }

uint8_t srgb_encode(uint16_t linear) { return tables().encode[linear]; }

}  // namespace ropsim
