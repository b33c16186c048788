#pragma once

#include <cstddef>
#include <cstdint>

// docs/design/shaders.md lists these beside what Direct3D allows.
namespace ropsim::shader {

/// Of a shader as written, and again once its calls are replaced by their subroutines.
inline constexpr size_t kMaxInstructions = 1 << 16;
/// Of conditions, loops and calls together.
inline constexpr size_t kMaxNesting = 64;
/// For one vertex or pixel. Each turn of a loop counts its whole body.
inline constexpr uint32_t kMaxExecuted = 1 << 18;
inline constexpr uint32_t kMaxLoopTurns = 255;

inline constexpr uint32_t kTemporaries = 32;
inline constexpr uint32_t kVertexInputs = 16;
inline constexpr uint32_t kVertexOutputs = 12;
inline constexpr uint32_t kPixelInputs = 10;
inline constexpr uint32_t kSamplers = 16;
inline constexpr uint32_t kVertexSamplers = 4;
/// Those of software vertex processing.
inline constexpr uint32_t kFloatConstants = 8192;
inline constexpr uint32_t kOtherConstants = 2048;

}  // namespace ropsim::shader
