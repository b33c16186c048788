#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "ropsim/core/interpolator_timing.h"
#include "ropsim/core/tiling.h"
#include "ropsim/tlm/pipe.h"

namespace ropsim::sc {

/// Pulls quads from set-up primitives at its set rate, and sends each to the pipe that owns its
/// tile. It works in order, so a full queue in front of one pipe holds up them all.
class Interpolator final : public sc_core::sc_module {
 public:
  Interpolator(const sc_core::sc_module_name& name, const Config& config, std::deque<Pipe>& pipes);

  void wait_until(Cycle cycle) { timing_.wait_until(cycle); }
  void send_register_write();
  /// The quads that follow belong to `work`.
  void begin(Work& work) { work_ = &work; }
  void request_flush(Counters& counters);

  void take(QuadStream& quads) { stream_ = &quads; }
  /// Sends what the queues have room for. Returns whether the stream has ended.
  bool advance();

 private:
  /// The interpolator's end of one pipe.
  struct Outlet {
    Outlet(const char* name, Pipe& target);
    tlm::tlm_sync_enum release(QuadTransaction& transaction, tlm::tlm_phase& phase,
                               sc_core::sc_time& delay);

    tlm_utils::simple_initiator_socket<Outlet, 32, QuadProtocol> socket;
    Pipe& pipe;
    Seq written = kFirstSeq;
    Seq announced = kFirstSeq;
    Seq released = kFirstSeq;
    Work* work = nullptr;
    RegisterWrites writes;
  };

  bool send_batch();
  void send_run(Outlet& outlet, uint32_t pipe);
  bool announce();

  uint32_t queue_quads_;
  PipeMap pipe_map_;
  InterpolatorTiming timing_;
  std::vector<std::unique_ptr<Outlet>> outlets_;
  Work* work_ = nullptr;
  QuadStream* stream_ = nullptr;
  const QuadBatch* batch_ = nullptr;
  size_t next_ = 0;
  Outlet* full_outlet_ = nullptr;
};

}  // namespace ropsim::sc
