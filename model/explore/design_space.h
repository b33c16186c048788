#pragma once

#include <string>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/explore/axis.h"

namespace ropsim {

struct Design {
  GridPlace place;
  Config config;
  double area_mm2 = 0;
};

/// The designs that a search may choose from, and how alike they are.
class DesignSpace {
 public:
  /// `designs` may leave out some of the grid.
  DesignSpace(const std::vector<Axis>& axes, std::vector<Design> designs);

  size_t size() const { return designs_.size(); }
  const Design& operator[](size_t design) const { return designs_[design]; }

  /// A number has one coordinate, its logarithm. A choice has one for each value but the first.
  const std::vector<double>& coordinates(size_t design) const { return coordinates_[design]; }
  /// The key that each coordinate stands for.
  const std::vector<std::string>& coordinate_keys() const { return coordinate_keys_; }
  double distance(size_t a, size_t b) const;
  /// Whether they differ in one axis alone, and there by the next number or by another choice.
  bool are_neighbours(size_t a, size_t b) const;
  /// The design that is nearest to all the others.
  size_t middle() const;

 private:
  void add_numbers(size_t axis, const std::string& key, const std::vector<double>& numbers);
  void add_choices(size_t axis, const std::string& key, size_t choices);

  std::vector<Design> designs_;
  std::vector<std::vector<double>> coordinates_;
  std::vector<std::string> coordinate_keys_;
  std::vector<std::vector<int>> ranks_;  // By axis and step. All 0 for choices.
};

/// What `size` varies unless it is told: pipes, caches, memory width, hierarchical Z and codecs.
/// The values of `base` are among them. An axis that has one of `fixed_keys` is left out.
std::vector<Axis> standard_axes(const Config& base, const std::vector<std::string>& fixed_keys);

}  // namespace ropsim
