#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ropsim/base/error.h"
#include "ropsim/shader/opcodes.h"

// A shader's tokens, taken apart.
namespace ropsim::shader {

/// The message names the token, counted from 0, and the cause.
class ShaderError : public InputError {
 public:
  ShaderError(size_t token, const std::string& cause);
};

/// D3DSHADER_PARAM_REGISTER_TYPE, with the two meanings of type 3 told apart.
enum class File : uint8_t {
  kTemporary,
  kInput,
  kConstant,
  kAddress,
  kRasterOutput,  ///< oPos, oFog, oPts
  kColorVarying,
  kOutput,  ///< oT before model 3.
  kInteger,
  kColorOutput,
  kDepthOutput,
  kSampler,
  kBoolean = 14,
  kLoopCounter,
  kPosition = 17,  ///< vPos, vFace
  kLabel,
  kPredicate,
  kTexture,
};

/// D3DSHADER_PARAM_SRCMOD_TYPE
enum class Modifier : uint8_t {
  kNone,
  kNegate,
  kBias,
  kNegatedBias,
  kSign,
  kNegatedSign,
  kComplement,
  kDouble,
  kNegatedDouble,
  kDivideByZ,
  kDivideByW,
  kAbsolute,
  kNegatedAbsolute,
  kNot,
};

/// D3DSHADER_COMPARISON
enum class Comparison : uint8_t {
  kGreater = 1,
  kEqual,
  kGreaterEqual,
  kLess,
  kNotEqual,
  kLessEqual,
};

// The control field of texld.
inline constexpr uint8_t kProjectedLoad = 1;
inline constexpr uint8_t kBiasedLoad = 2;

struct Register {
  File file = File::kTemporary;
  uint32_t number = 0;
  /// What is added to the number: kAddress with a channel, or kLoopCounter.
  std::optional<File> index = std::nullopt;
  uint8_t index_channel = 0;
};

struct Source : Register {
  std::array<uint8_t, 4> swizzle = {0, 1, 2, 3};
  Modifier modifier = Modifier::kNone;
};

struct Destination : Register {
  uint8_t mask = 15;
  int8_t shift = 0;  ///< The result is scaled by 2 to this power.
  bool saturate = false;
  bool partial_precision = false;
  bool centroid = false;

  bool has(size_t channel) const { return (mask >> channel & 1) != 0; }
};

struct Instruction {
  Opcode opcode = Opcode::kNop;
  uint8_t control = 0;
  bool coissued = false;
  size_t token = 0;
  Destination destination;
  std::optional<Source> predicate;
  std::vector<Source> sources;
  std::array<uint32_t, 4> literals{};  ///< Of a def, or the usage word of a dcl.

  [[noreturn]] void fail(const std::string& cause) const;
};

struct Bytecode {
  Version version;
  std::vector<Instruction> instructions;
  std::string creator;  ///< The compiler, if a constant table names it.
};

/// Takes little-endian tokens. Throws ShaderError unless every instruction is whole, belongs to the
/// version, and has operands that exist and suit it.
Bytecode parse(std::span<const uint8_t> bytes);

}  // namespace ropsim::shader
