#include <algorithm>

#include "ropsim/raster/per_thread.h"
#include "ropsim/shader/bound_program.h"

// clang-format off
#include "ropsim/raster/wide_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/shader/simd_executor.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/shader/simd_math-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::shader::HWY_NAMESPACE {
namespace {

/// Each operation runs over so many lanes: enough to hide its dispatch, and few enough for the
/// slots to stay in the first cache.
constexpr size_t kStripLanes = 256;

struct alignas(64) Strip : std::array<float, kStripLanes> {};
struct alignas(64) Broadcast : std::array<float, kLanes> {};

/// The lanes that run have 1, and the others 0.
struct Block {
  Strip waiting;  ///< For the end of the block: the other branch, or all that entered a loop.
  uint32_t turns_left;
};

struct Workspace {
  std::vector<Broadcast> uniforms;
  std::vector<Strip> scratch;
  std::vector<float*> rows;
  std::array<Block, kMaxNesting> blocks;
  Strip running;
};

class Executor {
 public:
  Executor(const BoundProgram& bound, const Lanes& lanes, Workspace& space)
      : bound_(bound), program_(*bound.program), lanes_(lanes), space_(space) {
    const auto grow = [](auto& vector, size_t size) {
      if (vector.size() < size) vector.resize(size);
    };
    grow(space.uniforms, program_.first_input());
    grow(space.scratch, program_.slot_count - program_.first_scratch());
    grow(space.rows, program_.slot_count);
    rows_ = space.rows.data();
    first_input_ = program_.first_input();
    for (Slot slot = 0; slot < first_input_; ++slot) {
      rows_[slot] = space.uniforms[slot].data();
      store(splat(bound.uniforms[slot]), rows_[slot]);
    }
    for (Slot slot = program_.first_scratch(); slot < program_.slot_count; ++slot) {
      rows_[slot] = space.scratch[slot - program_.first_scratch()].data();
    }
  }

  void run_strip(size_t first) {
    first_ = first;
    count_ = std::min(kStripLanes, lanes_.count - first);
    for (size_t i = 0; i < program_.inputs.size(); ++i) {
      // No operation has an input as its result.
      rows_[first_input_ + i] = const_cast<float*>(lanes_.inputs[program_.inputs[i]]) + first;
    }
    const Operation* const operations = program_.operations.data();
    for (size_t at = 0, end = program_.operations.size(); at < end;) {
      const Operation& operation = operations[at];
      if (operation.op < Op::kIf) {
        compute(operation);
        ++at;
      } else {
        at = steer(operation) ? at + 1 : operation.detail + (operation.op == Op::kEndLoop ? 1 : 0);
      }
    }
  }

 private:
  /// Walks along a slot's row. A uniform has one vector, so its walk stands still.
  struct Cursor {
    const float* at;
    size_t step;

    HWY_INLINE Floats next() { return load(std::exchange(at, at + step)); }
  };

  HWY_INLINE Cursor cursor(Slot slot) const {
    return {rows_[slot], slot < first_input_ ? 0 : kLanes};
  }

  template <typename Formula, typename... Cursors>
  HWY_INLINE void fill_row(float* result, Formula formula, Cursors... cursors) const {
    HWY_UNROLL(2)
    for (float* const end = result + count_; result < end; result += kLanes) {
      store(formula(cursors.next()...), result);
    }
  }

  template <typename Formula>
  HWY_INLINE void unary(const Operation& operation, Formula formula) const {
    fill_row(rows_[operation.result], formula, cursor(operation.operands[0]));
  }
  template <typename Formula>
  HWY_INLINE void binary(const Operation& operation, Formula formula) const {
    const auto [a, b, unused] = operation.operands;
    fill_row(rows_[operation.result], formula, cursor(a), cursor(b));
  }
  template <typename Formula>
  HWY_INLINE void ternary(const Operation& operation, Formula formula) const {
    const auto [a, b, c] = operation.operands;
    fill_row(rows_[operation.result], formula, cursor(a), cursor(b), cursor(c));
  }

