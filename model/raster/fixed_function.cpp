#include "ropsim/raster/fixed_function.h"

#include <utility>
#include <vector>

#include "ropsim/raster/combiner.h"
#include "ropsim/raster/sampler.h"

namespace ropsim::raster {
namespace {

constexpr size_t kAlphaRow = 3;
constexpr uint32_t kNoSource = kArgSelectMask + 1;

bool is_bump(uint32_t op) { return op == kOpBumpEnvMap || op == kOpBumpEnvMapLuminance; }
bool is_enabled(uint32_t op) { return op > kOpDisable && op <= kOpLerp; }

bool uses_arg(uint32_t op, size_t arg) {
  if (!is_enabled(op) || is_bump(op)) return false;
  if (arg == 0) return op == kOpMultiplyAdd || op == kOpLerp;
  if (arg == 1) return op != kOpSelectArg2;
  return op != kOpSelectArg1 && op != kOpPremodulate;
}

/// The source that an operation reads without being told to.
uint32_t implicit_source(uint32_t op) {
  if (op == kOpBlendDiffuseAlpha) return kArgDiffuse;
  if (op == kOpBlendFactorAlpha) return kArgFactor;
  if (op == kOpBlendCurrentAlpha) return kArgCurrent;
  const bool is_textured =
      op == kOpBlendTextureAlpha || op == kOpBlendTextureAlphaPm || is_bump(op);
  return is_textured ? kArgTexture : kNoSource;
}

bool names(const Combiner& combiner, uint32_t source) {
  for (size_t arg = 0; arg < 3; ++arg) {
    if (uses_arg(combiner.op, arg) && (combiner.args[arg] & kArgSelectMask) == source) return true;
  }
  return false;
}

bool reads(const TextureStage& stage, uint32_t source) {
  return names(stage.color, source) || names(stage.alpha, source) ||
         implicit_source(stage.color.op) == source || implicit_source(stage.alpha.op) == source;
}

bool premodulates(const TextureStage& stage) {
  return stage.color.op == kOpPremodulate || stage.alpha.op == kOpPremodulate;
}

/// The stages that run. Only those that sample keep their texture.
std::vector<TextureStage> live_stages(const FixedFunctionState& state) {
  std::vector<TextureStage> stages;
  for (TextureStage stage : state.stages) {
    const bool lacks_texture = stage.texture == nullptr;
    if (!is_enabled(stage.color.op) || (lacks_texture && names(stage.color, kArgTexture))) break;
    if (stage.color.op == kOpDotProduct3 || is_bump(stage.color.op) || is_bump(stage.alpha.op)) {
      stage.alpha.op = kOpDisable;
    }
    if (lacks_texture && names(stage.alpha, kArgTexture)) {
      stage.alpha = {kOpSelectArg1, {kArgCurrent, kArgCurrent, kArgCurrent}};
    }
    if (!reads(stage, kArgTexture) && (stages.empty() || !premodulates(stages.back()))) {
      stage.texture = nullptr;
    }
    stages.push_back(std::move(stage));
  }
  return stages;
}

struct Scratch {
  ColorRows texel, current, temp, factor, constant, premodulated;
  std::array<ColorRows, 3> complements;
  std::array<Row, 3> coordinates;
  Row luminance, dot, zero;
};

/// The registers of one span on its way through the stages.
class Cascade {
 public:
  Cascade(FragmentSpan& span, Scratch& scratch)
      : span_(span), scratch_(scratch), pixels_(span.pixels) {
    sources_.fill(zeros());
    sources_[kArgDiffuse] = sources_[kArgCurrent] = view_of(&span.varyings[kVaryingDiffuse]);
    sources_[kArgSpecular] = view_of(&span.varyings[kVaryingSpecular]);
  }

  const ColorView& current() const { return sources_[kArgCurrent]; }

  void set_constant(uint32_t source, uint32_t argb) {
    ColorRows& rows = source == kArgFactor ? scratch_.factor : scratch_.constant;
    const Color color = color_from_argb(argb);
    const std::array values = {color.r, color.g, color.b, color.a};
    for (size_t row = 0; row < 4; ++row) fill_row(values[row], pixels_, rows[row].data());
    sources_[source] = view_of(rows.data());
  }

