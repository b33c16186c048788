#pragma once

#include <verilated.h>
#include <verilated_fst_c.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "tb/own/blender/blender.h"
#include "tb/own/blender/optional_ports.h"

namespace ropsim::custom {

/// Drives whichever of the optional ports the Verilated class has.
template <typename Model>
class VerilatedBlender final : public Blender {
 public:
  static constexpr Ports ports() {
    return {.ready = HasReadyIn<Model>,
            .format = HasFormat<Model>,
            .blend_op = HasBlendOp<Model>,
            .blend_factor = HasBlendFactor<Model>,
            .separate_alpha = HasSeparateAlpha<Model>,
            .srgb_write = HasSrgbWrite<Model>,
            .dither = HasDither<Model>,
            .source_bytes = sizeof(Model::source_i),
            .pixel_bytes = std::min(sizeof(Model::dest_i), sizeof(Model::result_o)),
            .second_source_bytes = second_source_bytes()};
  }

  static std::unique_ptr<Blender> make(uint64_t power_up_seed, const std::filesystem::path& wave) {
    return std::make_unique<VerilatedBlender>(power_up_seed, wave);
  }

  VerilatedBlender(uint64_t power_up_seed, const std::filesystem::path& wave)
      : context_(power_up_seed, !wave.empty()) {
    if (wave.empty()) return;
    model_.trace(&wave_, INT32_MAX);
    wave_.open(wave.c_str());
    if (!wave_.isOpen()) throw InputError("cannot write " + wave.string());
  }

  BlenderOutputs clock(const BlenderInputs& inputs, Cycle cycle, bool record_wave) override {
    Model& m = model_;
    m.rst_ni = !inputs.reset;
    m.valid_i = inputs.valid;
    if constexpr (ports().ready) m.ready_i = inputs.ready;
    drive(m, inputs.beat);
    set_clock(0, cycle, record_wave);
    BlenderOutputs outputs{true, m.valid_o != 0, m.result_o};
    if constexpr (HasReadyOut<Model>) outputs.ready = m.ready_o != 0;
    set_clock(1, cycle, record_wave);
    return outputs;
  }

 private:
  struct Context : VerilatedContext {
    Context(uint64_t seed, bool traces) {
      threads(1);
      randReset(seed == 0 ? 0 : 2);
      randSeed(static_cast<int>(seed % INT32_MAX) + 1);
      traceEverOn(traces);
      Verilated::threadContextp(this);
    }
  };

  static constexpr uint32_t second_source_bytes() {
    if constexpr (HasSecondSource<Model>) return sizeof(Model::second_source_i);
    return 0;
  }

  void set_clock(uint8_t level, Cycle cycle, bool record_wave) {
    model_.clk_i = level;
    model_.eval();
    if (record_wave && wave_.isOpen()) wave_.dump(2 * cycle + level);
  }

  static void drive(Model& m, const Beat& beat) {
    m.source_i = beat.source;
    m.dest_i = beat.destination;
    m.blend_enable_i = beat.blend;
    m.src_blend_i = beat.rgb.source;
    m.dest_blend_i = beat.rgb.destination;
    if constexpr (HasSecondSource<Model>) m.second_source_i = beat.second_source;
    if constexpr (ports().format) m.format_i = beat.d3d_format;
    if constexpr (ports().blend_op) m.blend_op_i = beat.rgb.op;
    if constexpr (ports().blend_factor) m.blend_factor_i = beat.blend_factor;
    if constexpr (ports().srgb_write) m.srgb_write_i = beat.srgb_write;
    if constexpr (ports().separate_alpha) {
      m.separate_alpha_i = beat.separate_alpha;
      m.src_blend_alpha_i = beat.alpha.source;
      m.dest_blend_alpha_i = beat.alpha.destination;
      if constexpr (ports().blend_op) m.blend_op_alpha_i = beat.alpha.op;
    }
    if constexpr (ports().dither) {
      m.dither_i = beat.dither;
      m.x_i = beat.position % 4;
      m.y_i = beat.position / 4;
    }
  }

  Context context_;
  Model model_{&context_};
  VerilatedFstC wave_;
};

}  // namespace ropsim::custom
