#include "ropsim/tlm/cached_stage.h"

#include <cstring>

namespace ropsim::sc {
namespace {

/// For each size of pixel and each mask: the bytes of those pixels, from the quad's first.
constexpr auto kBytesOfPixels = [] {
  std::array<std::array<uint64_t, 16>, kWordBytes + 1> table{};
  for (size_t size = 1; size <= kWordBytes; size *= 2) {
    for (size_t mask = 0; mask < 16; ++mask) {
      for (size_t pixel = 0; pixel < 4; ++pixel) {
        if ((mask >> pixel & 1) != 0)
          table[size][mask] |= ((uint64_t{1} << size) - 1) << pixel * size;
      }
    }
  }
  return table;
}();

/// Bytes counted from a quad's first pixel, as bytes of a word in which that pixel is at `start`.
uint16_t in_word(uint64_t bytes, int start) { return std::rotl(bytes, start); }

uint32_t between(Cycle from, Cycle to) { return static_cast<uint32_t>(to - from); }

}  // namespace

CachedStage::CachedStage(const sc_core::sc_module_name& name, const Config& config,
                         QuadWindow& window, const Wiring& wiring)
    : Stage(name),
      config_(config),
      window_(window),
      wiring_(wiring),
      lines_(wiring.cache),
      misses_(wiring.cache.outstanding_misses),
      accesses_(window.size),
      writes_(window.size),
      missed_quads_(wiring.cache.outstanding_misses),
      settled_from_(size_t{wiring.cache.kib} * 1024 / kWordBytes) {}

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
  lookup_cursor_.rewind();
  execute_cursor_.rewind();
  issue_cursor_.rewind();
}

void CachedStage::advance() {
  if (flush_counters_ != nullptr) return walk_flush();
  const Seq first_looked_up = looked_up_;
  const Seq first_issued = issued_;
  for (Seq before = 0; before != issued_;) {
    before = issued_;
    look_up();
    issue();
  }
  if (issued_ != first_issued && wiring_.next_lookup != nullptr) send_on(issued_);
  if (looked_up_ != first_looked_up) send_back(looked_up_);
}

void CachedStage::look_up() {
  const Seq limit = std::min(arrived(), issued_ + wiring_.cache.queue_quads);
  while (looked_up_ < limit) {
    Seq end = limit;
    Work& work = *lookup_cursor_.find(looked_up_, end).work;
    if (!look_up_span(work, end)) return;
  }
}

/// Returns false if a miss must wait for something that is not known yet.
bool CachedStage::look_up_span(Work& work, Seq end) {
  const SurfaceUse use = use_of(work.state);
  const uint8_t uses_cache = use.reads || use.writes ? 0xF : 0;
  const uint32_t offset_mask = wiring_.cache.line_bytes - 1;
  const uint32_t queue_quads = wiring_.cache.queue_quads;
  const auto& bytes_of_pixels = kBytesOfPixels[use.layout.pixel_bytes];
  uint32_t hits = 0;
  Seq quad = looked_up_;
  for (Cycle cycle = wiring_.lookup.cycles[quad - 1]; quad < end; ++quad) {
    const Cycle turn = std::max(wiring_.source.cycles[quad] + wiring_.source_delay, cycle + 1);
    Cycle unblocked = turn;
    Access access{};
    if (const uint8_t live = window_.live[quad] & uses_cache; live != 0) {
      const QuadHeader& header = window_.headers[quad];
      const uint32_t start = use.layout.quad_address(header.x, header.y);
      const uint32_t word_address =
          (start + first_pixel_offset(use.layout, live)) & ~(kWordBytes - 1);
      const uint32_t line_address = word_address & ~offset_mask;
      if (lines_[recent_slot_].address != line_address) recent_slot_ = lines_.find(line_address);
      CacheLines::Line& line = lines_[recent_slot_];
      access.missed = line.address != line_address || (use.reads && !line.complete);
      if (access.missed) {
        unblocked = raise_miss(work, use, recent_slot_, line_address, quad, turn);
        if (unblocked == kUnknown) break;
      } else {
        ++hits;
      }
      line.last_use = quad;
      access.word = (recent_slot_ * (offset_mask + 1) + (word_address & offset_mask)) / kWordBytes;
      access.start = static_cast<int8_t>(start - word_address);
      access.bytes = in_word(bytes_of_pixels[live], access.start);
    }
    cycle = std::max(unblocked, wiring_.issue.cycles[quad - queue_quads] + 1);
    if (cycle != turn) {
      wiring_.lookup.waits[quad] = {
          .quad = quad, .miss = between(turn, unblocked), .for_room = between(unblocked, cycle)};
    }
    wiring_.lookup.cycles[quad] = cycle;
    accesses_[quad] = access;
  }
  work.counters[wiring_.counted.hits] += hits;
  looked_up_ = quad;
  return quad == end;
}

