#include "ropsim/shader/bytecode.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/shader/disassemble.h"
#include "ropsim/shader/operand_check.h"
#include "ropsim/shader/shader_limits.h"

namespace ropsim::shader {
namespace {

constexpr uint32_t kEndToken = 0xFFFF;
constexpr uint32_t kCommentOpcode = 0xFFFE;

constexpr uint32_t field(uint32_t token, int low, int bits) {
  return token >> low & ((1U << bits) - 1);
}

uint32_t word_at(std::span<const uint8_t> bytes, size_t index) {
  const uint8_t* const at = &bytes[4 * index];
  return at[0] | at[1] << 8 | at[2] << 16 | uint32_t{at[3]} << 24;
}

/// A constant table starts with its tag, its size and the offset of the compiler's name.
std::string creator_in(std::span<const uint8_t> comment) {
  constexpr uint32_t kConstantTable = 0x42415443;
  constexpr size_t kLongestName = 100;
  if (comment.size() < 12 || word_at(comment, 0) != kConstantTable) return {};
  std::string name;
  for (size_t at = 4 + size_t{word_at(comment, 2)};
       at < comment.size() && name.size() < kLongestName && comment[at] >= ' ' && comment[at] < 127;
       ++at) {
    name += static_cast<char>(comment[at]);
  }
  return name;
}

class Parser {
 public:
  explicit Parser(std::span<const uint8_t> bytes) : bytes_(bytes), count_(bytes.size() / 4) {}

  Bytecode parse() {
    read_version();
    for (uint32_t token = next(); token != kEndToken; token = next()) {
      if (field(token, 0, 16) == kCommentOpcode) {
        skip_comment(field(token, 16, 15));
      } else {
        read_instruction(token);
      }
    }
    return std::move(code_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw ShaderError(at_ - 1, cause); }

  uint32_t next() {
    if (at_ == count_) throw ShaderError(at_, "the shader ends without an end token");
    return word_at(bytes_, at_++);
  }

  void read_version() {
    const uint32_t token = next();
    const uint32_t kind = token >> 16;
    const uint8_t major = field(token, 8, 8), minor = field(token, 0, 8);
    const bool is_pixel = kind == 0xFFFF;
    // The software profiles have 255 as their minor number.
    const bool is_known = major == 1
                              ? minor <= (is_pixel ? 4 : 1)
                              : (major == 2 || major == 3) && (minor <= 3 - major || minor == 255);
    if (kind < 0xFFFE || !is_known) {
      fail(fmt::format("0x{:08X} is not a shader version from 1.1 to 3.0", token));
    }
    code_.version = {is_pixel ? Stage::kPixel : Stage::kVertex, major, minor};
  }

  void skip_comment(size_t words) {
    if (words > count_ - at_) fail(fmt::format("a comment of {} words runs past the end", words));
    if (code_.creator.empty()) code_.creator = creator_in(bytes_.subspan(4 * at_, 4 * words));
    at_ += words;
  }

  void read_instruction(uint32_t token) {
    const Version& version = code_.version;
    const OpcodeInfo* const opcode = find_opcode(field(token, 0, 16));
    if (opcode == nullptr) fail(fmt::format("there is no opcode {}", field(token, 0, 16)));
    if (!opcode->is_available_in(version)) {
      fail(fmt::format("{} has no instruction {}", name_of(version), opcode->name));
    }
    if (code_.instructions.size() == kMaxInstructions) {
      fail(fmt::format("the shader has more than {} instructions", kMaxInstructions));
    }
    Instruction& instruction = code_.instructions.emplace_back();
    instruction.opcode = opcode->opcode;
    instruction.control = field(token, 16, 8);
    instruction.coissued = version.is_ps_1() && field(token, 30, 1) != 0;
    instruction.token = at_ - 1;
    const size_t end = at_ + field(token, 24, 4);
    if (opcode->opcode == Opcode::kDcl) instruction.literals[0] = next();
    if (opcode->has_destination) instruction.destination = read_destination();
    if (version.major >= 2 && field(token, 28, 1) != 0) instruction.predicate = read_source();
    for (uint32_t i = 0; i < opcode->literal_count(); ++i) instruction.literals[i] = next();
    // The scratch operands of these two are ignored, and compilers differ on whether to give them.
    const bool has_scratch = opcode->opcode == Opcode::kSinCos || opcode->opcode == Opcode::kSgn;
    for (uint32_t i = 0; i < (has_scratch ? 3 : opcode->source_count(version)); ++i) {
      if (has_scratch && i != 0 && version.major >= 2 && at_ == end) break;
      instruction.sources.push_back(read_source());
    }
    if (version.major >= 2 && at_ != end) {
      instruction.fail(fmt::format("it declares {} further tokens, but has {}", field(token, 24, 4),
                                   at_ - instruction.token - 1));
    }
    check_operands(instruction, version);
  }

  File file_of(uint32_t token) const {
    const uint32_t type = field(token, 28, 3) | field(token, 11, 2) << 3;
    if (type == 16 || type > 19) fail(fmt::format("there is no register type {}", type));
    if (type == 3 && code_.version.is_pixel()) return File::kTexture;
    return static_cast<File>(type);
  }

  Register read_register(uint32_t token) {
    constexpr uint32_t kSecondConstants = 11, kConstantsInType = 2048;
    Register result{file_of(token), field(token, 0, 11)};
    if (const uint32_t part = static_cast<uint32_t>(result.file) - kSecondConstants; part < 3) {
      result = {File::kConstant, result.number + (part + 1) * kConstantsInType};
    }
    if (field(token, 13, 1) == 0) return result;
    result.index = File::kAddress;
    if (code_.version.major >= 2) {
      const uint32_t address = next();
      result.index = file_of(address);
      result.index_channel = field(address, 16, 2);
    }
    return result;
  }

  Destination read_destination() {
    const uint32_t token = next();
    Destination result{read_register(token)};
    result.mask = field(token, 16, 4);
    result.saturate = field(token, 20, 1) != 0;
    result.partial_precision = field(token, 21, 1) != 0;
    result.centroid = field(token, 22, 1) != 0;
    result.shift = static_cast<int8_t>(static_cast<int>(field(token, 24, 4) ^ 8) - 8);
    return result;
  }

  Source read_source() {
    const uint32_t token = next();
    if (field(token, 24, 4) > static_cast<uint32_t>(Modifier::kNot)) {
      fail(fmt::format("there is no source modifier {}", field(token, 24, 4)));
    }
    Source result{read_register(token)};
    for (int i = 0; i < 4; ++i) result.swizzle[i] = field(token, 16 + 2 * i, 2);
    result.modifier = static_cast<Modifier>(field(token, 24, 4));
    return result;
  }

  std::span<const uint8_t> bytes_;
  size_t count_;
  size_t at_ = 0;
  Bytecode code_;
};

}  // namespace

ShaderError::ShaderError(size_t token, const std::string& cause)
    : InputError(fmt::format("token {}: {}", token, cause)) {}

void Instruction::fail(const std::string& cause) const {
  throw ShaderError(token, fmt::format("{}: {}", info(opcode).name, cause));
}

Bytecode parse(std::span<const uint8_t> bytes) { return Parser(bytes).parse(); }

}  // namespace ropsim::shader
