#include "ropsim/tlm/cached_stage.h"

#include <cstring>

namespace ropsim::sc {
namespace {

uint32_t between(Cycle from, Cycle to) { return static_cast<uint32_t>(to - from); }

}  // namespace

CachedStage::CachedStage(const sc_core::sc_module_name& name, const Config& config,
                         BeatWindow& window, const Wiring& wiring)
    : Stage(name),
      config_(config),
      window_(window),
      wiring_(wiring),
      lines_(wiring.cache),
      misses_(wiring.cache.outstanding_misses),
      tags_(lines_, wiring.cache.line_bytes, window.size),
      word_writes_(size_t{wiring.cache.kib} * 1024 / kWordBytes),
      always_colliding_(config.hazard == HazardRule::kWord ? 0xFFFF : 0) {
  ends_ = {&wiring.lookup, &wiring.issue, issue_to_finish() + 1};
  neighbours_ = {&wiring.source, wiring.source_delay, wiring.next_lookup};
}

void CachedStage::begin_flush(Cycle start, Counters& counters) {
  flush_counters_ = &counters;
  flush_slot_ = 0;
  flush_cycle_ = start;
  wake();
}

Cycle CachedStage::flushed_from() const {
  return flush_slot_ == lines_.size() ? std::max(flush_cycle_, misses_.idle_from()) : kUnknown;
}

void CachedStage::restart() {
  flush_counters_ = nullptr;
  used_by_ = nullptr;
  ready_misses_ = claimed_misses_ = misses_.pushed();
  tags_.number_misses_from(misses_.pushed());
  match_cursor_.rewind();
  lookup_cursor_.rewind();
  execute_cursor_.rewind();
  issue_cursor_.rewind();
}

void CachedStage::advance() {
  misses_.forget_news();
  if (flush_counters_ != nullptr) return walk_flush();
  const Seq first_looked_up = looked_up_;
  const Seq first_issued = issued_;
  for (Seq before = 0; before != issued_;) {
    before = issued_;
    look_up();
    issue();
    if (looked_up_ == arrived()) break;
  }
  if (issued_ != first_issued && neighbours_.next_entry != nullptr) send_on(issued_, executed_);
  if (looked_up_ != first_looked_up) send_back(looked_up_);
}

const CachedStage::Uses& CachedStage::find_uses(const Work& work) {
  used_by_ = &work;
  // A resolve that waits for a word, whatever its pixels, must tell its reads from its writes.
  is_full_rate_ = !work.state.is_resolve() || config_.hazard == HazardRule::kPixel;
  for (uint32_t targets = work.targets; targets != 0; targets &= targets - 1) {
    const uint32_t target = std::countr_zero(targets);
    const SurfaceUse& use = uses_[target] =
        target == 0 ? use_of(work.state) : use_of(work.state.for_target(target));
    is_full_rate_ &= use.cycles_per_quad == 1 && use.cycles_per_idle_quad == 1;
  }
  return uses_;
}

void CachedStage::match_tags() {
  while (tags_.matched() < tested()) {
    const Seq first = tags_.matched();
    Seq end = tested();
    Work& work = *match_cursor_.find(first, end).work;
    const QuadRun run = window_.run(first, end - first);
    const Beat* const beats = work.spreads ? &window_.beats[first] : nullptr;
    const uint32_t hits = work.targets != 1 ? tags_.match_beats(uses_for(work), run, beats)
                                            : tags_.match(uses_for(work)[0], run, beats);
    work.counters[wiring_.counted.hits] += hits;
    traffic_.hits += hits;
  }
}

void CachedStage::look_up() {
  const Seq queue_beats = wiring_.cache.queue_quads;
  const Seq limit = std::min(arrived(), issued_ + queue_beats * window_.most_lanes);
  if (tags_.matched() < limit) match_tags();
  while (looked_up_ < limit && (!tags_.accesses()[looked_up_].missed || can_raise_miss())) {
    Seq end = limit;
    Work& work = *lookup_cursor_.find(looked_up_, end).work;
    end = std::min(end, issued_ + queue_beats * work.lanes);
    if (end <= looked_up_) break;
    look_up_span(work, end);
  }
}

/// Whether it is known yet when the next miss has an entry, and when its victim is free.
bool CachedStage::can_raise_miss() const {
  return tags_.replacement(misses_.pushed()).victim.last_use < issued_ &&
         misses_.room_from() != kUnknown;
}

/// Looks up the next beat, and the hits that follow it.
void CachedStage::look_up_span(Work& work, Seq end) {
  const bool missed = tags_.accesses()[looked_up_].missed;
  end = std::min(end, tags_.quad_of(misses_.pushed() + (missed ? 1 : 0)));
  const uint64_t mask = tags_.accesses().mask();
  const Cycle* sent = neighbours_.source->cycles.data();
  const Cycle* issues = wiring_.issue.cycles.data();
  Cycle* lookups = wiring_.lookup.cycles.data();
  const uint32_t delay = neighbours_.source_delay;
  const Beat* beats = window_.beats.data();
  const uint32_t queue_beats = wiring_.cache.queue_quads * work.lanes;
  Seq beat = std::exchange(looked_up_, end);
  Cycle cycle = lookups[(beat - 1) & mask], sum = 0;
  const auto look_up_one = [&](auto wait_for_miss) {
    const Cycle turn =
        std::max(sent[beat & mask] + delay, cycle + (beats[beat & mask].shares_clock ? 0 : 1));
    const Cycle room_from = issues[(beat - queue_beats) & mask] + 1;
    const Cycle unblocked = wait_for_miss(turn, room_from);
    cycle = std::max(unblocked, room_from);
    if (cycle != turn) [[unlikely]] {
      wiring_.lookup.waits[beat] = {
          .quad = beat, .miss = between(turn, unblocked), .for_room = between(unblocked, cycle)};
    }
    sum += lookups[beat++ & mask] = cycle;
  };
  if (missed)
    look_up_one(
        [&](Cycle turn, Cycle room_from) { return raise_miss(work, beat, turn, room_from); });
  while (beat < end) look_up_one([](Cycle turn, Cycle /*room_from*/) { return turn; });
  wiring_.lookup.sum += sum;
}

/// Returns the first cycle with a free miss entry and no beat using the victim.
Cycle CachedStage::raise_miss(Work& work, Seq beat, Cycle turn, Cycle room_from) {
  const SurfaceUse& use = uses_for(work)[window_.beats[beat].target];
  const Replacement& replacement = tags_.replacement(misses_.pushed());
  const Seq last_use = replacement.victim.last_use;
  Cycle unblocked = std::max(turn, misses_.room_from());
  // A use before that is long over, and has left the window.
  if (last_use + (wiring_.cache.queue_quads + BeatWindow::kHistory) * window_.most_lanes > beat) {
    unblocked = std::max(unblocked, wiring_.issue.cycles[last_use] + issue_to_finish() + 1);
  }
  const bool dirty = lines_.take_dirty_flag(replacement.slot);
  misses_.push({replacement.slot, dirty, use.reads, replacement.victim.address,
                replacement.line_address, std::max(unblocked, room_from), &work.counters});
  ++traffic_.misses;
  traffic_.fills += use.reads ? 1 : 0;
  traffic_.write_backs += dirty ? 1 : 0;
  ++work.counters[wiring_.counted.misses];
  if (use.reads) work.counters[wiring_.counted.read_bytes] += line_bytes();
  if (dirty) work.counters[wiring_.counted.write_bytes] += line_bytes();
  return unblocked;
}

/// The arithmetic needs only the data, so it runs ahead of the issue, in longer runs.
void CachedStage::execute_ready() {
  while (ready_misses_ != misses_.pushed() && misses_[ready_misses_].ready != kUnknown)
    ++ready_misses_;
  const Seq limit = std::min(looked_up_, tags_.quad_of(ready_misses_));
  const size_t longest = window_.observer != nullptr ? 1 : kLongestRun;
  std::array<uint8_t*, kLongestRun> stored;
  std::array<uint64_t, kLongestRun> strobes;
  while (executed_ < limit) {
    Seq end = std::min(limit, executed_ + longest);
    Work& work = *execute_cursor_.find(executed_, end).work;
    const SurfaceUse& use = uses_for(work)[0];
    const bool writes = work.targets != 1 || use.writes;
    // Unlike the tests, a blender that writes nothing has nothing to count.
    if (!writes && neighbours_.next_entry == nullptr && window_.observer == nullptr) {
      executed_ = end;
      continue;
    }
    QuadRun run = window_.run(executed_, end - executed_);
    const CacheAccess* accesses = &tags_.accesses()[executed_];
    uint8_t* const data = lines_.data(0);
    const size_t size = run.size;
    for (size_t i = 0; i < size; ++i)
      stored[i] = data + size_t{accesses[i].word} * kWordBytes + accesses[i].start;
    run.stored = stored.data();
    execute(work, run, strobes.data());
    for (size_t i = 0; writes && i < size; ++i) {
      if (strobes[i] != 0) lines_.mark_written(accesses[i].word, accesses[i].in_word(strobes[i]));
    }
    if (window_.observer != nullptr) {
      WordWrite& write = write_in(window_.records[executed_]);
      write.strobes = accesses[0].in_word(strobes[0]);
      std::memcpy(write.data.data(), lines_.data(accesses[0].word * kWordBytes), kWordBytes);
    }
    executed_ += run.size;
  }
}

void CachedStage::issue() {
  Seq limit = looked_up_;
  if (neighbours_.next_entry != nullptr)
    limit = std::min(limit, released() + Seq{config_.stage_queue_quads} * window_.most_lanes);
  if (executed_ < limit) execute_ready();
  limit = std::min(limit, executed_);
  while (issued_ < limit) {
    Seq end = limit;
    Span& span = issue_cursor_.find(issued_, end);
    const Work& work = *span.work;
    if (neighbours_.next_entry != nullptr)
      end = std::min(end, released() + Seq{config_.stage_queue_quads} * work.lanes);
    if (end <= issued_) break;
    const Uses& uses = uses_for(work);
    const bool writes = uses[std::bit_width(work.targets | 1) - 1].writes;
    const bool reads = work.targets != 1 || uses[0].reads;
    for (Seq beat = issued_; beat < end;) {
      if (is_full_rate_ && rested_from_ == 0 && !tags_.accesses()[beat].missed) {
        beat = writes ? issue_in_turn<true>(beat, end, work.lanes, reads)
                      : issue_in_turn<false>(beat, end, work.lanes, reads);
      }
      if (beat < end) issue_one(uses, work.lanes, beat++);
    }
    on_issue(span, std::exchange(issued_, end), end);
  }
}

/// The last stage always has room: its own lookups of long ago stand in for the next stage's.
const Ring<Cycle>& CachedStage::next_lookups() const {
  return (neighbours_.next_entry != nullptr ? *neighbours_.next_entry : wiring_.lookup).cycles;
}

/// The quick way for beats that wait for nothing but room. Returns the first that may have to.
template <bool kWrites>
Seq CachedStage::issue_in_turn(Seq beat, Seq end, uint32_t lanes, bool reads) {
  const uint64_t mask = tags_.accesses().mask();
  const Cycle* lookups = wiring_.lookup.cycles.data();
  Cycle* issues = wiring_.issue.cycles.data();
  const Cycle* leaves_next_queue = next_lookups().data();
  const uint32_t next_queue_beats = config_.stage_queue_quads * lanes;
  const CacheAccess* accesses = tags_.accesses().data();
  const Beat* roles = window_.beats.data();
  WordWrites* word_writes = word_writes_.data();
  const uint16_t always_colliding = always_colliding_, read_bytes = reads ? 0xFFFF : 0;
  const uint32_t settle_cycles = issue_to_finish() + 1;
  Cycle sum = 0;
  for (Cycle cycle = issues[(beat - 1) & mask]; beat < end; ++beat) {
    const CacheAccess access = accesses[beat & mask];
    WordWrites& writes = word_writes[access.word];
    const Cycle turn =
        std::max(lookups[beat & mask] + 1, cycle + (roles[beat & mask].shares_clock ? 0 : 1));
    if (access.missed || writes.may_collide(access.bytes & read_bytes, turn)) break;
    cycle = std::max(turn, leaves_next_queue[(beat - next_queue_beats) & mask] + 1);
    if (cycle != turn) [[unlikely]]
      wiring_.issue.waits[beat] = {.quad = beat, .for_room = between(turn, cycle)};
    if (kWrites && access.bytes != 0)
      writes.add(access.bytes | always_colliding, cycle, settle_cycles);
    sum += issues[beat & mask] = cycle;
  }
  wiring_.issue.sum += sum;
  return beat;
}

void CachedStage::issue_one(const Uses& uses, uint32_t lanes, Seq beat) {
  const Beat role = window_.beats[beat];
  const SurfaceUse& use = uses[role.target];
  const Cycle turn = std::max(wiring_.lookup.cycles[beat] + 1,
                              wiring_.issue.cycles[beat - 1] + (role.shares_clock ? 0 : 1));
  const Cycle room_from = next_lookups()[beat - Seq{config_.stage_queue_quads} * lanes] + 1;
  const CacheAccess& access = tags_.accesses()[beat];
  const Cycle rested = role.shares_clock ? turn : std::max(turn, rested_from_);
  Miss* miss = access.missed ? &misses_[claimed_misses_++] : nullptr;
  const Cycle has_line = miss != nullptr ? std::max(rested, miss->ready) : rested;
  // A miss with nothing to fetch waits only for memory to take its victim.
  const bool can_be_on_time = miss != nullptr && (miss->fills || !miss->writes_back);
  const Cycle late_from =
      can_be_on_time ? std::clamp(miss->raised + miss_latency_ + 1, rested, has_line) : rested;
  WordWrites& writes = word_writes_[access.word];
  const bool may_collide = use.reads && writes.may_collide(access.bytes, has_line);
  const Cycle is_safe = may_collide ? hazard_clears(beat, has_line) : has_line;
  const Cycle cycle = std::max(is_safe, room_from);
  wiring_.issue.waits[beat] = {beat,
                               between(turn, rested),
                               0,
                               between(rested, late_from),
                               between(late_from, has_line),
                               between(has_line, is_safe),
                               between(is_safe, cycle)};
  wiring_.issue.sum += wiring_.issue.cycles[beat] = cycle;
  if (miss != nullptr) {
    miss->claimed = cycle;
    traffic_.miss_wait += cycle - miss->raised;
  }
  if (use.writes && access.bytes != 0)
    writes.add(access.bytes | always_colliding_, cycle, issue_to_finish() + 1);
  const uint32_t cycles = access.bytes != 0 ? use.cycles_per_quad : use.cycles_per_idle_quad;
  if (!role.shares_clock) rested_from_ = 0;
  if (cycles > 1) rested_from_ = std::max(rested_from_, cycle + cycles);
}

/// The first cycle, from `cycle` on, in which no earlier write to the beat's pixels is in flight.
Cycle CachedStage::hazard_clears(Seq beat, Cycle cycle) const {
  const CacheAccess& access = tags_.accesses()[beat];
  if (config_.hazard == HazardRule::kWord) return word_writes_[access.word].settled_from;
  for (Seq earlier = beat - 1; earlier >= kFirstSeq; --earlier) {
    const Cycle settled = wiring_.issue.cycles[earlier] + issue_to_finish() + 1;
    if (settled <= cycle) break;
    const CacheAccess& other = tags_.accesses()[earlier];
    if (tags_.draw_writes(earlier) && other.word == access.word &&
        (other.bytes & access.bytes) != 0)
      return settled;
  }
  return cycle;
}

void CachedStage::walk_flush() {
  for (; claimed_misses_ != misses_.pushed() && misses_[claimed_misses_].ready != kUnknown;
       ++claimed_misses_) {
    misses_[claimed_misses_].claimed = misses_[claimed_misses_].ready;
  }
  for (; flush_slot_ < lines_.size(); ++flush_slot_, ++flush_cycle_) {
    CacheLines::Line& line = lines_[flush_slot_];
    if (lines_.is_dirty(flush_slot_)) {
      if (misses_.room_from() == kUnknown) return;
      lines_.take_dirty_flag(flush_slot_);
      flush_cycle_ = std::max(flush_cycle_, misses_.room_from());
      misses_.push({flush_slot_, true, false, line.address, 0, flush_cycle_, flush_counters_});
      ++traffic_.write_backs;
      (*flush_counters_)[wiring_.counted.write_bytes] += line_bytes();
    }
    line = {};
  }
}

}  // namespace ropsim::sc
