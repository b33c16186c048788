#pragma once

#include <array>

#include "ropsim/raster/fixed_function.h"
#include "ropsim/raster/fragment_span.h"

// The arithmetic of the fixed-function stages, a row at a time. An output may be one of the inputs.
namespace ropsim::raster {

/// One channel of each operand.
struct Operands {
  std::array<const float*, 3> args{};  ///< ARG0, ARG1, ARG2
  const float* alpha = nullptr;        ///< The alpha that the operation's name speaks of.
};

/// Any operation that treats the channels alike. The result is clamped to 0..1.
void combine(uint32_t op, const Operands& operands, size_t pixels, float* output);

void dot_product(const ColorView& a, const ColorView& b, size_t pixels, float* output);

/// base + a * a_scale + b * b_scale
void add_scaled(const float* base, const float* a, float a_scale, const float* b, float b_scale,
                size_t pixels, float* output);

/// value * scale + offset
void scale_and_offset(const float* value, float scale, float offset, size_t pixels, float* output);

void divide(const float* numerator, const float* denominator, size_t pixels, float* output);

void fill_row(float value, size_t pixels, float* output);

/// Mixes the fog colour into red, green and blue. `source` is the distance for table fog, and
/// otherwise the factor.
void apply_fog(const FogState& fog, const float* source, const ColorView& color, size_t pixels,
               ColorRows& output);

}  // namespace ropsim::raster
