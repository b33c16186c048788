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

/// For each y and x within a block: how many pixels lie before their quad.
constexpr auto kPixelsBefore = [] {
  std::array<std::array<uint8_t, kBlockSide>, kBlockSide> table{};
  for (uint32_t y = 0; y < kBlockSide; ++y) {
    for (uint32_t x = 0; x < kBlockSide; ++x)
      table[y][x] = SurfaceLayout{0, 1, 1}.quad_address(x, y);
  }
  return table;
}();

/// Bytes counted from a quad's first pixel, as bytes of a word in which that pixel is at `start`.
uint16_t in_word(uint64_t bytes, int start) { return std::rotl(bytes, start & 63); }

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
      wrote_(window.size),
      replacements_(window.size),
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
  used_by_ = nullptr;
  ready_misses_ = claimed_misses_ = replaced_ = misses_.pushed();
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
  if (issued_ != first_issued && wiring_.next_lookup != nullptr) send_on(issued_, executed_);
  if (looked_up_ != first_looked_up) send_back(looked_up_);
}

const SurfaceUse& CachedStage::use_for(const Work& work) {
  if (std::exchange(used_by_, &work) != &work) use_ = use_of(work.state);
  return use_;
}

/// Hits and victims depend on the order of the quads, not on their time, so they are found ahead.
void CachedStage::match_tags() {
  while (matched_ < tested()) {
    Seq end = tested();
    Work& work = *match_cursor_.find(matched_, end).work;
    const QuadRun run = window_.run(matched_, end - matched_);
    const SurfaceUse use = use_for(work);
    if (use.reads || use.writes) {
      work.counters[wiring_.counted.hits] += use.layout.pixel_bytes == kWordBytes / 4
                                                 ? match_run<true>(use, run)
                                                 : match_run<false>(use, run);
    } else {
      std::fill_n(&accesses_[matched_], run.size, Access{});
    }
    matched_ += run.size;
  }
}

/// Returns the number of hits. Most formats have a quad in each word, which needs less arithmetic.
template <bool kQuadIsWord>
uint32_t CachedStage::match_run(const SurfaceUse use, const QuadRun run) {
  const uint32_t line_bytes = wiring_.cache.line_bytes;
  const uint32_t pixel_bytes = kQuadIsWord ? kWordBytes / 4 : use.layout.pixel_bytes;
  const auto& bytes_of_pixels = kBytesOfPixels[pixel_bytes];
  Access* accesses = &accesses_[matched_];
  const MissQueue::Index replaced_before = replaced_;
  size_t lookups = run.size;
  for (size_t i = 0; i < run.size;) {
    if (run.live[i] == 0) {
      accesses[i++] = {};
      --lookups;
      continue;
    }
    const QuadHeader first = run.headers[i];
    const uint32_t first_byte =
        use.layout.quad_address(first.x, first.y) + first_pixel_offset(use.layout, run.live[i]);
    const uint32_t line_address = first_byte & ~(line_bytes - 1);
    const uint32_t slot = lines_.find(line_address);
    CacheLines::Line& line = lines_[slot];
    const bool missed = line.address != line_address || (use.reads && !line.complete);
    if (missed) {
      replacements_[replaced_++] = {matched_ + i, slot, line_address, line};
      line = {line_address, use.reads};
    }
    // The quads that follow in the same block and line need no lookup, and less arithmetic.
    const uint32_t block_from_line =
        use.layout.quad_address(first.x & ~15U, first.y & ~15U) - line_address;
    const uint32_t first_word = slot * line_bytes / kWordBytes;
    const size_t start = i;
    for (; i < run.size; ++i) {
      const QuadHeader header = run.headers[i];
      const uint8_t live = run.live[i];
      if (live == 0 ||
          ((header.x ^ first.x) | (header.y ^ first.y)) >= static_cast<int>(kBlockSide))
        break;
      const uint32_t quad =
          block_from_line +
          kPixelsBefore[header.y % kBlockSide][header.x % kBlockSide] * pixel_bytes;
      const uint32_t word =
          kQuadIsWord ? quad : (quad + first_pixel_offset(use.layout, live)) & ~(kWordBytes - 1);
      if (word >= line_bytes) break;
      const auto from_word = static_cast<int8_t>(quad - word);
      accesses[i] = {first_word + word / kWordBytes, in_word(bytes_of_pixels[live], from_word),
                     from_word, false};
    }
    accesses[start].missed = missed;
    line.last_use = matched_ + i - 1;
  }
  return lookups - (replaced_ - replaced_before);
}

