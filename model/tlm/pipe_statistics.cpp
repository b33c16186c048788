#include "ropsim/tlm/pipe_statistics.h"

namespace ropsim::sc {
namespace {

double ratio(uint64_t part, uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

class StatisticsWriter {
 public:
  StatisticsWriter(const std::string& pipe, Cycle cycles, std::vector<Statistic>& statistics)
      : pipe_(pipe), cycles_(cycles), statistics_(statistics) {}

  void add_pipe(const BlendStage& last_stage) {
    part_ = pipe_;
    add("quads", "quads", "Quads that it took; the joined parts of a wide one count once",
        last_stage.totals().quads);
    add("beats", "beats", "One for each word of a covered sample and written target of a quad",
        last_stage.totals().beats);
    for (const Counter cause : kCycleCauses) {
      const CounterInfo& entry = info(cause);
      add(entry.name, entry.unit, entry.description, last_stage.ledger().total(cause));
    }
  }

  void add_cache(const std::string& name, const CachedStage::Traffic& traffic) {
    part_ = pipe_ + " " + name;
    add("hits", "lookups", "Lookups that found their line", traffic.hits);
    add("misses", "lookups", "Lookups that replaced a line", traffic.misses);
    add("hit_rate", "percent", "Hits among the lookups",
        100 * ratio(traffic.hits, traffic.hits + traffic.misses));
    add("fills", "lines", "Misses that fetched their line", traffic.fills);
    add("write_backs", "lines", "Dirty lines that a miss or a flush wrote", traffic.write_backs);
  }

  /// `waited` is the sum of the cycles that the `entries` spent in it.
  void add_queue(const std::string& name, uint32_t capacity, uint64_t entries, Cycle waited) {
    part_ = pipe_ + " " + name;
    add("capacity", "entries", "Places, at one beat a clock", capacity);
    add("entries", "entries", "All that passed through it", entries);
    add("mean_wait", "cycles", "Time that an entry stayed", ratio(waited, entries));
    add("mean_occupancy", "entries", "Entries that it held in a cycle", ratio(waited, cycles_));
  }

 private:
  template <typename Number>
  void add(std::string_view name, std::string_view unit, std::string_view text, Number value) {
    statistics_.push_back({part_, std::string(name), std::string(unit), std::string(text),
                           static_cast<double>(value)});
  }

  const std::string& pipe_;
  Cycle cycles_;
  std::vector<Statistic>& statistics_;
  std::string part_;
};

}  // namespace

void add_statistics(const Pipe& pipe, const std::string& name, const Config& config, Cycle cycles,
                    std::vector<Statistic>& statistics) {
  StatisticsWriter writer(name, cycles, statistics);
  writer.add_pipe(pipe.blend);
  writer.add_cache("depth_cache", pipe.depth_stencil.traffic());
  writer.add_cache("color_cache", pipe.blend.traffic());
  const BlendStage::Totals& totals = pipe.blend.totals();
  writer.add_queue("input_queue", config.interpolator.queue_quads, totals.quads, totals.input_wait);
  const auto add_queues = [&](const std::string& stage_name, const CachedStage& stage,
                              const CacheConfig& cache) {
    const Cycle sent = stage.neighbours().source->sum + totals.beats * stage.source_delay();
    const Cycle looked_up = stage.ends().entry->sum;
    writer.add_queue(stage_name + "_stage_queue", config.stage_queue_quads, totals.beats,
                     looked_up - sent);
    writer.add_queue(stage_name + "_cache_queue", cache.queue_quads, totals.beats,
                     stage.ends().exit->sum - looked_up);
    writer.add_queue(stage_name + "_miss_queue", cache.outstanding_misses, stage.traffic().misses,
                     stage.traffic().miss_wait);
  };
  add_queues("depth", pipe.depth_stencil, config.depth_cache);
  add_queues("color", pipe.blend, config.color_cache);
}

}  // namespace ropsim::sc
