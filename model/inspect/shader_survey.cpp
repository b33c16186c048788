#include "ropsim/inspect/shader_survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/report/number_text.h"
#include "ropsim/shader/disassemble.h"

namespace ropsim {
namespace {

std::string summary_of(shader::Shader& shader) {
  const shader::Bytecode& code = shader.code();
  const auto is_executed = [](const shader::Instruction& instruction) {
    return instruction.opcode != shader::Opcode::kDcl &&
           shader::info(instruction.opcode).literal_count() == 0;
  };
  std::string text =
      fmt::format("{}, {}", shader::name_of(code.version),
                  counted(std::ranges::count_if(code.instructions, is_executed), "instruction"));
  const uint64_t outputs = shader.outputs();
  if (const int samplers = std::popcount(shader.samplers_for(outputs)); samplers != 0) {
    text += ", " + counted(samplers, "sampler");
  }
  if (code.version.is_pixel()) {
    int colors = 0;
    for (uint32_t first = 0; first < shader::kOutputDepth; first += 4) {
      colors += (outputs >> first & 15) != 0 ? 1 : 0;
    }
    if (colors > 1) text += ", " + counted(colors, "colour");
    if ((outputs >> shader::kOutputDepth & 1) != 0) text += ", writes depth";
    if ((outputs >> shader::kOutputKilled & 1) != 0) text += ", kills";
  }
  return code.creator.empty() ? text : fmt::format("{} ({})", text, code.creator);
}

}  // namespace

void ShaderTable::made(const d3d9::ShaderCode& code, std::span<const uint8_t> /*tokens*/) {
  rows_[code.call].summary = code.decoded ? summary_of(*code.decoded) : "bad: " + code.fault;
}

void ShaderTable::used(const d3d9::ShaderCode& code, uint64_t call) {
  Row& row = rows_[code.call];
  if (row.draws++ == 0) row.first_draw = call;
}

std::string ShaderTable::text() const {
  if (rows_.empty()) return {};
  std::string table = fmt::format("\n{:>8}  {:>10}  {:>10}  shader (--shader CALL prints one)\n",
                                  "draws", "first call", "made by");
  for (const auto& [call, row] : rows_) {
    table += fmt::format("{:>8}  {:>10}  {:>10}  {}\n", grouped(row.draws),
                         row.draws == 0 ? "-" : std::to_string(row.first_draw), call, row.summary);
  }
  return table;
}

void ShaderPrinter::made(const d3d9::ShaderCode& code, std::span<const uint8_t> tokens) {
  if (code.call != call_) return;
  add(code);
  if (code.decoded) return;
  try {
    // If only the flow of control is at fault, the text helps to find the token.
    text_ += shader::disassemble(shader::parse(tokens));
  } catch (const shader::ShaderError&) {
    text_ += fmt::format("// Its {} cannot be decoded.\n", counted(tokens.size(), "byte"));
  }
}

void ShaderPrinter::used(const d3d9::ShaderCode& code, uint64_t call) {
  if (call == call_) add(code);
}

void ShaderPrinter::add(const d3d9::ShaderCode& code) {
  text_ += fmt::format("{}// The shader of call {}", text_.empty() ? "" : "\n", code.call);
  if (code.decoded) {
    text_ += "\n" + shader::disassemble(code.decoded->code());
  } else {
    text_ += fmt::format(" is bad: {}\n", code.fault);
    diagnostics_.incomplete(code.call, "the shader is bad: " + code.fault);
  }
}

}  // namespace ropsim
