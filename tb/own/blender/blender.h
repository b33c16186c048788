#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "ropsim/core/counters.h"

// A user's blend unit, as the bench sees it. docs/guide/own-design.md describes the ports.
namespace ropsim::custom {

/// One sample of a pixel for one target, with its render states as the application set them.
struct Beat {
  struct Equation {
    uint8_t source = 0;
    uint8_t destination = 0;
    uint8_t op = 0;
  };

  uint64_t source = 0;
  uint64_t destination = 0;
  uint32_t blend_factor = 0;
  uint8_t d3d_format = 0;
  Equation rgb;
  Equation alpha;
  bool blend = false;
  bool separate_alpha = false;
  bool srgb_write = false;
  bool dither = false;
  uint8_t position = 0;  ///< y % 4 * 4 + x % 4
  uint64_t second_source = 0;
};

struct BlenderInputs {
  bool reset = false;
  bool valid = false;
  bool ready = true;
  Beat beat;
};

struct BlenderOutputs {
  bool ready = true;
  bool valid = false;
  uint64_t result = 0;
};

/// Which of the optional ports a design has.
struct Ports {
  bool ready = false;  ///< ready_i
  bool format = false;
  bool blend_op = false;
  bool blend_factor = false;
  bool separate_alpha = false;
  bool srgb_write = false;
  bool dither = false;
  uint32_t source_bytes = 0;
  uint32_t pixel_bytes = 0;
  uint32_t second_source_bytes = 0;  ///< 0 without the port.
};

class Blender {
 public:
  virtual ~Blender() = default;
  /// Returns the outputs as they are just before the cycle's rising edge.
  virtual BlenderOutputs clock(const BlenderInputs& inputs, Cycle cycle, bool record_wave) = 0;
};

/// With a seed of 0, registers start as zeros. With an empty path there is no wave.
using MakeBlender = std::unique_ptr<Blender> (*)(uint64_t power_up_seed,
                                                 const std::filesystem::path& wave);

}  // namespace ropsim::custom