  void run(const TextureStage& stage, size_t index, const TextureStage* previous) {
    if (stage.texture != nullptr) {
      sample(stage, index, previous);
    } else {
      sources_[kArgTexture] = zeros();
    }
    const uint32_t result = (stage.result & kArgSelectMask) == kArgTemp ? kArgTemp : kArgCurrent;
    ColorRows& rows = result == kArgTemp ? scratch_.temp : scratch_.current;
    Sources inputs = sources_;
    if (previous != nullptr && stage.texture != nullptr)
      premodulate(*previous, inputs[kArgCurrent]);
    // Alpha goes last, because the colour operation may read the alpha that it replaces.
    const size_t color_rows = stage.color.op == kOpDotProduct3 ? 4 : 3;
    if (stage.alpha.op == kOpDotProduct3) dot(stage.alpha, inputs);
    if (stage.color.op == kOpDotProduct3) dot(stage.color, inputs);
    evaluate(stage.color, inputs, 0, color_rows, rows, sources_[result]);
    evaluate(stage.alpha, inputs, kAlphaRow, 4, rows, sources_[result]);
  }

  void add_specular() {
    for (size_t row = 0; row < 3; ++row) {
      apply(kOpAdd, current()[row], sources_[kArgSpecular][row], scratch_.current[row]);
      sources_[kArgCurrent][row] = scratch_.current[row].data();
    }
  }

  void add_fog(const FogState& fog, uint32_t varying) {
    apply_fog(fog, span_.varyings[varying].data(), current(), pixels_, scratch_.current);
    for (size_t row = 0; row < 3; ++row) sources_[kArgCurrent][row] = scratch_.current[row].data();
  }

 private:
  /// By TextureArg. The last stands for every invalid one.
  using Sources = std::array<ColorView, kArgConstant + 2>;

  ColorView zeros() const {
    const float* const zero = scratch_.zero.data();
    return {zero, zero, zero, zero};
  }

  void apply(uint32_t op, const float* a, const float* b, Row& output) const {
    combine(op, {{a, a, b}, a}, pixels_, output.data());
  }

  void sample(const TextureStage& stage, size_t index, const TextureStage* previous) {
    const ColorView given = view_of(&span_.varyings[kVaryingCoordinates + 4 * index]);
    const ColorView bump = sources_[kArgTexture];
    const uint32_t previous_op = previous != nullptr ? previous->color.op : kOpDisable;
    CoordinateView coordinates = {given[0], given[1], given[2]};
    for (size_t axis = 0; axis < stage.texture->coordinate_count(); ++axis) {
      float* const row = scratch_.coordinates[axis].data();
      if (stage.projected) divide(std::exchange(coordinates[axis], row), given[3], pixels_, row);
      if (is_bump(previous_op) && axis < 2) {
        add_scaled(std::exchange(coordinates[axis], row), bump[0], previous->bump_matrix[axis],
                   bump[1], previous->bump_matrix[2 + axis], pixels_, row);
      }
    }
    Row& luminance = scratch_.luminance;
    if (previous_op == kOpBumpEnvMapLuminance) {
      scale_and_offset(bump[2], previous->bump_luminance_scale, previous->bump_luminance_offset,
                       pixels_, luminance.data());
      apply(kOpSelectArg1, luminance.data(), luminance.data(), luminance);
    }
    sample_texture(*stage.texture, stage.sampler, coordinates, pixels_, scratch_.texel);
    if (previous_op == kOpBumpEnvMapLuminance) {
      for (Row& row : scratch_.texel) apply(kOpModulate, row.data(), luminance.data(), row);
    }
    sources_[kArgTexture] = view_of(scratch_.texel.data());
  }

  void premodulate(const TextureStage& previous, ColorView& current) const {
    for (size_t row = 0; row < 4; ++row) {
      if ((row == kAlphaRow ? previous.alpha : previous.color).op != kOpPremodulate) continue;
      apply(kOpModulate, current[row], scratch_.texel[row].data(), scratch_.premodulated[row]);
      current[row] = scratch_.premodulated[row].data();
    }
  }

  /// One row of an argument, after its modifiers.
  const float* argument(const Combiner& combiner, const Sources& inputs, size_t arg,
                        size_t row) const {
    if (!uses_arg(combiner.op, arg)) return scratch_.zero.data();
    const uint32_t value = combiner.args[arg];
    const ColorView& source = inputs[std::min<size_t>(value & kArgSelectMask, inputs.size() - 1)];
    const float* const plain = source[(value & kArgAlphaReplicate) != 0 ? kAlphaRow : row];
    if ((value & kArgComplement) == 0) return plain;
    float* const complement = scratch_.complements[arg][row].data();
    scale_and_offset(plain, -1, 1, pixels_, complement);
    return complement;
  }

