#include "ropsim/shader/disassemble.h"

#include <fmt/format.h>

#include <bit>

namespace ropsim::shader {
namespace {

constexpr std::string_view kChannels = "xyzw";

std::string text_of(const Source& source, const Version& version) {
  const auto& [before, after] = kModifierTexts[static_cast<size_t>(source.modifier)];
  std::string swizzle;
  for (const uint8_t channel : source.swizzle) swizzle += kChannels[channel];
  if (swizzle == std::string(4, swizzle[0])) swizzle.resize(1);
  return fmt::format("{}{}{}{}", before, name_of(source, version), after,
                     swizzle == kChannels ? "" : "." + swizzle);
}

std::string text_of(const Destination& destination, const Version& version) {
  std::string text = name_of(destination, version);
  if (destination.mask == 15) return text;
  text += '.';
  for (size_t channel = 0; channel < 4; ++channel) {
    if (destination.has(channel)) text += kChannels[channel];
  }
  return text;
}

std::string declared_as(const Instruction& declaration, const Version& version) {
  const uint32_t word = declaration.literals[0];
  const File file = declaration.destination.file;
  if (file == File::kSampler) {
    const uint32_t kind = word >> 27 & 15;
    return kind == 2 ? "_2d" : kind == 3 ? "_cube" : kind == 4 ? "_volume" : "";
  }
  if (file == File::kPosition || (version.is_pixel() && version.major < 3)) return "";
  const uint32_t usage = word & 31, index = word >> 16 & 15;
  return fmt::format("_{}{}", usage < kUsageNames.size() ? kUsageNames[usage] : "unknown",
                     index != 0 ? std::to_string(index) : "");
}

std::string mnemonic(const Instruction& instruction, const Version& version) {
  using enum Opcode;
  const Opcode opcode = instruction.opcode;
  std::string text(info(opcode).name);
  if (opcode == kTex && version.has_texture_registers()) text = "tex";
  if (opcode == kTexCoord && version.is_ps_1_4()) text = "texcrd";
  if (opcode == kTex && instruction.control == kProjectedLoad) text += 'p';
  if (opcode == kTex && instruction.control == kBiasedLoad) text += 'b';
  if (opcode == kDcl) text += declared_as(instruction, version);
  if (opcode == kIfC || opcode == kBreakC || opcode == kSetP) {
    text += fmt::format("_{}", kComparisonNames[instruction.control]);
  }
  const Destination& result = instruction.destination;
  if (result.shift != 0) {
    text += fmt::format("_{}{}", result.shift > 0 ? 'x' : 'd', 1 << std::abs(result.shift));
  }
  if (result.saturate) text += "_sat";
  if (result.partial_precision) text += "_pp";
  if (result.centroid) text += "_centroid";
  return text;
}

std::string literal(Opcode opcode, uint32_t word) {
  if (opcode == Opcode::kDefB) return word != 0 ? "true" : "false";
  if (opcode == Opcode::kDefI) return std::to_string(static_cast<int32_t>(word));
  return fmt::format("{}", std::bit_cast<float>(word));
}

std::string text_of(const Instruction& instruction, const Version& version) {
  std::string text = instruction.coissued ? "+" : "";
  if (instruction.predicate) text += fmt::format("({}) ", text_of(*instruction.predicate, version));
  text += mnemonic(instruction, version);
  const char* separator = " ";
  const auto add = [&](const std::string& operand) {
    text += separator + operand;
    separator = ", ";
  };
  const OpcodeInfo& opcode = info(instruction.opcode);
  if (opcode.has_destination) add(text_of(instruction.destination, version));
  for (const Source& source : instruction.sources) add(text_of(source, version));
  for (uint32_t i = 0; i < opcode.literal_count(); ++i) {
    add(literal(opcode.opcode, instruction.literals[i]));
  }
  return text;
}

}  // namespace

std::string name_of(const Version& version) {
  const std::string minor = version.minor == 255 ? "sw"
                            : version.major == 2 && version.minor == 1
                                ? "x"
                                : std::to_string(version.minor);
  return fmt::format("{}s_{}_{}", version.is_pixel() ? 'p' : 'v', version.major, minor);
}

std::string name_of(const Register& operand, const Version& version) {
  // By File.
  constexpr std::array<std::string_view, 21> kPrefixes = {
      "r", "v", "c", "a", "oRaster", "oD", "oT",    "i", "oC", "oDepth", "s",
      "c", "c", "c", "b", "aL",      "",   "vMisc", "l", "p",  "t"};
  const File file = operand.file;
  const uint32_t number = operand.number;
  if (file == File::kRasterOutput && number < 3) return std::array{"oPos", "oFog", "oPts"}[number];
  if (file == File::kPosition && number < 2) return number == 0 ? "vPos" : "vFace";
  const bool is_output_3 = file == File::kOutput && version.major == 3;
  std::string name(is_output_3 ? "o" : kPrefixes[static_cast<size_t>(file)]);
  const bool is_alone = file == File::kDepthOutput || file == File::kLoopCounter;
  if (!is_alone || number != 0) name += std::to_string(number);
  if (operand.index == File::kLoopCounter) name += "[aL]";
  if (operand.index == File::kAddress)
    name += fmt::format("[a0.{}]", kChannels[operand.index_channel]);
  return name;
}

std::string disassemble(const Bytecode& code) {
  using enum Opcode;
  constexpr size_t kDeepestIndent = 16;
  std::string text = code.creator.empty() ? "" : fmt::format("// {}\n", code.creator);
  text += name_of(code.version) + "\n";
  size_t depth = 0;
  for (const Instruction& instruction : code.instructions) {
    const Opcode opcode = instruction.opcode;
    const bool closes =
        opcode == kElse || opcode == kEndIf || opcode == kEndLoop || opcode == kEndRep;
    if (closes && depth != 0) --depth;
    const std::string indent(2 * std::min(depth, kDeepestIndent), ' ');
    text += fmt::format("{:<55} // {}\n", indent + text_of(instruction, code.version),
                        instruction.token);
    if (opcode == kIf || opcode == kIfC || opcode == kElse || opcode == kLoop || opcode == kRep) {
      ++depth;
    }
  }
  return text;
}

}  // namespace ropsim::shader
