#pragma once

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <systemc>
#include <tlm>

#include "ropsim/tlm/beat_window.h"

namespace ropsim::sc {

/// Between stages. BEGIN_REQ, forward, says that the beats before `end` have left the sender.
/// END_REQ, backward, says that they have left the receiver's queue. A transaction carries many
/// beats, so their cycles are in the pipe's BeatWindow and the annotated delay is zero.
struct BeatTransaction {
  Seq end;
  Seq tested = 0;  ///< Forward: the sender's tests are done up to here, which may be past `end`.
};

struct BeatProtocol {
  using tlm_payload_type = BeatTransaction;
  using tlm_phase_type = tlm::tlm_phase;
};

/// A stage works out the cycles of as many beats as it can, whenever it learns something new. It
/// alone writes its own steps, once for each beat and in order. Of other steps it may read only its
/// source, before arrived(), and the next stage's entry, before released().
class Stage : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket_optional<Stage, 32, BeatProtocol> in{"in"};
  tlm_utils::simple_initiator_socket_optional<Stage, 32, BeatProtocol> out{"out"};

  /// What a stage shows to its neighbours.
  struct Ends {
    Step* entry = nullptr;  ///< A beat leaves the queue in front of the stage.
    Step* exit = nullptr;   ///< It is sure of its place in the next queue.
    uint32_t delay = 0;     ///< From `exit` to the next stage's entry, at the least.
  };
  /// What it sees of them.
  struct Neighbours {
    const Step* source = nullptr;
    uint32_t source_delay = 0;
    const Step* next_entry = nullptr;  ///< Null for the last stage.
  };

  const Ends& ends() const { return ends_; }
  const Neighbours& neighbours() const { return neighbours_; }

  /// Binds the sockets and the steps of two stages.
  void follow(Stage& before) {
    before.out.bind(in);
    before.neighbours_.next_entry = ends_.entry;
    neighbours_.source = before.ends_.exit;
    neighbours_.source_delay = before.ends_.delay;
  }

  /// Neighbours call back while it runs, so it repeats rather than recurses.
  void wake() {
    woken_ = true;
    if (running_) return;
    running_ = true;
    while (std::exchange(woken_, false)) advance();
    running_ = false;
  }

 protected:
  explicit Stage(const sc_core::sc_module_name& name) : sc_module(name) {
    in.register_nb_transport_fw(this, &Stage::receive);
    out.register_nb_transport_bw(this, &Stage::release);
  }

  virtual void advance() = 0;

  /// The beats before this have arrived.
  Seq arrived() const { return arrived_; }
  /// The live pixels of the beats before this are known.
  Seq tested() const { return tested_before_; }
  /// The beats before this have left the next stage's queue.
  Seq released() const { return released_; }

  void send_on(Seq end, Seq tested) {
    BeatTransaction transaction{end, tested};
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    out->nb_transport_fw(transaction, phase, no_delay_);
  }

  void send_back(Seq end) {
    BeatTransaction transaction{end};
    tlm::tlm_phase phase = tlm::END_REQ;
    in->nb_transport_bw(transaction, phase, no_delay_);
  }

  Ends ends_;
  Neighbours neighbours_;

 private:
  tlm::tlm_sync_enum receive(BeatTransaction& transaction, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& /*delay*/) {
    arrived_ = transaction.end;
    tested_before_ = transaction.tested;
    wake();
    return tlm::TLM_ACCEPTED;
  }

  tlm::tlm_sync_enum release(BeatTransaction& transaction, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& /*delay*/) {
    released_ = transaction.end;
    wake();
    return tlm::TLM_COMPLETED;
  }

  Seq arrived_ = kFirstSeq;
  Seq tested_before_ = kFirstSeq;
  Seq released_ = kFirstSeq;
  bool running_ = false;
  bool woken_ = false;
  sc_core::sc_time no_delay_;
};

}  // namespace ropsim::sc
