#pragma once

#include <unistd.h>
#include <verilated.h>
#include <verilated_fst_c.h>

#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "ropsim/base/error.h"
#include "tb/rtl/pipe_model.h"

#if ROPSIM_RTL_COVERAGE
#include <verilated_cov.h>
#endif

namespace ropsim::rtl {

template <typename Model>
class VerilatedPipe final : public PipeModel {
 public:
  static std::unique_ptr<PipeModel> make(const PipeModelOptions& options) {
    return std::make_unique<VerilatedPipe>(options);
  }

  explicit VerilatedPipe(const PipeModelOptions& options) {
    constexpr int kRandomBits = 2;
    context_.threads(1);
    context_.randReset(options.power_up_seed != 0 ? kRandomBits : 0);
    context_.randSeed(static_cast<int>(options.power_up_seed % INT32_MAX) + 1);
    context_.traceEverOn(!options.wave.empty());
    Verilated::threadContextp(&context_);
    model_ = std::make_unique<Model>(&context_);
    if (options.wave.empty()) return;
#if ROPSIM_RTL_WAVES
    wave_ = std::make_unique<VerilatedFstC>();
    model_->trace(wave_.get(), INT32_MAX);
    wave_->open(options.wave.c_str());
    if (!wave_->isOpen()) throw InputError("cannot write " + options.wave.string());
#else
    throw InputError("this ropsim was built with ROPSIM_RTL_WAVES off");
#endif
  }

  ~VerilatedPipe() override {
    Verilated::threadContextp(&context_);
#if ROPSIM_RTL_COVERAGE
    save_coverage();
#endif
  }

  Pins pins() override {
    Model& m = *model_;
    // clang-format off
    return {m.rst_ni, m.straps_i, m.back_end_straps_i, m.busy_o,
            {m.quad_valid_i, m.quad_ready_o, m.quad_x_i, m.quad_y_i, m.quad_mask_i,
             m.quad_back_face_i, std::as_writable_bytes(std::span(&m.quad_coverage_i, 1)),
             m.quad_color_i.m_storage, m.quad_z_i.m_storage},
            {m.psel_i, m.penable_i, m.pwrite_i, m.paddr_i, m.pwdata_i, m.pready_o, m.prdata_o,
             m.pslverr_o},
            {m.awvalid_o, m.awready_i, m.awid_o, m.awaddr_o, m.awlen_o, m.awsize_o, m.awburst_o,
             m.awprot_o},
            {m.arvalid_o, m.arready_i, m.arid_o, m.araddr_o, m.arlen_o, m.arsize_o, m.arburst_o,
             m.arprot_o},
            {m.wvalid_o, m.wready_i, m.wdata_o.data(), &m.wstrb_o, m.wlast_o},
            {m.bvalid_i, m.bready_o, m.bid_i, m.bresp_i},
            {m.rvalid_i, m.rready_o, m.rid_i, m.rdata_i.data(), m.rresp_i, m.rlast_i},
            {m.trace_depth_valid_o, m.trace_depth_data_o.data(), m.trace_depth_strobes_o},
            {m.trace_retire_o, m.trace_color_data_o.data(), m.trace_color_strobes_o},
            m.trace_quad_o, m.trace_beat_o, m.counters_o.m_storage};
    // clang-format on
  }

  /// In a wave, a cycle is two time units, and ends with its rising edge.
  void clock(Cycle cycle, bool record_wave) override {
    Verilated::threadContextp(&context_);
#if ROPSIM_RTL_COVERAGE
    forget_power_up();
#endif
    for (const uint8_t level : {0, 1}) {
      model_->clk_i = level;
      model_->eval();
      if (record_wave && wave_) wave_->dump(2 * cycle + level);
    }
  }

 private:
#if ROPSIM_RTL_COVERAGE
  /// Random power-up values, and the reset that clears them, would pass for toggles. Some lines
  /// count only then, so each point keeps one count, which is enough for a line but not for a
  /// toggle.
  void forget_power_up() {
    if (model_->rst_ni == 0 || !at_power_up_.empty()) return;
    for (auto& count : model_->rootp->vlSymsp->__Vcoverage) {
      at_power_up_.push_back(count != 0 ? 1 : 0);
      count = 0;
    }
  }

  /// A process keeps one file, and rewrites it only when it has more to say, as that is slow.
  /// Verilator adds up the points of generate loops, so a point that counted twice is saved as a
  /// number that single counts cannot add up to.
  void save_coverage() {
    constexpr uint32_t kTwiceOrMore = 1U << 16;
    const char* folder = std::getenv("ROPSIM_COVERAGE_DIR");
    if (folder == nullptr) return;
    auto& counts = model_->rootp->vlSymsp->__Vcoverage;
    static std::vector<uint32_t> best(std::size(counts));
    at_power_up_.resize(best.size());
    bool has_news = false;
    for (size_t i = 0; i < best.size(); ++i) {
      const uint32_t count = counts[i] >= 2 ? kTwiceOrMore : counts[i] | at_power_up_[i];
      has_news |= count > best[i];
      counts[i] = best[i] = std::max(best[i], count);
    }
    const std::string name = model_->modelName() + ("." + std::to_string(getpid()) + ".dat");
    if (has_news) context_.coveragep()->write((std::filesystem::path(folder) / name).c_str());
  }

  std::vector<uint32_t> at_power_up_;
#endif

  VerilatedContext context_;
  std::unique_ptr<Model> model_;
  std::unique_ptr<VerilatedFstC> wave_;
};

}  // namespace ropsim::rtl
