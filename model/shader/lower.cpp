#include "ropsim/shader/lower.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/shader/lower_arithmetic.h"
#include "ropsim/shader/lower_texture.h"
#include "ropsim/shader/shader_limits.h"

namespace ropsim::shader {
namespace {

using enum Opcode;

constexpr Builder::Variable kExecuted = Operands::kFirstFreeVariable;
constexpr Builder::Variable kFirstLoopCounter = kExecuted + 1;

class Lowering {
 public:
  Lowering(const Bytecode& code, const Variant& variant, const LoopCost* counted)
      : code_(code.instructions), operands_(code, variant, builder_), textures_(operands_) {
    if (counted != nullptr) list_bodies(*counted);
    for (size_t at = 0; at < code_.size(); ++at) {
      if (code_[at].opcode != kLabel) continue;
      if (!labels_.emplace(code_[at].sources[0].number, at + 1).second) {
        code_[at].fail("the label is defined twice");
      }
    }
  }

  Lowered run() {
    lower_routine(0);
    operands_.finish();
    if (!body_sizes_.empty()) builder_.output(kOutputOverrun, has_overrun());
    return {builder_.finish(), std::move(loops_.front())};
  }

 private:
  /// A condition, loop or call that has begun.
  struct Block {
    const Instruction* start;
    bool has_else = false;
    std::optional<Builder::Variable> outer_counter = std::nullopt;
  };

  void list_bodies(const LoopCost& outer) {
    for (const LoopCost& loop : outer.inner) {
      body_sizes_.push_back(loop.instructions);
      list_bodies(loop);
    }
  }

  void lower_routine(size_t at) {
    const size_t depth = blocks_.size();
    for (; at < code_.size() && code_[at].opcode != kLabel; ++at) {
      const Instruction& instruction = code_[at];
      if (++instructions_ > kMaxInstructions) {
        instruction.fail(fmt::format("with its calls the shader has more than {} instructions",
                                     kMaxInstructions));
      }
      if (instruction.opcode == kRet) {
        if (blocks_.size() != depth) instruction.fail("it stands inside a condition or a loop");
        break;
      }
      if (!is_declaration(instruction.opcode)) ++loops_.back().instructions;
      if (!lower_flow(instruction) && !is_declaration(instruction.opcode)) at = lower_result(at);
    }
    if (blocks_.size() != depth) blocks_.back().start->fail("it is never ended");
  }

  static bool is_declaration(Opcode opcode) {
    return opcode == kDcl || opcode == kNop || opcode == kPhase ||
           info(opcode).literal_count() != 0;
  }

  Vector result_of(const Instruction& instruction) {
    return TextureLowering::handles(instruction.opcode) ? textures_.lower(instruction)
                                                        : lower_arithmetic(instruction, operands_);
  }

  /// Both instructions of a co-issued pair read before either writes. Returns the last one taken.
  size_t lower_result(size_t at) {
    const Vector result = result_of(code_[at]);
    const bool is_pair =
        at + 1 < code_.size() && code_[at + 1].coissued && !is_declaration(code_[at + 1].opcode);
    const Vector second = is_pair ? result_of(code_[at + 1]) : Vector{};
    operands_.write(code_[at], result);
    if (is_pair) operands_.write(code_[++at], second);
    return at;
  }

  /// Returns false for an instruction of another kind.
  bool lower_flow(const Instruction& instruction) {
    switch (instruction.opcode) {
      case kIf:
      case kIfC:
        open(instruction);
        builder_.flow(Op::kIf, condition(instruction));
        return true;
      case kElse:
        if (std::exchange(innermost(instruction, kIf, kIfC).has_else, true)) {
          instruction.fail("its if has one already");
        }
        builder_.flow(Op::kElse);
        return true;
      case kEndIf:
        innermost(instruction, kIf, kIfC);
        blocks_.pop_back();
        builder_.flow(Op::kEndIf);
        return true;
      case kLoop:
      case kRep:
        begin_loop(instruction);
        return true;
      case kEndLoop:
      case kEndRep:
        end_loop(instruction);
        return true;
      case kBreak:
      case kBreakC:
      case kBreakP:
        if (loops_.size() == 1) instruction.fail("it stands outside any loop");
        builder_.flow(Op::kBreak, condition(instruction));
        return true;
      case kCall:
      case kCallNz:
        call(instruction);
        return true;
      default:
        return false;
    }
  }

