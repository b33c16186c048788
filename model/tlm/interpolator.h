#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "ropsim/blocks/interpolator_timing.h"
#include "ropsim/blocks/tile_map.h"
#include "ropsim/tlm/pipe.h"

namespace ropsim {
class HierarchicalZ;
class QuadJoiner;
}  // namespace ropsim

namespace ropsim::sc {

/// Pulls quads from set-up primitives at its set rate, and sends each to the pipe that owns its
/// tile. It works in order, so a full queue in front of one pipe holds up them all.
class Interpolator final : public sc_core::sc_module {
 public:
  Interpolator(const sc_core::sc_module_name& name, const Config& config, std::deque<Pipe>& pipes);
  ~Interpolator() override;

  void wait_until(Cycle cycle) { timing_.wait_until(cycle); }
  void send_register_write();
  /// The quads that follow belong to `work`.
  void begin(Work& work, const WorkLabel& label);
  void begin(Work& work, bool in_query = false) { begin(work, WorkLabel{.in_query = in_query}); }
  void request_flush(Counters& counters);

  HierarchicalZ& hierarchical_z() { return *hierarchical_z_; }

  void take(QuadStream& quads) {
    stream_ = &quads;
    covered_quads_ = 0;
  }
  /// Sends what the queues have room for. Returns whether the stream has ended.
  bool advance();

 private:
  struct Outlet;

  bool send_batch();
  bool join_batch();
  void join_depths();
  void send_joined();
  Outlet* open_outlet(uint32_t pipe);
  void send_run(Outlet& outlet, uint32_t pipe);
  bool admit();
  void send_quad(Outlet& outlet);
  Cycle take_turn(const Outlet& outlet);
  bool announce();

  uint32_t queue_quads_;
  PipeFinder pipe_finder_;
  InterpolatorTiming timing_;
  std::unique_ptr<HierarchicalZ> hierarchical_z_;
  std::vector<std::unique_ptr<Outlet>> outlets_;
  Work* work_ = nullptr;
  QuadStream* stream_ = nullptr;
  const QuadBatch* batch_ = nullptr;
  size_t next_ = 0;
  bool is_admitted_ = false;    // The next quad is set up, and has passed hierarchical Z.
  uint64_t covered_quads_ = 0;  // Of the stream, that hierarchical Z has seen.
  Outlet* full_outlet_ = nullptr;

  std::unique_ptr<QuadJoiner> joiner_;
  // A joined quad takes its turn and its place in a queue with its first part.
  Outlet* joined_outlet_ = nullptr;
  Cycle joined_offer_ = 0;
};

}  // namespace ropsim::sc
