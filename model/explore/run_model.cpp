#include "ropsim/explore/run_model.h"

#include <algorithm>
#include <cmath>

#include "ropsim/explore/time_bounds.h"
#include "ropsim/report/analysis.h"

namespace ropsim {
namespace {

using Samples = std::vector<RunModel::Sample>;

constexpr double kLeastMj = 1e-12;

/// The logarithms stay finite for a frame without work.
double at_least_one(uint64_t count) { return static_cast<double>(std::max<uint64_t>(count, 1)); }
double work_of(const Counters& frame) { return at_least_one(frame[Counter::kCyclesBusy]); }
double bytes_of(const Counters& frame) { return at_least_one(memory_bytes(frame)); }
double cycles_of(const Counters& frame) { return at_least_one(frame[Counter::kCycles]); }

GaussianProcess fit_count(const DesignSpace& space, const Samples& samples,
                          double (*count)(const Counters&), bool KeyReach::*reach) {
  GaussianProcess::Prior prior{0.5, 0.01, {}};
  for (const std::string& key : space.coordinate_keys())
    prior.relevance.push_back(reach_of(key).*reach ? 0.15 : 0);
  std::vector<GaussianProcess::Place> places;
  std::vector<double> values;
  for (const RunModel::Sample& sample : samples) {
    places.push_back(space.coordinates(sample.design));
    values.push_back(std::log(count(sample.measured.worst_frame)));
  }
  GaussianProcess process(places, values, prior);
  process.learn_relevance();
  return process;
}

}  // namespace

RunModel::RunModel(const DesignSpace& space, const Samples& samples,
                   const std::vector<EnergyLine>& energy)
    : space_(space),
      energy_(energy),
      typical_(samples[0].measured.worst_frame),
      work_(fit_count(space, samples, work_of, &KeyReach::pipe_work)),
      bytes_(fit_count(space, samples, bytes_of, &KeyReach::traffic)),
      roofline_error_(fit_roofline_error(samples, shape_)) {
  constexpr double kBetterEvidence = 0.5;
  double to_beat = roofline_error_.evidence() + kBetterEvidence;
  for (const double sharpness : {1.4, 2.0, 3.0, 5.0}) {
    for (const double efficiency : {0.55, 0.75, 0.95}) {
      GaussianProcess error = fit_roofline_error(samples, {sharpness, efficiency});
      if (error.evidence() <= to_beat) continue;
      to_beat = error.evidence();
      shape_ = {sharpness, efficiency};
      roofline_error_ = std::move(error);
    }
  }
  roofline_error_.learn_relevance();
  if (!energy_.empty()) energy_error_ = fit_energy_error(samples);
}

RunModel::Forecast RunModel::forecast(size_t design) const {
  const Config& config = space_[design].config;
  const Estimate work = work_.at(space_.coordinates(design));
  const Estimate bytes = bytes_.at(space_.coordinates(design));
  const Roofline line = roofline(config, std::exp(work.mean), std::exp(bytes.mean), shape_);
  const Estimate error = roofline_error_.at(place_of(design, line));
  const double cycles = std::exp(line.log_cycles + error.mean);
  Forecast forecast;
  forecast.ms = {std::log(milliseconds(cycles, config)),
                 std::hypot(error.deviation, line.pipe_share * work.deviation,
                            line.memory_share * bytes.deviation)};
  if (!energy_error_) return forecast;

  const Estimate energy_error = energy_error_->at(space_.coordinates(design));
  const double usual = energy_[design].logarithm(cycles, std::exp(bytes.mean));
  const double high = energy_[design].logarithm(cycles * std::exp(forecast.ms.deviation),
                                                std::exp(bytes.mean + bytes.deviation));
  forecast.energy_mj = {usual + energy_error.mean,
                        std::hypot(energy_error.deviation, high - usual)};
  return forecast;
}

RunModel::Roofline RunModel::roofline(const Config& config, double work, double bytes,
                                      const Shape& shape) const {
  using enum Counter;
  const auto part = [&](double cycles) { return std::pow(cycles, shape.sharpness); };
  const double other_loads =
      (config.texture_load_mb_per_s() + config.memory.scanout_mb_per_s) / config.clock_mhz;
  const double bandwidth = shape.efficiency * (config.peak_bytes_per_cycle() - other_loads);
  // Little's law, for the bytes that the caches can have in flight.
  const auto in_flight = [](const CacheConfig& cache) {
    return cache.line_bytes * std::min(cache.outstanding_misses, 1 + cache.queue_quads / 16);
  };
  const double latency_rate = config.pipes *
                              (in_flight(config.color_cache) + in_flight(config.depth_cache)) /
                              (config.memory.latency_cycles + config.row_change_cycles());
  const double port_rate = 2.0 * config.pipes * config.port_bytes;

  const double pipes = part(work / config.pipes);
  const double memory = part(bytes / bandwidth) + part(bytes / std::min(latency_rate, port_rate));
  const double supply =
      part(static_cast<double>(typical_[kPrimitives]) * config.interpolator.setup_cycles) +
      part(ratio(typical_[kQuads], config.interpolator.quads_per_cycle)) +
      part(config.hiz.enabled ? ratio(typical_[kFragments], config.hiz.pixels_per_cycle) : 0);
  const double all = pipes + memory + supply;
  return {std::log(all) / shape.sharpness, pipes / all, memory / all};
}

/// Designs that have the same limit share much of the roofline's error.
GaussianProcess::Place RunModel::place_of(size_t design, const Roofline& line) const {
  GaussianProcess::Place place = space_.coordinates(design);
  place.push_back(4 * line.memory_share);
  return place;
}

GaussianProcess RunModel::fit_roofline_error(const Samples& samples, const Shape& shape) const {
  std::vector<GaussianProcess::Place> places;
  std::vector<double> errors;
  for (const Sample& sample : samples) {
    const Counters& frame = sample.measured.worst_frame;
    const Roofline line =
        roofline(space_[sample.design].config, work_of(frame), bytes_of(frame), shape);
    places.push_back(place_of(sample.design, line));
    errors.push_back(std::log(cycles_of(frame)) - line.log_cycles);
  }
  return {places, errors, {0.2, 0.04, std::vector<double>(places[0].size(), 0.15)}};
}

double RunModel::EnergyLine::logarithm(double cycles, double bytes) const {
  return std::log(std::max(fixed + per_cycle * cycles + per_byte * bytes, kLeastMj));
}

std::vector<RunModel::EnergyLine> RunModel::energy_lines(const DesignSpace& space,
                                                         const EnergyRule& rule,
                                                         const Counters& frame) {
  Counters timeless = frame;
  timeless[Counter::kCycles] = 0;
  Counters still = timeless;
  still[Counter::kMemoryReadBytes] = still[Counter::kMemoryWriteBytes] = 0;
  std::vector<EnergyLine> lines;
  for (size_t design = 0; design < space.size(); ++design) {
    const Config& config = space[design].config;
    const double fixed = rule(config, still);
    const double with_bytes = rule(config, timeless);
    lines.push_back({fixed, (rule(config, frame) - with_bytes) / cycles_of(frame),
                     (with_bytes - fixed) / bytes_of(frame)});
  }
  return lines;
}

GaussianProcess RunModel::fit_energy_error(const Samples& samples) const {
  std::vector<GaussianProcess::Place> places;
  std::vector<double> errors;
  for (const auto& [design, measured] : samples) {
    const Counters& frame = measured.worst_frame;
    places.push_back(space_.coordinates(design));
    errors.push_back(std::log(std::max(measured.energy_mj, kLeastMj)) -
                     energy_[design].logarithm(cycles_of(frame), bytes_of(frame)));
  }
  GaussianProcess process(places, errors, {0.1, 0.03, std::vector<double>(places[0].size(), 0.15)});
  process.learn_relevance();
  return process;
}

}  // namespace ropsim
