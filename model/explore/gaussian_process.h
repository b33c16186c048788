#pragma once

#include <vector>

namespace ropsim {

/// A value that is known only roughly.
struct Estimate {
  double mean = 0;
  double deviation = 0;
};

/// Regression for a few dozen samples, which also says how unsure it is. It takes the function to
/// be smooth, with a Matérn 5/2 covariance, and learns its level and its spread from the samples.
class GaussianProcess {
 public:
  using Place = std::vector<double>;

  /// What is believed before any sample.
  struct Prior {
    double spread;  ///< How far the values at two distant places differ.
    double noise;   ///< The share of the spread that no neighbour can tell.
    /// For each coordinate, the inverse of the distance over which the function changes.
    std::vector<double> relevance;
  };

  /// There must be a sample.
  GaussianProcess(std::vector<Place> places, std::vector<double> values, Prior prior);

  /// Moves each coordinate's relevance to where it explains the samples best.
  void learn_relevance();
  /// The logarithm of the samples' likelihood, apart from a constant.
  double evidence() const { return evidence_; }
  Estimate at(const Place& place) const;

 private:
  void fit();
  double covariance(const Place& a, const Place& b) const;
  /// Multiplies by the inverse of the covariance's Cholesky factor.
  void whiten(std::vector<double>& column) const;

  std::vector<Place> places_;
  std::vector<double> values_;
  Prior prior_;

  std::vector<std::vector<double>> factor_;  // The rows of a lower triangle.
  std::vector<double> white_ones_;
  std::vector<double> white_residuals_;
  double level_ = 0;
  double variance_ = 0;
  double evidence_ = 0;
};

}  // namespace ropsim
