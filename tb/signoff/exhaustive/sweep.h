#pragma once

#include <verilated.h>

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ropsim::exhaustive {

/// A set of inputs, in parts that can run on any thread.
struct Sweep {
  std::string name;
  uint32_t parts;
  /// Returns how many results it compared. A difference is a SimulationError.
  std::function<uint64_t(uint32_t part)> run;
};

std::vector<Sweep> lane_sweeps();
std::vector<Sweep> conversion_sweeps();
std::vector<Sweep> alpha_test_sweeps();
std::vector<Sweep> sample_sweeps();

using Inputs = std::initializer_list<std::pair<std::string_view, uint64_t>>;

[[noreturn]] void report_difference(uint64_t rtl, uint64_t reference, Inputs inputs);

/// One Verilated design for each thread.
template <typename Model>
class Clocked {
 public:
  static Model& pins() { return instance().model_; }

  static void tick(int cycles = 1) {
    Model& model = pins();
    for (int edge = 0; edge < 2 * cycles; ++edge) {
      model.clk_i = edge % 2;
      model.eval();
    }
  }

 private:
  struct Context : VerilatedContext {
    Context() { threads(1); }
  };

  static Clocked& instance() {
    thread_local Clocked clocked;
    return clocked;
  }

  Context context_;
  Model model_{&context_};
};

}  // namespace ropsim::exhaustive
