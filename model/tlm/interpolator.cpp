#include "ropsim/tlm/interpolator.h"

#include "ropsim/blocks/hierarchical_z.h"
#include "ropsim/tlm/spreader.h"

namespace ropsim::sc {

/// The interpolator's end of one pipe.
struct Interpolator::Outlet {
  Outlet(const char* name, Pipe& target, uint32_t queue_quads);
  tlm::tlm_sync_enum release(BeatTransaction& transaction, tlm::tlm_phase& phase,
                             sc_core::sc_time& delay);

  tlm_utils::simple_initiator_socket<Outlet, 32, BeatProtocol> socket;
  Pipe& pipe;
  Spreader spreader{pipe.window};
  Seq oldest;  ///< The first beat of the quad whose place in the queue the next one takes.
  Seq written = kFirstSeq;
  Seq announced = kFirstSeq;
  Seq released = kFirstSeq;
  Work* work = nullptr;
  RegisterWrites writes;

  bool is_full() const { return oldest >= released; }
  /// The beats of one more quad end at `end`.
  void add_quad(Seq end) {
    written = end;
    do {
      ++oldest;
    } while (pipe.window.beats[oldest].continues);
  }
};

Interpolator::Outlet::Outlet(const char* name, Pipe& target, uint32_t queue_quads)
    : socket(name), pipe(target), oldest(kFirstSeq - queue_quads) {
  socket.register_nb_transport_bw(this, &Outlet::release);
  socket.bind(pipe.alpha_test.in);
}

tlm::tlm_sync_enum Interpolator::Outlet::release(BeatTransaction& transaction,
                                                 tlm::tlm_phase& /*phase*/,
                                                 sc_core::sc_time& /*delay*/) {
  released = transaction.end;
  return tlm::TLM_COMPLETED;
}

Interpolator::Interpolator(const sc_core::sc_module_name& name, const Config& config,
                           std::deque<Pipe>& pipes)
    : sc_module(name),
      queue_quads_(config.interpolator.queue_quads),
      pipe_finder_(config),
      timing_(config.interpolator),
      hierarchical_z_(std::make_unique<HierarchicalZ>(config.hiz)),
      joiner_(std::make_unique<QuadJoiner>()) {
  for (Pipe& pipe : pipes)
    outlets_.push_back(
        std::make_unique<Outlet>(sc_core::sc_gen_unique_name("out"), pipe, queue_quads_));
}

Interpolator::~Interpolator() = default;

void Interpolator::begin(Work& work, const WorkLabel& label) {
  work_ = &work;
  joiner_->begin(work.state, work.part_pixels);
  hierarchical_z_->begin(work.state, label, work.counters);
}

void Interpolator::send_register_write() {
  if (joiner_->is_open()) {
    send_joined();
    announce();
  }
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
  if (full_outlet_ != nullptr && full_outlet_->is_full()) return false;
  full_outlet_ = nullptr;
  while (stream_ != nullptr) {
    if (batch_ == nullptr) {
      batch_ = stream_->next();
      next_ = 0;
      if (batch_ == nullptr) stream_ = nullptr;
    } else if (work_->joins() ? join_batch() : send_batch()) {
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
  while (next_ < batch_->size) {
    if (!admit()) {
      ++next_;
      continue;
    }
    const QuadHeader& header = batch_->headers[next_];
    const uint32_t pipe = pipe_finder_.owner(header.x, header.y);
    Outlet* const outlet = open_outlet(pipe);
    if (outlet == nullptr) return false;
    if (work_->spreads || work_->lanes != 1 || outlet->oldest + queue_quads_ != outlet->written) {
      send_quad(*outlet);
    } else {
      send_run(*outlet, pipe);
    }
  }
  return true;
}

/// Likewise for work whose parts are joined. Its last quad stays open, for parts that may follow.
bool Interpolator::join_batch() {
  const bool needs_only_depth =
      !work_->spreads && work_->lanes == 1 && !hierarchical_z_->is_active();
  for (; next_ < batch_->size; ++next_) {
    if (joiner_->ends_before(batch_->headers[next_])) send_joined();
    if (needs_only_depth && !joiner_->is_open() && !is_admitted_) join_depths();
    const QuadHeader& header = batch_->headers[next_];
    if (!admit()) continue;
    if (joiner_->is_open()) {
      ++work_->counters[Counter::kPartsJoined];
    } else {
      joined_outlet_ = open_outlet(pipe_finder_.owner(header.x, header.y));
      if (joined_outlet_ == nullptr) return false;
      joined_offer_ = take_turn(*joined_outlet_);
    }
    joiner_->add(*batch_, next_);
    is_admitted_ = false;
  }
  return true;
}

/// The quick way for quads that bring no colour, such as those of a shadow map. It leaves the last
/// quad of the batch, and any that finds its queue full.
void Interpolator::join_depths() {
  const QuadBatch& batch = *batch_;
  const uint32_t part_pixels = work_->part_pixels;
  for (size_t end = 0; batch.headers[next_].mask != 0; next_ = end) {
    QuadHeader quad = batch.headers[next_];
    Word depths = batch.depths[next_];
    for (end = next_ + 1; end < batch.size; ++end) {
      const QuadHeader& part = batch.headers[end];
      if (part.mask == 0 || !is_later_part(quad, part, part_pixels)) break;
      quad.mask |= part.mask;
      for (uint32_t pixel = 0; pixel < 4; ++pixel)
        depths[pixel] = (part.mask >> pixel & 1) != 0 ? batch.depths[end][pixel] : depths[pixel];
    }
    if (end == batch.size || batch.headers[end].mask == 0) return;
    Outlet* const outlet = open_outlet(pipe_finder_.owner(quad.x, quad.y));
    if (outlet == nullptr) return;
    timing_.set_up(quad.setups);
    BeatWindow& window = outlet->pipe.window;
    const Seq beat = outlet->written;
    window.offered[beat] = take_turn(*outlet);
    window.headers[beat] = quad;
    window.depths[beat] = depths;
    window.beats[beat] = {.left_out = static_cast<uint8_t>(~quad.mask & 15)};
    window.live[beat] = quad.mask;
    outlet->add_quad(beat + 1);
    work_->counters[Counter::kPartsJoined] += end - next_ - 1;
    covered_quads_ += end - next_;
  }
}

void Interpolator::send_joined() {
  Outlet& outlet = *joined_outlet_;
  outlet.add_quad(outlet.spreader.spread(*work_, joiner_->close(), outlet.written, joined_offer_));
}

/// Readies a pipe for a quad of the present work. Returns null if its queue is full.
inline Interpolator::Outlet* Interpolator::open_outlet(uint32_t pipe) {
  Outlet& outlet = *outlets_[pipe];
  if (outlet.is_full()) {
    full_outlet_ = &outlet;
    return nullptr;
  }
  if (std::exchange(outlet.work, work_) != work_) {
    outlet.pipe.window.spans.push_back({outlet.written, work_, std::exchange(outlet.writes, {})});
    outlet.spreader.restart();
  }
  return &outlet;
}

/// Sets up the next quad, once. Returns whether it goes to a pipe.
bool Interpolator::admit() {
  if (is_admitted_) return true;
  const QuadHeader& header = batch_->headers[next_];
  timing_.set_up(header.setups);
  const bool is_hidden =
      hierarchical_z_->is_active() && !hierarchical_z_->admit(*batch_, next_, timing_);
  if (is_hidden) {
    work_->end = std::max(work_->end, timing_.busy_until());
    QuadObserver* const observer = outlets_.front()->pipe.window.observer;
    if (observer != nullptr) observer->rejected(covered_quads_);
  }
  if (header.mask != 0) ++covered_quads_;
  return is_admitted_ = header.mask != 0 && !is_hidden;
}

void Interpolator::send_quad(Outlet& outlet) {
  const Cycle offered = take_turn(outlet);
  outlet.add_quad(outlet.spreader.spread(*work_, *batch_, next_++, outlet.written, offered));
  is_admitted_ = false;
}

/// Returns the cycle from which the next quad is at its pipe's input.
inline Cycle Interpolator::take_turn(const Outlet& outlet) {
  return timing_.send_quad(outlet.pipe.window.accept.cycles[outlet.oldest] + 1) + 1;
}

/// The quick way while every quad is one beat: sends the admitted quad, and those that follow for
/// as long as they go to the same pipe and it has room.
void Interpolator::send_run(Outlet& outlet, uint32_t pipe) {
  BeatWindow& window = outlet.pipe.window;
  const Seq first = outlet.written;
  const size_t most = std::min(
      {batch_->size - next_, outlet.released + queue_quads_ - first, window.live.run_from(first)});
  const QuadHeader* headers = &batch_->headers[next_];
  const uint64_t mask = window.offered.mask();
  const Cycle* accepts = window.accept.cycles.data();
  Cycle* offers = &window.offered[first];
  uint8_t* live = &window.live[first];
  QuadHeader* sent_headers = &window.headers[first];
  Word* sent_colors = &window.colors[first];
  Word* sent_depths = &window.depths[first];
  Beat* beats = &window.beats[first];
  const Word* colors = &batch_->colors[next_];
  const Word* depths = &batch_->depths[next_];
  const Seq first_ahead = first - queue_quads_;
  const bool tests_tiles = hierarchical_z_->is_active();
  InterpolatorTiming timing = timing_;
  size_t count = 0;
  for (QuadHeader header = headers[0];;) {
    // Before the queue has first been full, the cycle read here is 0, and no quad is that early.
    offers[count] = timing.send_quad(accepts[(first_ahead + count) & mask] + 1) + 1;
    live[count] = header.mask;
    // Runs are too short to pay for calls of memcpy.
    sent_headers[count] = header;
    sent_colors[count] = colors[count];
    sent_depths[count] = depths[count];
    beats[count] = {};
    if (++count == most) break;
    header = headers[count];
    if (header.mask == 0 || pipe_finder_.owner(header.x, header.y) != pipe) break;
    if (tests_tiles && !hierarchical_z_->admit_in_same_tile(*batch_, next_ + count)) break;
    timing.set_up(header.setups);
  }
  timing_ = timing;
  is_admitted_ = false;
  covered_quads_ += count - 1;
  next_ += count;
  outlet.oldest += count;
  outlet.written += count;
}

/// Tells the pipes of their new quads. Returns whether there were any.
bool Interpolator::announce() {
  bool any = false;
  for (const auto& outlet : outlets_) {
    if (outlet->announced == outlet->written) continue;
    BeatTransaction transaction{outlet->announced = outlet->written};
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time no_delay;
    outlet->socket->nb_transport_fw(transaction, phase, no_delay);
    any = true;
  }
  return any;
}

}  // namespace ropsim::sc