void CachedStage::look_up() {
  const Seq limit = std::min(arrived(), issued_ + wiring_.cache.queue_quads);
  if (matched_ < limit) match_tags();
  while (looked_up_ < limit) {
    Seq end = limit;
    Work& work = *lookup_cursor_.find(looked_up_, end).work;
    if (!look_up_span(work, end)) return;
  }
}

/// Returns false if a miss must wait for something that is not known yet.
bool CachedStage::look_up_span(Work& work, Seq end) {
  const SurfaceUse& use = use_for(work);
  const uint64_t mask = accesses_.mask();
  const Cycle* sent = wiring_.source.cycles.data();
  const Cycle* issues = wiring_.issue.cycles.data();
  Cycle* lookups = wiring_.lookup.cycles.data();
  const Access* accesses = accesses_.data();
  const uint32_t delay = wiring_.source_delay;
  const uint32_t queue_quads = wiring_.cache.queue_quads;
  Seq quad = looked_up_;
  for (Cycle cycle = lookups[(quad - 1) & mask]; quad < end; ++quad) {
    const Cycle turn = std::max(sent[quad & mask] + delay, cycle + 1);
    const Cycle room_from = issues[(quad - queue_quads) & mask] + 1;
    Cycle unblocked = turn;
    if (accesses[quad & mask].missed) [[unlikely]] {
      unblocked = raise_miss(work, use, quad, turn, room_from);
      if (unblocked == kUnknown) break;
    }
    cycle = std::max(unblocked, room_from);
    if (cycle != turn) [[unlikely]] {
      wiring_.lookup.waits[quad] = {
          .quad = quad, .miss = between(turn, unblocked), .for_room = between(unblocked, cycle)};
    }
    lookups[quad & mask] = cycle;
  }
  looked_up_ = quad;
  return quad == end;
}

/// Returns the first cycle with a free miss entry and no quad using the victim.
Cycle CachedStage::raise_miss(Work& work, const SurfaceUse& use, Seq quad, Cycle turn,
                              Cycle room_from) {
  const Replacement& replacement = replacements_[misses_.pushed()];
  const Seq last_use = replacement.victim.last_use;
  if (last_use >= issued_ || misses_.room_from() == kUnknown) return kUnknown;
  Cycle unblocked = std::max(turn, misses_.room_from());
  if (last_use + wiring_.cache.queue_quads + issue_to_finish() >= quad) {
    unblocked = std::max(unblocked, wiring_.issue.cycles[last_use] + issue_to_finish() + 1);
  }
  const bool dirty = lines_.take_dirty_flag(replacement.slot);
  misses_.push({replacement.slot, dirty, use.reads, replacement.victim.address,
                replacement.line_address, std::max(unblocked, room_from), &work.counters});
  ++work.counters[wiring_.counted.misses];
  if (use.reads) work.counters[wiring_.counted.read_bytes] += line_bytes();
  if (dirty) work.counters[wiring_.counted.write_bytes] += line_bytes();
  return unblocked;
}

/// The arithmetic needs only the data, so it runs ahead of the issue, in longer runs.
void CachedStage::execute_ready() {
  while (ready_misses_ != misses_.pushed() && misses_[ready_misses_].ready != kUnknown)
    ++ready_misses_;
  const Seq limit =
      ready_misses_ != misses_.pushed() ? replacements_[ready_misses_].quad : looked_up_;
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
    const bool writes = use_for(work).writes;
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
    issue_span(use_for(*span.work), end);
    on_issue(span, std::exchange(issued_, end), end);
  }
}

