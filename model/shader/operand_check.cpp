#include "ropsim/shader/operand_check.h"

#include <fmt/format.h>

#include "ropsim/shader/disassemble.h"
#include "ropsim/shader/shader_limits.h"

namespace ropsim::shader {
namespace {

using enum File;

using FileSet = uint32_t;

template <typename... Files>
constexpr FileSet any_of(Files... files) {
  return ((1U << static_cast<int>(files)) | ...);
}

constexpr FileSet kNumbers =
    any_of(kTemporary, kInput, kConstant, kTexture, kPosition, kAddress, kLoopCounter);
constexpr FileSet kConditions = any_of(kBoolean, kPredicate);

FileSet source_files(Opcode opcode, size_t source, const Version& version) {
  switch (opcode) {
    case Opcode::kCall:
    case Opcode::kLabel:
      return any_of(kLabel);
    case Opcode::kCallNz:
      return source == 0 ? any_of(kLabel) : kConditions;
    case Opcode::kLoop:
      return any_of(source == 0 ? kLoopCounter : kInteger);
    case Opcode::kRep:
      return any_of(kInteger);
    case Opcode::kIf:
    case Opcode::kBreakP:
      return kConditions;
    case Opcode::kTex:
    case Opcode::kTexLdl:
    case Opcode::kTexLdd:
      return source == 1 && version.major >= 2 ? any_of(kSampler) : kNumbers;
    default:
      return kNumbers;
  }
}

FileSet destination_files(Opcode opcode, const Version& version) {
  switch (opcode) {
    case Opcode::kDef:
      return any_of(kConstant);
    case Opcode::kDefI:
      return any_of(kInteger);
    case Opcode::kDefB:
      return any_of(kBoolean);
    case Opcode::kDcl:
      return any_of(kInput, kTexture, kOutput, kSampler, kPosition);
    case Opcode::kSetP:
      return any_of(kPredicate);
    case Opcode::kTexKill:
      return any_of(kTemporary, kTexture, kInput);
    default:
      break;
  }
  const bool is_texture_instruction = info(opcode).availability == Availability::kPixel1To3 ||
                                      opcode == Opcode::kTex || opcode == Opcode::kTexCoord;
  if (version.has_texture_registers()) {
    return is_texture_instruction ? any_of(kTexture) : any_of(kTemporary, kTexture);
  }
  return any_of(kTemporary, kAddress, kRasterOutput, kColorVarying, kOutput, kColorOutput,
                kDepthOutput);
}

bool can_be_indexed(const Register& operand, const Version& version) {
  if (operand.index != kLoopCounter && operand.index != kAddress) return false;
  if (operand.index == kAddress && version.is_pixel()) return false;
  return operand.file == kConstant ||
         (version.major == 3 && (operand.file == kInput || operand.file == kOutput));
}

void check(const Instruction& instruction, const Version& version, Register operand, FileSet files,
           uint32_t registers = 1) {
  if (operand.index && !can_be_indexed(operand, version)) {
    instruction.fail(fmt::format("{} cannot index this way", name_of(version)));
  }
  operand.index.reset();
  operand.number += registers - 1;
  if (operand.number >= register_count(operand.file, version)) {
    instruction.fail(
        fmt::format("{} has no register {}", name_of(version), name_of(operand, version)));
  }
  if ((files & any_of(operand.file)) == 0) {
    instruction.fail(fmt::format("{} cannot stand here", name_of(operand, version)));
  }
}

}  // namespace

uint32_t register_count(File file, const Version& version) {
  const bool is_pixel = version.is_pixel(), is_3 = version.major == 3;
  const auto only_if = [](bool exists, uint32_t count) { return exists ? count : 0; };
  switch (file) {
    case kTemporary:
      return version.is_ps_1() ? 6 : kTemporaries;
    case kInput:
      return !is_pixel ? kVertexInputs : is_3 ? kPixelInputs : 2;
    case kConstant:
      return kFloatConstants;
    case kAddress:
      return only_if(!is_pixel, 1);
    case kTexture:
      return only_if(!is_3, 8);
    case kRasterOutput:
      return only_if(!is_pixel && !is_3, 3);
    case kColorVarying:
      return only_if(!is_pixel && !is_3, 2);
    case kOutput:
      return only_if(!is_pixel, is_3 ? kVertexOutputs : 8);
    case kColorOutput:
      return only_if(is_pixel && version.major >= 2, 4);
    case kDepthOutput:
      return only_if(is_pixel && version.major >= 2, 1);
    case kSampler:
      return is_pixel ? kSamplers : only_if(is_3, kVertexSamplers);
    case kPosition:
      return only_if(is_pixel && is_3, 2);
    case kInteger:
    case kBoolean:
    case kLabel:
      return kOtherConstants;
    case kLoopCounter:
    case kPredicate:
      return 1;
  }
  return 0;
}

uint32_t matrix_rows(Opcode opcode) {
  if (opcode == Opcode::kM4x4 || opcode == Opcode::kM3x4) return 4;
  if (opcode == Opcode::kM4x3 || opcode == Opcode::kM3x3) return 3;
  return opcode == Opcode::kM3x2 ? 2 : 1;
}

void check_operands(const Instruction& instruction, const Version& version) {
  const Opcode opcode = instruction.opcode;
  if (info(opcode).has_destination) {
    check(instruction, version, instruction.destination, destination_files(opcode, version));
  }
  if (instruction.predicate)
    check(instruction, version, *instruction.predicate, any_of(kPredicate));
  for (size_t i = 0; i < instruction.sources.size(); ++i) {
    check(instruction, version, instruction.sources[i], source_files(opcode, i, version),
          i == 1 ? matrix_rows(opcode) : 1);
  }
  const bool compares =
      opcode == Opcode::kIfC || opcode == Opcode::kBreakC || opcode == Opcode::kSetP;
  if (compares && (instruction.control < 1 || instruction.control > 6)) {
    instruction.fail(fmt::format("there is no comparison {}", instruction.control));
  }
}

}  // namespace ropsim::shader