/// Returns the first cycle with a free miss entry and no quad using the victim.
Cycle CachedStage::raise_miss(Work& work, const SurfaceUse& use, uint32_t slot,
                              uint32_t line_address, Seq quad, Cycle turn) {
  CacheLines::Line& line = lines_[slot];
  const uint32_t queue_quads = wiring_.cache.queue_quads;
  if (line.last_use >= issued_ || misses_.room_from() == kUnknown) return kUnknown;
  Cycle unblocked = std::max(turn, misses_.room_from());
  if (line.last_use + queue_quads + issue_to_finish() >= quad) {
    unblocked = std::max(unblocked, wiring_.issue.cycles[line.last_use] + issue_to_finish() + 1);
  }
  const Cycle raised = std::max(unblocked, wiring_.issue.cycles[quad - queue_quads] + 1);
  missed_quads_[misses_.pushed()] = quad;
  misses_.push({slot, line.dirty, use.reads, line.address, line_address, raised, &work.counters});
  ++work.counters[wiring_.counted.misses];
  if (use.reads) work.counters[wiring_.counted.read_bytes] += line_bytes();
  if (line.dirty) work.counters[wiring_.counted.write_bytes] += line_bytes();
  line = {line_address, use.reads, false, quad};
  return unblocked;
}

/// The arithmetic needs only the data, so it runs ahead of the issue, in longer runs.
void CachedStage::execute_ready() {
  while (ready_misses_ != misses_.pushed() && misses_[ready_misses_].ready != kUnknown)
    ++ready_misses_;
  const Seq limit = ready_misses_ != misses_.pushed() ? missed_quads_[ready_misses_] : looked_up_;
  const size_t longest = window_.observer != nullptr ? 1 : kLongestRun;
  std::array<uint8_t*, kLongestRun> stored;
  std::array<uint64_t, kLongestRun> strobes;
  while (executed_ < limit) {
    Seq end = std::min(limit, executed_ + longest);
    Work& work = *execute_cursor_.find(executed_, end).work;
    QuadRun run = window_.run(executed_, end - executed_);
    const Access* accesses = &accesses_[executed_];
    for (size_t i = 0; i < run.size; ++i)
      stored[i] = lines_.data(accesses[i].word * kWordBytes + accesses[i].start);
    run.stored = stored.data();
    execute(work, run, strobes.data());
    const bool writes = use_of(work.state).writes;
    for (size_t i = 0; writes && i < run.size; ++i) {
      lines_.mark_written(accesses[i].word, in_word(strobes[i], accesses[i].start));
    }
    if (window_.observer != nullptr) {
      WordWrite& write = write_in(window_.records[executed_]);
      write.strobes = in_word(strobes[0], accesses[0].start);
      std::memcpy(write.data.data(), lines_.data(accesses[0].word * kWordBytes), kWordBytes);
    }
    executed_ += run.size;
  }
}

