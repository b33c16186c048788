#include "ropsim/d3d9/shader_code.h"

#include <fmt/format.h>

#include "ropsim/shader/disassemble.h"
#include "ropsim/shader/shader_limits.h"

namespace ropsim::d3d9 {
namespace {

/// What a shader takes once it is decoded and lowered. Its comments, which can hold the whole of
/// its source, are not kept.
constexpr uint64_t kBytesPerInstruction = 512;

const char* name_of(shader::Stage stage) {
  return stage == shader::Stage::kPixel ? "pixel" : "vertex";
}

}  // namespace

ShaderCode::ShaderCode(Context& context, shader::Stage stage, std::span<const uint8_t> tokens)
    : call(context.call()) {
  try {
    auto candidate = std::make_unique<shader::Shader>(tokens);
    if (candidate->version().stage != stage) {
      throw shader::ShaderError(
          0,
          fmt::format("{} is no {} shader", shader::name_of(candidate->version()), name_of(stage)));
    }
    decoded = std::move(candidate);
  } catch (const shader::ShaderError& error) {
    fault = tokens.empty() ? "the capture lacks its tokens" : error.what();
    return;
  }
  allocation.emplace(context, kBytesPerInstruction * decoded->code().instructions.size());
}

std::string fault_of(const Shader& shader, shader::Stage stage) {
  if (!shader.code)
    return fmt::format("the capture lacks the making of its {} shader", name_of(stage));
  const ShaderCode& code = *shader.code;
  if (code.decoded && code.decoded->version().stage == stage) return {};
  return fmt::format("the {} shader of call {} is bad: {}", name_of(stage), code.call,
                     code.decoded ? "it was made for the other stage" : code.fault);
}

std::string overrun_of(const Shader& shader) {
  const shader::Bytecode& code = shader.code->decoded->code();
  size_t token = 0;
  for (const shader::Instruction& instruction : code.instructions) {
    const bool is_loop =
        instruction.opcode == shader::Opcode::kLoop || instruction.opcode == shader::Opcode::kRep;
    if (is_loop && token == 0) token = instruction.token;
  }
  return fmt::format(
      "the {} shader of call {} is bad: token {}: its loops from here on run more than {} "
      "instructions",
      name_of(code.version.stage), shader.code->call, token, shader::kMaxExecuted);
}

}  // namespace ropsim::d3d9
