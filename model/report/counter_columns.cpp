#include "ropsim/report/counter_columns.h"

#include <algorithm>
#include <tuple>
#include <vector>

namespace ropsim {
namespace {

constexpr std::string_view kFixedColumns[] = {"quads",
                                              "fragments",
                                              "fragments_alpha_killed",
                                              "fragments_stencil_killed",
                                              "fragments_depth_killed",
                                              "fragments_passed",
                                              "fragments_written",
                                              "fragments_blended",
                                              "pixels_cleared",
                                              "caps_violations",
                                              "depth_cache_hits",
                                              "depth_cache_misses",
                                              "depth_read_bytes",
                                              "depth_write_bytes",
                                              "color_cache_hits",
                                              "color_cache_misses",
                                              "color_read_bytes",
                                              "color_write_bytes",
                                              "cycles_busy",
                                              "cycles_starved",
                                              "cycles_hazard",
                                              "cycles_cache_miss",
                                              "cycles_memory_backpressure",
                                              "cycles_drain",
                                              "cycles",
                                              "memory_read_bytes",
                                              "memory_write_bytes",
                                              "draws",
                                              "draws_skipped",
                                              "primitives"};

size_t place_of(const CounterInfo& counter) {
  return std::ranges::find(kFixedColumns, counter.name) - std::begin(kFixedColumns);
}

std::vector<const CounterInfo*> in_order(bool timed) {
  std::vector<const CounterInfo*> columns;
  for (const CounterInfo& entry : all_counters()) {
    if (timed || !entry.timed) columns.push_back(&entry);
  }
  std::ranges::sort(columns, {}, [](const CounterInfo* entry) {
    // A release wrote those up to this one by name, so each later one goes to the end.
    return std::tuple(place_of(*entry), std::max(entry->counter, Counter::kDoubleRateQuads),
                      entry->name);
  });
  return columns;
}

}  // namespace

std::span<const CounterInfo* const> counter_columns(bool timed) {
  static const std::vector<const CounterInfo*> kAll = in_order(true);
  static const std::vector<const CounterInfo*> kUntimed = in_order(false);
  return timed ? kAll : kUntimed;
}

bool has_fixed_column(const CounterInfo& counter) {
  return place_of(counter) < std::size(kFixedColumns);
}

}  // namespace ropsim