  HWY_INLINE void compute(const Operation& o) const {
    const auto same = [](Floats a) HWY_ATTR { return a; };
    const auto select = [](Floats a, Floats b, Floats c)
                            HWY_ATTR { return hn::IfThenElse(is_zero(a), c, b); };
    switch (o.op) {
      case Op::kCopy:
        return unary(o, same);
      case Op::kNegate:
        return unary(o, [](Floats a) HWY_ATTR { return hn::Neg(a); });
      case Op::kAbsolute:
        return unary(o, [](Floats a) HWY_ATTR { return hn::AndNot(splat(-0.0F), a); });
      case Op::kSaturate:
        return unary(o, [](Floats a) HWY_ATTR { return saturate(a); });
      case Op::kFloor:
        return unary(o, [](Floats a) HWY_ATTR { return hn::Floor(a) + splat(0.0F); });
      case Op::kSquareRoot:
        return unary(o, [](Floats a) HWY_ATTR { return hn::Sqrt(a); });
      case Op::kExp2:
        return unary(o, [](Floats a) HWY_ATTR { return exp2(a); });
      case Op::kLog2:
        return unary(o, [](Floats a) HWY_ATTR { return log2(a); });
      case Op::kSinTurns:
        return unary(o, [](Floats a) HWY_ATTR { return sin_turns(a); });
      case Op::kAdd:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return a + b; });
      case Op::kSubtract:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return a - b; });
      case Op::kMultiply:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return multiply(a, b); });
      case Op::kMultiplyAdd:
        return ternary(o, [](Floats a, Floats b, Floats c) HWY_ATTR { return multiply(a, b) + c; });
      case Op::kDivide:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return divide(a, b); });
      case Op::kMin:
        return binary(o, [](Floats a, Floats b) HWY_ATTR {
          return hn::IfThenElse(hn::Or(a < b, hn::IsNaN(b)), a, b);
        });
      case Op::kMax:
        return binary(o, [](Floats a, Floats b) HWY_ATTR {
          return hn::IfThenElse(hn::Or(a > b, hn::IsNaN(b)), a, b);
        });
      case Op::kLess:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return one_if(a < b); });
      case Op::kLessEqual:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return one_if(a <= b); });
      case Op::kEqual:
        return binary(o, [](Floats a, Floats b) HWY_ATTR { return one_if(a == b); });
      case Op::kSelect:
        return ternary(o, select);
      case Op::kDeltaX:
        return unary(o, [](Floats a) HWY_ATTR { return hn::DupOdd(a) - hn::DupEven(a); });
      case Op::kDeltaY:
        return unary(o, [](Floats a) HWY_ATTR {
          return hn::OddEven(hn::Broadcast<3>(a) - hn::Broadcast<1>(a),
                             hn::Broadcast<2>(a) - hn::Broadcast<0>(a));
        });
      case Op::kConstant:
        return read_constants(o);
      case Op::kSample:
        return sample(program_.samples[o.detail]);
      case Op::kOutput:
        return fill_row(lanes_.outputs[o.detail] + first_, same, cursor(o.operands[0]));
      default:
        if (depth_ == 0) return unary(o, same);
        return fill_row(rows_[o.result], select, Cursor{space_.running.data(), kLanes},
                        cursor(o.operands[0]), cursor(o.result));
    }
  }

  void read_constants(const Operation& operation) const {
    const std::vector<Float4>& file = bound_.constant_file;
    if (file.empty()) return fill(count_, rows_[operation.result], 0);
    const float* const channel = &file[0][operation.detail];
    const Floats size = splat(static_cast<float>(file.size()));
    unary(operation, [&](Floats number) HWY_ATTR {
      const FloatMask exists = hn::And(number >= splat(0.0F), number < size);
      const Ints index = hn::ShiftLeft<2>(hn::ConvertTo(kInt, hn::IfThenElseZero(exists, number)));
      return hn::IfThenElseZero(exists, hn::GatherIndex(kFloat, channel, index));
    });
  }

  void sample(const Sample& sample) const {
    bound_.sample(sample, rows_, count_, depth_ != 0 ? space_.running.data() : nullptr);
  }

  /// Sets the running and the waiting lanes from a formula of both. Returns whether any runs.
  template <typename Formula>
  HWY_INLINE bool update(Block& block, Formula formula) {
    Floats any = splat(0.0F);
    for (size_t i = 0; i < count_; i += kLanes) {
      Floats running = load(&space_.running[i]), waiting = load(&block.waiting[i]);
      formula(running, waiting);
      store(running, &space_.running[i]);
      store(waiting, &block.waiting[i]);
      any |= running;
    }
    return !hn::AllTrue(kFloat, is_zero(any));
  }

  Block& open_block() {
    if (depth_ == 0) {
      for (size_t i = 0; i < count_; i += kLanes) {
        store(one_if(hn::FirstN(kFloat, std::min(count_ - i, kLanes))), &space_.running[i]);
      }
    }
    return space_.blocks[depth_++];
  }

  /// Returns whether to go on with the next operation.
  bool steer(const Operation& operation) {
    Cursor operand = operation.operands[0] == kNoSlot ? Cursor{} : cursor(operation.operands[0]);
    switch (operation.op) {
      case Op::kIf:
        return update(open_block(), [&](Floats& running, Floats& waiting) HWY_ATTR {
          const FloatMask fails = is_zero(operand.next());
          waiting = hn::IfThenElseZero(fails, running);
          running = hn::IfThenZeroElse(fails, running);
        });
      case Op::kElse:
        return update(space_.blocks[depth_ - 1], [](Floats& running, Floats& waiting)
                                                     HWY_ATTR { std::swap(running, waiting); });
      case Op::kLoop: {
        Block& block = open_block();
        block.turns_left = loop_turns(*operand.at);
        const bool any =
            update(block, [](Floats& running, Floats& waiting) HWY_ATTR { waiting = running; });
        return any && block.turns_left != 0;
      }
      case Op::kBreak:
        return update(space_.blocks[depth_ - 1],
                      [&](Floats& running, Floats& /*waiting*/) HWY_ATTR {
                        running = hn::IfThenElseZero(is_zero(operand.next()), running);
                      });
      case Op::kEndLoop: {
        Block& block = space_.blocks[depth_ - 1];
        const bool any = update(block, [](Floats& /*running*/, Floats& /*waiting*/) HWY_ATTR {});
        if (any && block.turns_left-- > 1) return false;
        break;
      }
      default:
        break;
    }
    update(space_.blocks[--depth_],
           [](Floats& running, Floats& waiting) HWY_ATTR { running |= waiting; });
    return true;
  }

  const BoundProgram& bound_;
  const Program& program_;
  const Lanes& lanes_;
  Workspace& space_;
  float** rows_;
  Slot first_input_;
  size_t first_ = 0;
  size_t count_ = 0;
  size_t depth_ = 0;
};

void run_strips(const BoundProgram& bound, const Lanes& lanes) {
  Executor executor(bound, lanes, raster::per_thread<Workspace>());
  for (size_t first = 0; first < lanes.count; first += kStripLanes) executor.run_strip(first);
}

}  // namespace
}  // namespace ropsim::shader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::shader {

HWY_EXPORT(run_strips);

void run_simd(const BoundProgram& bound, const Lanes& lanes) {
  HWY_DYNAMIC_DISPATCH(run_strips)(bound, lanes);
}

}  // namespace ropsim::shader
#endif
