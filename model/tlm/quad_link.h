#pragma once

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <systemc>
#include <tlm>

#include "ropsim/tlm/quad_window.h"

namespace ropsim::sc {

/// Between stages. BEGIN_REQ, forward, says that the quads before `end` have left the sender.
/// END_REQ, backward, says that they have left the receiver's queue. A transaction carries many
/// quads, so their cycles are in the pipe's QuadWindow and the annotated delay is zero.
struct QuadTransaction {
  Seq end;
  Seq tested = 0;  ///< Forward: the sender's tests are done up to here, which may be past `end`.
};

struct QuadProtocol {
  using tlm_payload_type = QuadTransaction;
  using tlm_phase_type = tlm::tlm_phase;
};

/// A stage works out the cycles of as many quads as it can, whenever it learns something new.
class Stage : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket_optional<Stage, 32, QuadProtocol> in{"in"};
  tlm_utils::simple_initiator_socket_optional<Stage, 32, QuadProtocol> out{"out"};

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

  /// The quads before this have arrived.
  Seq arrived() const { return arrived_; }
  /// The live pixels of the quads before this are known.
  Seq tested() const { return tested_before_; }
  /// The quads before this have left the next stage's queue.
  Seq released() const { return released_; }

  void send_on(Seq end, Seq tested) {
    QuadTransaction transaction{end, tested};
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    out->nb_transport_fw(transaction, phase, no_delay_);
  }

  void send_back(Seq end) {
    QuadTransaction transaction{end};
    tlm::tlm_phase phase = tlm::END_REQ;
    in->nb_transport_bw(transaction, phase, no_delay_);
  }

 private:
  tlm::tlm_sync_enum receive(QuadTransaction& transaction, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& /*delay*/) {
    arrived_ = transaction.end;
    tested_before_ = transaction.tested;
    wake();
    return tlm::TLM_ACCEPTED;
  }

  tlm::tlm_sync_enum release(QuadTransaction& transaction, tlm::tlm_phase& /*phase*/,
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
