#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "ropsim/core/counters.h"
#include "ropsim/explore/design_space.h"
#include "ropsim/explore/gaussian_process.h"

namespace ropsim {

/// What the search needs of the run of one input on one design.
struct Measurement {
  Counters worst_frame;
  double energy_mj = 0;  ///< Of a mean frame.
};

/// Roughly what a frame with these counters costs a design. Its errors are learnt from the runs.
using EnergyRule = std::function<double(const Config&, const Counters&)>;

/// Forecasts the runs of one input from those that were made. It learns how the pipes' work and
/// the memory's traffic depend on the design, turns them into time by a roofline with a rounded
/// corner, and learns by how much that is wrong. It assumes no key to be monotonic.
class RunModel {
 public:
  struct Sample {
    size_t design;
    Measurement measured;
  };

  /// Natural logarithms.
  struct Forecast {
    Estimate ms;
    Estimate energy_mj;  ///< If there are lines for it.
  };

  /// A design's energy, as it follows from a frame's cycles and bytes.
  struct EnergyLine {
    double fixed;
    double per_cycle;
    double per_byte;

    double logarithm(double cycles, double bytes) const;
  };

  /// One for each design. The frame gives the other counts.
  static std::vector<EnergyLine> energy_lines(const DesignSpace& space, const EnergyRule& rule,
                                              const Counters& frame);

  /// There must be a sample. `energy` may be empty. It and the space must outlive this.
  RunModel(const DesignSpace& space, const std::vector<Sample>& samples,
           const std::vector<EnergyLine>& energy);

  Forecast forecast(size_t design) const;

 private:
  struct Shape {
    double sharpness;   // 1 adds the resources' times, and infinity takes the longest.
    double efficiency;  // Of the memory.
  };

  struct Roofline {
    double log_cycles;
    double pipe_share;  // How far the time follows the pipes' work.
    double memory_share;
  };

  Roofline roofline(const Config& config, double work, double bytes, const Shape& shape) const;
  GaussianProcess::Place place_of(size_t design, const Roofline& line) const;
  GaussianProcess fit_roofline_error(const std::vector<Sample>& samples, const Shape& shape) const;
  GaussianProcess fit_energy_error(const std::vector<Sample>& samples) const;

  const DesignSpace& space_;
  const std::vector<EnergyLine>& energy_;
  Counters typical_;  // For the counts that few keys change.
  GaussianProcess work_;
  GaussianProcess bytes_;
  Shape shape_{2, 0.75};
  GaussianProcess roofline_error_;
  std::optional<GaussianProcess> energy_error_;
};

}  // namespace ropsim
