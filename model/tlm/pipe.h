#pragma once

#include "ropsim/tlm/alpha_test_stage.h"
#include "ropsim/tlm/blend_stage.h"
#include "ropsim/tlm/depth_stencil_stage.h"
#include "ropsim/tlm/plain_stage.h"

namespace ropsim::sc {

/// One pipe, from the alpha test on.
class Pipe final : public sc_core::sc_module {
 public:
  Pipe(const sc_core::sc_module_name& name, const Config& config);

  BeatWindow window;
  AlphaTestStage alpha_test;
  DepthStencilStage depth_stencil;
  BlendStage blend;

  /// The window starts small, which keeps work of one beat a quad in the host's cache.
  void make_room(size_t beats);

  /// Asks for a flush after the beats before `end`. The last of `writes` is the one to FLUSH.
  void request_flush(Seq end, const RegisterWrites& writes, Counters& counters) {
    flush_ = {end, writes, &counters};
  }

  /// Starts the flush that was asked for, if the pipe has drained.
  void continue_flush();
  /// The first cycle after the flush.
  Cycle flush_end() const;
  /// Every pipe has flushed by `cycle`.
  void restart(Cycle cycle);

 private:
  struct Flush {
    Seq end = 0;
    RegisterWrites writes;
    Counters* counters = nullptr;
    Cycle start = kUnknown;
  };

  void append(Stage& stage);
  void append_further(StagePlace place, const Config& config);

  std::vector<std::unique_ptr<PlainStage>> further_;
  Stage* last_ = nullptr;
  Flush flush_;
};

}  // namespace ropsim::sc