void CachedStage::issue_span(const SurfaceUse& use, Seq end) {
  const uint64_t mask = accesses_.mask();
  const Cycle* lookups = wiring_.lookup.cycles.data();
  Cycle* issues = wiring_.issue.cycles.data();
  // The last stage always has room: its own lookups of long ago stand in.
  const Cycle* next_lookups =
      wiring_.next_lookup != nullptr ? wiring_.next_lookup->cycles.data() : lookups;
  const uint32_t next_queue_quads = config_.stage_queue_quads;
  const Access* accesses = accesses_.data();
  uint8_t* wrote = wrote_.data();
  Cycle* settled_from = settled_from_.data();
  const uint32_t settle_cycles = issue_to_finish() + 1;
  const bool writes = use.writes;
  const uint32_t busy_cycles = use.cycles_per_quad;
  const uint32_t idle_cycles = use.cycles_per_idle_quad;
  Cycle cycle = issues[(issued_ - 1) & mask];
  Cycle rested_from = rested_from_;
  for (Seq quad = issued_; quad < end; ++quad) {
    const Access& access = accesses[quad & mask];
    const Cycle room_from = next_lookups[(quad - next_queue_quads) & mask] + 1;
    cycle = std::max(lookups[quad & mask], cycle) + 1;
    if (access.missed || std::max({rested_from, room_from, settled_from[access.word]}) > cycle)
        [[unlikely]] {
      cycle = wait_to_issue(use, quad, cycle, rested_from, room_from);
    }
    issues[quad & mask] = cycle;
    const bool uses_cache = access.bytes != 0;
    wrote[quad & mask] = writes && uses_cache ? 1 : 0;
    if (writes && uses_cache) settled_from[access.word] = cycle + settle_cycles;
    rested_from = cycle + (uses_cache ? busy_cycles : idle_cycles);
  }
  rested_from_ = rested_from;
}

/// Returns the cycle of the issue, for a quad that may not be able to take its turn.
Cycle CachedStage::wait_to_issue(const SurfaceUse& use, Seq quad, Cycle turn, Cycle rested_from,
                                 Cycle room_from) {
  const Access& access = accesses_[quad];
  const Cycle rested = std::max(turn, rested_from);
  Miss* miss = access.missed ? &misses_[claimed_misses_++] : nullptr;
  const Cycle has_line = miss != nullptr ? std::max(rested, miss->ready) : rested;
  // A miss with nothing to fetch waits only for memory to take its victim.
  const bool can_be_on_time = miss != nullptr && (miss->fills || !miss->writes_back);
  const Cycle late_from =
      can_be_on_time ? std::clamp(miss->raised + miss_latency_ + 1, rested, has_line) : rested;
  const bool may_collide = use.reads && access.bytes != 0 && settled_from_[access.word] > has_line;
  const Cycle is_safe = may_collide ? hazard_clears(quad, has_line) : has_line;
  const Cycle cycle = std::max(is_safe, room_from);
  wiring_.issue.waits[quad] = {quad,
                               between(turn, rested),
                               0,
                               between(rested, late_from),
                               between(late_from, has_line),
                               between(has_line, is_safe),
                               between(is_safe, cycle)};
  if (miss != nullptr) miss->claimed = cycle;
  return cycle;
}

/// The first cycle, from `cycle` on, in which no earlier write to the quad's pixels is in flight.
Cycle CachedStage::hazard_clears(Seq quad, Cycle cycle) const {
  const Access& access = accesses_[quad];
  if (config_.hazard == HazardRule::kWord) return settled_from_[access.word];
  for (Seq earlier = quad - 1; earlier >= kFirstSeq; --earlier) {
    const Cycle settled = wiring_.issue.cycles[earlier] + issue_to_finish() + 1;
    if (settled <= cycle) break;
    const Access& other = accesses_[earlier];
    if (wrote_[earlier] != 0 && other.word == access.word && (other.bytes & access.bytes) != 0)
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
      (*flush_counters_)[wiring_.counted.write_bytes] += line_bytes();
    }
    line = {};
  }
}

}  // namespace ropsim::sc
