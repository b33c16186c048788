#include "tb/own/blender/design.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/text_file.h"
#include "ropsim/config/config_file.h"

namespace ropsim::custom {
namespace {

/// Those of the file that concern blending, less those that need a port which is not there.
Caps declared_caps(const Declaration& declaration) {
  ConfigBuilder builder;
  builder.load_toml(declaration.caps_toml, declaration.caps_file);
  const Caps asked = builder.build().caps;
  Caps caps{.src_blend = asked.src_blend,
            .dest_blend = asked.dest_blend,
            .primitive_misc = asked.primitive_misc,
            .format = asked.format};
  const Ports& ports = declaration.ports;
  if (ports.second_source_bytes == 0 || (asked.features & kFeatureDualSource) == 0)
    caps.features &= ~kFeatureDualSource;
  if (!ports.blend_op) caps.primitive_misc &= ~kMiscBlendOp;
  if (!ports.separate_alpha) caps.primitive_misc &= ~kMiscSeparateAlphaBlend;
  if (!ports.srgb_write) caps.format &= ~kFormatSrgbWrite;
  if (!ports.blend_factor) {
    caps.src_blend &= ~cap_bit(BlendFactor::kBlendFactor);
    caps.dest_blend &= ~cap_bit(BlendFactor::kBlendFactor);
  }
  return caps;
}

bool has_valid_equations(const RegisterFile& registers, const Ports& ports) {
  const auto is_up_to = [&](auto most, std::initializer_list<Reg> regs) {
    return std::all_of(regs.begin(), regs.end(), [&](Reg reg) {
      return registers[reg] != 0 && registers[reg] <= static_cast<uint32_t>(most);
    });
  };
  using enum Reg;
  return is_up_to(BlendOp::kMax, {kBlendOp, kBlendOpAlpha}) &&
         is_up_to(ports.second_source_bytes != 0 ? BlendFactor::kInvSrcColor2
                                                 : BlendFactor::kInvBlendFactor,
                  {kSrcBlend, kDestBlend, kSrcBlendAlpha, kDestBlendAlpha});
}

}  // namespace

Design::Design(Declaration declaration)
    : declaration_(std::move(declaration)), caps_(declared_caps(declaration_)) {
  for (const std::string_view name : split(declaration_.formats, ";")) add_format(name);
  if (formats_.size() > 1 && !declaration_.ports.format) {
    throw InputError(
        fmt::format("{} needs the port format_i for several FORMATS", declaration_.top));
  }
}

void Design::add_format(std::string_view name) {
  const FormatInfo& format = info(format_named(name).value_or(Format::kNull));
  if (format.bytes == 0 || format.is_depth() || format.precision == Precision::kFloat32) {
    throw InputError(fmt::format("FORMATS: '{}' is not a render target that can be blended", name));
  }
  const bool has_srgb = (caps_.format & kFormatSrgbWrite) != 0;
  const uint32_t source_bytes =
      kWordBytes / pixels_per_word(source_precision(format.format, has_srgb));
  if (declaration_.ports.source_bytes < source_bytes ||
      declaration_.ports.pixel_bytes < format.bytes) {
    throw InputError(
        fmt::format("for {}, {} needs {} bits of source_i, and {} of dest_i and result_o", name,
                    declaration_.top, 8 * source_bytes, 8 * format.bytes));
  }
  const uint32_t second_bytes = declaration_.ports.second_source_bytes;
  if (second_bytes != 0 && second_bytes < source_bytes) {
    throw InputError(fmt::format("for {}, {} needs {} bits of second_source_i", name,
                                 declaration_.top, 8 * source_bytes));
  }
  formats_.push_back(format.format);
}

random::Constraints Design::constraints() const {
  random::Constraints constraints{.formats = formats_, .exceed_caps = false};
  constraints.bases[0].caps = caps_;
  const auto fix_unless = [&](bool has, Reg reg) {
    if (!has) constraints.fixed_states.push_back(reg);
  };
  fix_unless(declaration_.ports.dither, Reg::kDitherEnable);
  fix_unless((caps_.format & kFormatSrgbWrite) != 0, Reg::kSrgbWriteEnable);
  fix_unless((caps_.primitive_misc & kMiscSeparateAlphaBlend) != 0, Reg::kSeparateAlphaBlendEnable);
  // Pixels that a test kills would never reach the unit.
  for (const Reg test : {Reg::kAlphaTestEnable, Reg::kZEnable, Reg::kStencilEnable,
                         Reg::kDepthBounds, Reg::kAlphaToCoverage, Reg::kMultisampleMask})
    fix_unless(false, test);
  return constraints;
}

std::string Design::objection(const RegisterFile& registers, const PipeState& state,
                              uint32_t target) const {
  const ColorState& color = state.target(target);
  if (std::find(formats_.begin(), formats_.end(), color.format) == formats_.end()) {
    return fmt::format("it does not declare {}", info(color.format).name);
  }
  if (color.dither && !declaration_.ports.dither) return "it has no port dither_i";
  if (color.uses_second_source() && declaration_.ports.second_source_bytes == 0)
    return "it has no port second_source_i";
  const uint32_t violations = state.violations | resolve_state(registers, caps_).violations;
  using enum Violation;
  for (const Violation violation : {kSrcBlend, kDestBlend, kBlendOp, kSeparateAlpha, kPostBlendSrgb,
                                    kSrgbWrite, kFloatBlend, kMrtBlending}) {
    const std::string_view cause_and_effect = describe(violation);
    if ((violations & violation_bit(violation)) != 0)
      return std::string(cause_and_effect.substr(0, cause_and_effect.find(": ")));
  }
  return has_valid_equations(registers, declaration_.ports) ? ""
                                                            : "a blend state has an invalid value";
}

}  // namespace ropsim::custom