void CachedStage::issue() {
  Seq limit = looked_up_;
  if (wiring_.next_lookup != nullptr)
    limit = std::min(limit, released() + config_.stage_queue_quads);
  if (executed_ < limit) execute_ready();
  limit = std::min(limit, executed_);
  while (issued_ < limit) {
    Seq end = limit;
    Span& span = issue_cursor_.find(issued_, end);
    issue_span(use_of(span.work->state), end);
    on_issue(span, std::exchange(issued_, end), end);
  }
}

void CachedStage::issue_span(const SurfaceUse& use, Seq end) {
  Cycle cycle = wiring_.issue.cycles[issued_ - 1];
  Cycle rested_from = rested_from_;
  for (Seq quad = issued_; quad < end; ++quad) {
    const Access access = accesses_[quad];
    const bool uses_cache = access.bytes != 0;
    const Cycle turn = std::max(wiring_.lookup.cycles[quad], cycle) + 1;
    const Cycle rested = std::max(turn, rested_from);
    Miss* miss = access.missed ? &misses_[claimed_misses_++] : nullptr;
    const Cycle has_line = miss != nullptr ? std::max(rested, miss->ready) : rested;
    const bool may_collide = use.reads && uses_cache && settled_from_[access.word] > has_line;
    const Cycle is_safe = may_collide ? hazard_clears(quad, has_line) : has_line;
    cycle = is_safe;
    if (wiring_.next_lookup != nullptr) {
      cycle = std::max(cycle, wiring_.next_lookup->cycles[quad - config_.stage_queue_quads] + 1);
    }
    if (cycle != turn) {
      const Cycle late_from =
          miss != nullptr ? std::clamp(miss->raised + miss_latency_ + 1, rested, has_line) : rested;
      wiring_.issue.waits[quad] = {quad,
                                   between(turn, rested),
                                   0,
                                   between(rested, late_from),
                                   between(late_from, has_line),
                                   between(has_line, is_safe),
                                   between(is_safe, cycle)};
    }
    wiring_.issue.cycles[quad] = cycle;
    if (miss != nullptr) miss->claimed = cycle;
    writes_[quad] = use.writes && uses_cache ? 1 : 0;
    if (use.writes && uses_cache) settled_from_[access.word] = cycle + issue_to_finish() + 1;
    rested_from = cycle + (uses_cache ? use.cycles_per_quad : use.cycles_per_idle_quad);
  }
  rested_from_ = rested_from;
}

/// The first cycle, from `cycle` on, in which no earlier write to the quad's pixels is in flight.
Cycle CachedStage::hazard_clears(Seq quad, Cycle cycle) const {
  const Access& access = accesses_[quad];
  if (config_.hazard == HazardRule::kWord) return settled_from_[access.word];
  for (Seq earlier = quad - 1; earlier >= kFirstSeq; --earlier) {
    const Cycle settled = wiring_.issue.cycles[earlier] + issue_to_finish() + 1;
    if (settled <= cycle) break;
    const Access& other = accesses_[earlier];
    if (writes_[earlier] != 0 && other.word == access.word && (other.bytes & access.bytes) != 0)
      return settled;
  }
  return cycle;
}

void CachedStage::walk_flush() {
  const auto claim_served = [this] {
    for (; claimed_misses_ != misses_.pushed() && misses_[claimed_misses_].ready != kUnknown;
         ++claimed_misses_) {
      misses_[claimed_misses_].claimed = misses_[claimed_misses_].ready;
    }
    ready_misses_ = claimed_misses_;
  };
  claim_served();
  for (; flush_slot_ < lines_.size(); ++flush_slot_, ++flush_cycle_) {
    CacheLines::Line& line = lines_[flush_slot_];
    if (line.dirty) {
      if (misses_.room_from() == kUnknown) return;
      flush_cycle_ = std::max(flush_cycle_, misses_.room_from());
      misses_.push({flush_slot_, true, false, line.address, 0, flush_cycle_, flush_counters_});
      (*flush_counters_)[wiring_.counted.write_bytes] += line_bytes();
    }
    line = {};
  }
}

}  // namespace ropsim::sc
