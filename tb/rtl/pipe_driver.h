#pragma once

#include <deque>
#include <optional>

#include "ropsim/blocks/quad_joiner.h"
#include "ropsim/core/caps.h"
#include "ropsim/core/image.h"
#include "ropsim/core/quad.h"
#include "ropsim/core/registers.h"
#include "tb/rtl/disturbance.h"
#include "tb/rtl/pipe_model.h"

namespace ropsim::rtl {

struct ApbTransfer {
  uint16_t address = 0;
  bool is_write = false;
  uint32_t value = 0;
};

/// A quad or a register access, waiting for a pipe's input.
struct InputItem {
  InputItem(Cycle arrival, const ApbTransfer& transfer) : arrives(arrival), apb(transfer) {}
  InputItem(Cycle arrival, const QuadBatch& batch, size_t index);
  InputItem(Cycle arrival, const WholeQuad& joined, uint32_t quad_samples)
      : arrives(arrival), quad(joined), outputs(kMaxColorOutputs), samples(quad_samples) {}

  Cycle arrives = 0;
  std::optional<ApbTransfer> apb;
  WholeQuad quad;
  uint32_t outputs = 0;
  uint32_t samples = 0;
};

/// Feeds one pipe its quads and register accesses, in order. It follows what the registers should
/// hold and checks every answer. When disturbed, it leaves gaps, puts junk on the pins that mean
/// nothing, and adds register traffic, its own and other slaves', that must have no effect.
class PipeDriver {
 public:
  PipeDriver(const Pins& pins, const Caps& caps, uint64_t stall_seed);

  std::deque<InputItem>& queue() { return queue_; }
  bool is_idle() const { return queue_.empty() && !transfer_ && after_stray_write_.empty(); }
  /// Whether the pipe has been offered something that it has not taken.
  bool is_waiting() const { return offering_; }

  /// Sets the inputs for cycle `now`. Returns whether a quad is accepted in it.
  bool drive(Cycle now);
  /// Drops the queue and the signals, as in a reset.
  void reset();

  const RegisterFile& registers() const { return registers_; }
  uint32_t last_read() const { return last_read_; }

 private:
  void offer(const InputItem& item);
  void scramble_quad();
  void scramble_apb();
  void start(const ApbTransfer& transfer);
  void finish_transfer();
  static bool is_allowed(const ApbTransfer& transfer);
  ApbTransfer stray_transfer();
  std::optional<uint32_t> expected_read(uint32_t index) const;

  Pins pins_;
  Caps caps_;
  Disturbance gaps_;
  Disturbance strays_;
  std::deque<InputItem> queue_;
  RegisterFile registers_;
  bool offering_ = false;
  std::optional<ApbTransfer> transfer_;
  std::optional<uint32_t> expected_;
  bool transfer_is_queued_ = false;
  std::deque<ApbTransfer> after_stray_write_;
  uint32_t last_read_ = 0;
};

}  // namespace ropsim::rtl