  void dot(const Combiner& combiner, const Sources& inputs) const {
    ColorView a{}, b{};
    for (size_t row = 0; row < 3; ++row) {
      a[row] = argument(combiner, inputs, 1, row);
      b[row] = argument(combiner, inputs, 2, row);
    }
    dot_product(a, b, pixels_, scratch_.dot.data());
  }

  void evaluate(const Combiner& combiner, const Sources& inputs, size_t first_row, size_t end_row,
                ColorRows& rows, ColorView& result) const {
    if (!is_enabled(combiner.op) || is_bump(combiner.op)) return;
    const uint32_t implicit = implicit_source(combiner.op);
    Operands operands;
    operands.alpha = implicit != kNoSource ? inputs[implicit][kAlphaRow]
                                           : argument(combiner, inputs, 1, kAlphaRow);
    for (size_t row = first_row; row < end_row; ++row) {
      for (size_t arg = 0; arg < 3; ++arg)
        operands.args[arg] = argument(combiner, inputs, arg, row);
      if (combiner.op == kOpDotProduct3) operands.args[1] = scratch_.dot.data();
      combine(combiner.op, operands, pixels_, rows[row].data());
      result[row] = rows[row].data();
    }
  }

  FragmentSpan& span_;
  Scratch& scratch_;
  size_t pixels_;
  Sources sources_;
};

class FixedFunctionShader final : public FragmentShader {
 public:
  explicit FixedFunctionShader(const FixedFunctionState& state)
      : stages_(live_stages(state)),
        texture_factor_(state.texture_factor),
        adds_specular_(state.specular_enable),
        fog_(state.fog) {
    if (adds_specular_) inputs_ |= varying_range(kVaryingSpecular, 3);
    if (fog_.enable) inputs_ |= varying_range(fog_.varying(), 1);
    for (size_t index = 0; index < stages_.size(); ++index) {
      const TextureStage& stage = stages_[index];
      if (reads(stage, kArgSpecular)) inputs_ |= varying_range(kVaryingSpecular, 4);
      reads_factor_ |= reads(stage, kArgFactor);
      reads_constant_[index] = reads(stage, kArgConstant);
      if (stage.texture == nullptr) continue;
      ++textures_;
      const uint32_t first = kVaryingCoordinates + 4 * index;
      inputs_ |= varying_range(first, stage.texture->coordinate_count());
      if (stage.projected) inputs_ |= varying_range(first + 3, 1);
      wrapped_ |= VaryingSet{stage.wrap & 15} << first;
    }
  }

  VaryingSet inputs() const override { return inputs_; }
  VaryingSet wrapped_inputs() const override { return wrapped_; }
  ShaderTraits traits() const override { return {.is_cheap = textures_ <= 1}; }

  void shade(FragmentSpan& span) const override {
    thread_local Scratch scratch;
    Cascade cascade(span, scratch);
    if (reads_factor_) cascade.set_constant(kArgFactor, texture_factor_);
    for (size_t index = 0; index < stages_.size(); ++index) {
      if (reads_constant_[index]) cascade.set_constant(kArgConstant, stages_[index].constant);
      cascade.run(stages_[index], index, index != 0 ? &stages_[index - 1] : nullptr);
    }
    if (adds_specular_) cascade.add_specular();
    if (fog_.enable) cascade.add_fog(fog_, fog_.varying());
    span.color = cascade.current();
  }

 private:
  std::vector<TextureStage> stages_;
  uint32_t textures_ = 0;
  uint32_t texture_factor_;
  bool adds_specular_;
  FogState fog_;
  bool reads_factor_ = false;
  std::array<bool, kMaxStages> reads_constant_{};
  VaryingSet inputs_ = varying_range(kVaryingDiffuse, 4);
  VaryingSet wrapped_ = 0;
};

}  // namespace

std::shared_ptr<const FragmentShader> make_fixed_function_shader(const FixedFunctionState& state) {
  return std::make_shared<FixedFunctionShader>(state);
}

}  // namespace ropsim::raster
