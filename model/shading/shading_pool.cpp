#include "ropsim/shading/shading_pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>

namespace ropsim {
namespace {

/// How far each thread lets the work run ahead. More would only leave the caches.
constexpr size_t kChunksAhead = 24;
constexpr size_t kSetUpsAhead = 2;
/// The walk and the unit go in order, so further threads would only take memory.
constexpr unsigned kMostThreads = 16;

/// The lock is held for a few instructions, so sleeping for it costs more than trying again.
void acquire(std::unique_lock<std::mutex>& lock) {
  for (int tries = 0; tries < 200; ++tries) {
    if (lock.try_lock()) return;
  }
  lock.lock();
}

std::unique_lock<std::mutex> acquired(std::mutex& mutex) {
  std::unique_lock lock(mutex, std::defer_lock);
  acquire(lock);
  return lock;
}

}  // namespace

ShadingPool::ShadingPool(unsigned threads, std::function<bool()> keep_going)
    : threads_(std::clamp(threads, 1U, kMostThreads)), keep_going_(std::move(keep_going)) {
  workers_.reserve(threads_);
  try {
    while (workers_.size() + 1 < threads_) workers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // Fewer threads give the same results.
  }
}

ShadingPool::~ShadingPool() {
  {
    const Lock lock(mutex_);
    is_closing_ = true;
    announce();
  }
  for (std::thread& worker : workers_) worker.join();
}

void ShadingPool::add(Job job) {
  auto entry = std::make_unique<Entry>();
  entry->job = std::move(job);
  const Lock lock = acquired(mutex_);
  entries_.push_back(std::move(entry));
  announce();
}

const QuadBatch* ShadingPool::next() {
  for (;; take_next_chunk()) {
    while (taken_ && spans_taken_ < taken_->size) {
      const QuadBatch& batch = taken_->spans[spans_taken_++].batch;
      if (batch.size != 0) return &batch;
    }
    if (has_last_chunk_) return nullptr;
    if (taken_ && !taken_->is_last) goes_on();
  }
}

void ShadingPool::retire() {
  if (!has_last_chunk_) {
    entries_.front()->is_cancelled = true;
    goes_on();
  }
  while (next() != nullptr) continue;
  has_last_chunk_ = false;
  std::unique_ptr<Entry> done;  // Freed outside the lock.
  const Lock lock = acquired(mutex_);
  done = std::move(entries_.front());
  entries_.pop_front();
  --walked_;
  --claimed_;
}

void ShadingPool::take_next_chunk() {
  Lock lock = acquired(mutex_);
  if (taken_) spare_chunks_.push_back(std::move(taken_));
  while (failure_ || chunks_.empty() || !chunks_.front()->is_shaded) {
    if (failure_) std::rethrow_exception(failure_);
    if (work(lock) || await_news(lock)) continue;
    lock.unlock();
    goes_on();
    acquire(lock);
  }
  taken_ = std::move(chunks_.front());
  chunks_.pop_front();
  spans_taken_ = 0;
  has_last_chunk_ = taken_->is_last;
  // Workers that have run far ahead are woken for several chunks at a time.
  if (chunks_.size() == kChunksAhead * threads_ * 3 / 4) announce();
}

bool ShadingPool::goes_on() {
  if (keep_going_ && std::this_thread::get_id() == caller_ && !keep_going_()) is_stopped_ = true;
  return !is_stopped_;
}

void ShadingPool::serve() {
  Lock lock(mutex_);
  while (!is_closing_) {
    if (!work(lock)) await_news(lock);
  }
}

/// Does one task, and returns false if there was none.
bool ShadingPool::work(Lock& lock) try {
  if (failure_) return false;
  if (!is_walking_ && walked_ < claimed_ && entries_[walked_]->is_set_up &&
      chunks_.size() < kChunksAhead * threads_) {
    make_chunk(lock);
  } else if (claimed_ < std::min(entries_.size(), walked_ + kSetUpsAhead * threads_)) {
    Entry& entry = *entries_[claimed_++];
    lock.unlock();
    if (!entry.job.chore) entry.walker.emplace(entry.job.primitives->set(), entry.job.format);
    acquire(lock);
    entry.is_set_up = true;
  } else {
    return false;
  }
  announce();
  return true;
} catch (...) {
  if (!lock.owns_lock()) lock.lock();
  failure_ = std::current_exception();
  announce();
  return true;
}

/// The thread that walks a chunk also shades it, while it is still in its cache.
void ShadingPool::make_chunk(Lock& lock) {
  if (spare_chunks_.empty()) spare_chunks_.push_back(std::make_unique<Chunk>());
  Chunk& chunk = *chunks_.emplace_back(std::move(spare_chunks_.back()));
  spare_chunks_.pop_back();
  chunk.is_shaded = false;
  Entry& entry = *entries_[walked_];
  is_walking_ = true;
  lock.unlock();
  walk(entry, chunk);

  acquire(lock);
  is_walking_ = false;
  if (chunk.is_last) ++walked_;
  announce();
  lock.unlock();
  const Job& job = entry.job;
  for (size_t i = 0; i < chunk.size; ++i) {
    // A span of a shader with long loops takes tens of milliseconds.
    if (i != 0 && !goes_on()) {
      chunk.size = i;
      break;
    }
    raster::shade_span(job.primitives->set(), job.format, chunk.spans[i],
                       job.trial ? chunk.visible[i].data() : nullptr, job.cuts_all);
  }
  acquire(lock);
  chunk.is_shaded = true;
}

void ShadingPool::walk(Entry& entry, Chunk& chunk) {
  chunk.size = 0;
  chunk.is_last = true;
  if (entry.job.chore) entry.job.chore([this] { return goes_on(); });
  if (!entry.walker || entry.is_cancelled || is_stopped_) return;
  for (; chunk.size < kChunkSpans && entry.walker->walk(chunk.spans[chunk.size]); ++chunk.size) {
    if (entry.job.trial)
      entry.job.trial->run(chunk.spans[chunk.size].batch, chunk.visible[chunk.size].data());
  }
  chunk.is_last = entry.walker->done();
}

void ShadingPool::announce() {
  news_count_.store(news_count_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  if (sleepers_ != 0) news_.notify_all();
}

/// Most waits are shorter than the time that waking takes, so it watches before it sleeps.
/// Returns false if none came for so long that the caller should see whether to stop.
bool ShadingPool::await_news(Lock& lock) {
  using Clock = std::chrono::steady_clock;
  const uint64_t seen = news_count_;
  const auto has_news = [&] { return news_count_.load(std::memory_order_relaxed) != seen; };
  lock.unlock();
  for (const auto end = Clock::now() + std::chrono::microseconds(50); Clock::now() < end;) {
    if (has_news()) break;
  }
  acquire(lock);
  ++sleepers_;
  const bool got_news = news_.wait_for(lock, std::chrono::milliseconds(50), has_news);
  --sleepers_;
  return got_news;
}

}  // namespace ropsim