  Value condition(const Instruction& instruction) {
    const std::vector<Source>& sources = instruction.sources;
    Value holds = builder_.literal(1);
    if (instruction.opcode == kIfC || instruction.opcode == kBreakC) {
      const Value left = operands_.read(sources[0])[0];
      holds = compare(builder_, static_cast<Comparison>(instruction.control), left,
                      operands_.read(sources[1])[0]);
    } else if (!sources.empty() && sources.back().file != File::kLabel) {
      holds = operands_.read(sources.back())[0];
    }
    if (!instruction.predicate) return holds;
    return builder_.emit(Op::kMin, holds, operands_.read(*instruction.predicate)[0]);
  }

  void open(const Instruction& instruction) {
    if (blocks_.size() == kMaxNesting) {
      instruction.fail(
          fmt::format("conditions, loops and calls nest more than {} deep", kMaxNesting));
    }
    blocks_.push_back({&instruction});
  }

  Block& innermost(const Instruction& ending, Opcode start, Opcode other_start) {
    const Opcode found = blocks_.empty() ? kNop : blocks_.back().start->opcode;
    if (found != start && found != other_start) {
      ending.fail(fmt::format("it has no {} to match", info(start).name));
    }
    return blocks_.back();
  }

  void begin_loop(const Instruction& instruction) {
    open(instruction);
    const Source integers{{File::kInteger, instruction.sources.back().number}};
    const Vector control = operands_.read(integers);
    blocks_.back().outer_counter = operands_.loop_counter;
    if (instruction.opcode == kLoop) {
      operands_.loop_counter = kFirstLoopCounter + loops_.size();
      builder_.write(*operands_.loop_counter, control[1]);
    }
    loops_.push_back({integers, 0, {}});
    builder_.flow(Op::kLoop, control[0]);
    if (body_sizes_.empty()) return;
    const Value body = builder_.literal(static_cast<float>(body_sizes_[loops_begun_++]));
    builder_.write(kExecuted, builder_.emit(Op::kAdd, builder_.read(kExecuted), body));
    builder_.flow(Op::kBreak, has_overrun());
  }

  void end_loop(const Instruction& instruction) {
    const Opcode start = instruction.opcode == kEndLoop ? kLoop : kRep;
    const Block block = innermost(instruction, start, start);
    if (start == kLoop) {
      const Builder::Variable counter = kFirstLoopCounter + loops_.size() - 1;
      const Value step = operands_.read(loops_.back().turns)[2];
      builder_.write(counter, builder_.emit(Op::kAdd, builder_.read(counter), step));
    }
    builder_.flow(Op::kEndLoop);
    operands_.loop_counter = block.outer_counter;
    blocks_.pop_back();
    LoopCost cost = std::move(loops_.back());
    loops_.pop_back();
    loops_.back().inner.push_back(std::move(cost));
  }

  Value has_overrun() {
    const Value executed = builder_.read(kExecuted);
    return builder_.emit(Op::kLess, builder_.literal(kMaxExecuted), executed);
  }

  void call(const Instruction& instruction) {
    const uint32_t label = instruction.sources[0].number;
    const auto routine = labels_.find(label);
    if (routine == labels_.end()) instruction.fail(fmt::format("there is no label l{}", label));
    if (std::ranges::count(calls_, label) != 0)
      instruction.fail(fmt::format("l{} calls itself", label));
    const bool is_conditional = instruction.opcode == kCallNz || instruction.predicate;
    open(instruction);
    calls_.push_back(label);
    if (is_conditional) builder_.flow(Op::kIf, condition(instruction));
    lower_routine(routine->second);
    if (is_conditional) builder_.flow(Op::kEndIf);
    calls_.pop_back();
    blocks_.pop_back();
  }

  const std::vector<Instruction>& code_;
  Builder builder_;
  Operands operands_;
  TextureLowering textures_;
  std::map<uint32_t, size_t> labels_;
  std::vector<uint32_t> calls_;
  std::vector<Block> blocks_;
  std::vector<LoopCost> loops_{1};    // The shader, then the open loops.
  std::vector<uint64_t> body_sizes_;  // Of the loops, in the order in which they begin.
  size_t loops_begun_ = 0;
  size_t instructions_ = 0;
};

}  // namespace

Lowered lower(const Bytecode& code, const Variant& variant, const LoopCost* counted) {
  return Lowering(code, variant, counted).run();
}

}  // namespace ropsim::shader
