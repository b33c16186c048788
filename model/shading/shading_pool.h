#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "ropsim/raster/span_walker.h"
#include "ropsim/shading/shading_depth.h"

namespace ropsim {

/// Turns primitives into quads on several threads. Set-up and shading go in any order; the walk and
/// the depth trials go in drawing order. One thread adds jobs and takes their quads, and works like
/// the others whenever it would wait.
class ShadingPool {
 public:
  struct Job {
    std::shared_ptr<const raster::RasterPrimitives> primitives;
    QuadFormat format{};
    std::shared_ptr<const DepthTrial> trial{};
    Chore chore{};  ///< If set, it runs in the walk's order, and there are no quads.
    bool cuts_all = true;
  };

  /// `threads` counts the caller's. Only that one asks `keep_going`, which may be empty.
  explicit ShadingPool(unsigned threads, std::function<bool()> keep_going = nullptr);
  ~ShadingPool();

  void add(Job job);
  /// The next quads of the oldest job, valid until the next call; null at its end.
  const QuadBatch* next();
  /// Drops the oldest job, with any quads that were not taken.
  void retire();
  /// Once `keep_going` has said no, every job ends early.
  bool is_stopped() const { return is_stopped_; }

 private:
  /// So many spans go from thread to thread together, which makes the lock's cost small.
  static constexpr size_t kChunkSpans = 8;

  struct Entry {
    Job job;
    bool is_set_up = false;
    std::atomic<bool> is_cancelled = false;
    std::optional<raster::SpanWalker> walker{};
  };

  struct Chunk {
    std::array<raster::WalkedSpan, kChunkSpans> spans;
    std::array<std::array<uint8_t, QuadBatch::kCapacity>, kChunkSpans> visible;
    size_t size = 0;
    bool is_last = false;  // Of its job.
    bool is_shaded = false;
  };

  using Lock = std::unique_lock<std::mutex>;

  void serve();
  bool work(Lock& lock);
  void make_chunk(Lock& lock);
  bool goes_on();
  void walk(Entry& entry, Chunk& chunk);
  void take_next_chunk();
  void announce();
  bool await_news(Lock& lock);

  const size_t threads_;
  const std::function<bool()> keep_going_;
  const std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<bool> is_stopped_ = false;
  std::mutex mutex_;
  std::condition_variable news_;
  std::atomic<uint64_t> news_count_ = 0;
  size_t sleepers_ = 0;
  bool is_closing_ = false;
  std::exception_ptr failure_;

  std::deque<std::unique_ptr<Entry>> entries_;
  size_t walked_ = 0;   // Of the entries.
  size_t claimed_ = 0;  // For set-up.
  bool is_walking_ = false;
  std::deque<std::unique_ptr<Chunk>> chunks_;
  std::vector<std::unique_ptr<Chunk>> spare_chunks_;

  std::unique_ptr<Chunk> taken_;
  size_t spans_taken_ = 0;
  bool has_last_chunk_ = false;  // Of the oldest job.
  std::vector<std::thread> workers_;
};

}  // namespace ropsim
