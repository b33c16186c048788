#include "ropsim/tlm/interpolator.h"

namespace ropsim::sc {

Interpolator::Outlet::Outlet(const char* name, Pipe& target) : socket(name), pipe(target) {
  socket.register_nb_transport_bw(this, &Outlet::release);
  socket.bind(pipe.alpha_test.in);
}

tlm::tlm_sync_enum Interpolator::Outlet::release(QuadTransaction& transaction,
                                                 tlm::tlm_phase& /*phase*/,
                                                 sc_core::sc_time& /*delay*/) {
  released = transaction.end;
  return tlm::TLM_COMPLETED;
}

Interpolator::Interpolator(const sc_core::sc_module_name& name, const Config& config,
                           sc_core::sc_vector<Pipe>& pipes)
    : sc_module(name),
      queue_quads_(config.interpolator.queue_quads),
      pipe_map_(config.pipes, config.tile_pixels),
      timing_(config.interpolator) {
  for (Pipe& pipe : pipes)
    outlets_.push_back(std::make_unique<Outlet>(sc_core::sc_gen_unique_name("out"), pipe));
}

void Interpolator::send_register_write() {
  const Cycle arrival = timing_.send_register_write() + 1;
  for (const auto& outlet : outlets_) outlet->writes.add(arrival);
}

void Interpolator::request_flush(Counters& counters) {
  work_ = nullptr;
  for (const auto& outlet : outlets_) {
    outlet->pipe.request_flush(outlet->written, std::exchange(outlet->writes, {}), counters);
    outlet->work = nullptr;
  }
}

bool Interpolator::advance() {
  if (full_outlet_ != nullptr && full_outlet_->written == full_outlet_->released + queue_quads_)
    return false;
  full_outlet_ = nullptr;
  while (stream_ != nullptr) {
    if (batch_ == nullptr) {
      batch_ = stream_->next();
      next_ = 0;
      if (batch_ == nullptr) stream_ = nullptr;
    } else if (send_batch()) {
      batch_ = nullptr;
    } else if (!announce()) {
      return false;
    }
  }
  announce();
  full_outlet_ = nullptr;
  return true;
}

/// Returns false if it stopped at a queue that is full, as far as is known.
bool Interpolator::send_batch() {
  const QuadBatch& batch = *batch_;
  InterpolatorTiming timing = timing_;
  size_t i = next_;
  for (; i < batch.size; ++i) {
    const QuadHeader header = batch.headers[i];
    Outlet& outlet = *outlets_[pipe_map_.owner(header.x, header.y)];
    const Seq quad = outlet.written;
    if (header.mask != 0 && quad == outlet.released + queue_quads_) {
      full_outlet_ = &outlet;
      break;
    }
    timing.set_up(header.setups);
    if (header.mask == 0) continue;
    QuadWindow& window = outlet.pipe.window;
    if (outlet.work != work_) {
      outlet.work = work_;
      window.spans.push_back({quad, work_, std::exchange(outlet.writes, {})});
    }
    const bool has_predecessor = quad >= kFirstSeq + queue_quads_;
    const Cycle room_from = has_predecessor ? window.accept.cycles[quad - queue_quads_] + 1 : 0;
    window.offered[quad] = timing.send_quad(room_from) + 1;
    window.headers[quad] = header;
    window.colors[quad] = batch.colors[i];
    window.depths[quad] = batch.depths[i];
    window.live[quad] = header.mask;
    outlet.written = quad + 1;
  }
  timing_ = timing;
  next_ = i;
  return i == batch.size;
}

/// Tells the pipes of their new quads. Returns whether there were any.
bool Interpolator::announce() {
  bool any = false;
  for (const auto& outlet : outlets_) {
    if (outlet->announced == outlet->written) continue;
    QuadTransaction transaction{outlet->announced = outlet->written};
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time no_delay;
    outlet->socket->nb_transport_fw(transaction, phase, no_delay);
    any = true;
  }
  return any;
}

}  // namespace ropsim::sc
