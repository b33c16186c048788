#include "ropsim/explore/gaussian_process.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ropsim {
namespace {

/// The prior's spread counts as so many samples.
constexpr double kPriorSamples = 4;

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

GaussianProcess::GaussianProcess(std::vector<Place> places, std::vector<double> values, Prior prior)
    : places_(std::move(places)), values_(std::move(values)), prior_(std::move(prior)) {
  fit();
}

void GaussianProcess::learn_relevance() {
  for (double& relevance : prior_.relevance) {
    if (relevance == 0) continue;
    const double believed = relevance;
    double best = believed;
    double best_score = evidence_;
    for (const double doublings : {-2, -1, 1, 2}) {
      relevance = believed * std::exp2(doublings);
      fit();
      const double score = evidence_ - doublings * doublings / 3;
      if (score <= best_score) continue;
      best_score = score;
      best = relevance;
    }
    relevance = best;
    fit();
  }
}

Estimate GaussianProcess::at(const Place& place) const {
  std::vector<double> likeness(places_.size());
  for (size_t i = 0; i < places_.size(); ++i) likeness[i] = covariance(place, places_[i]);
  whiten(likeness);
  const double from_level = 1 - dot(likeness, white_ones_);
  const double unexplained = 1 + prior_.noise * prior_.noise - dot(likeness, likeness) +
                             from_level * from_level / dot(white_ones_, white_ones_);
  return {level_ + dot(likeness, white_residuals_),
          std::sqrt(variance_ * std::max(0.0, unexplained))};
}

void GaussianProcess::fit() {
  const size_t count = places_.size();
  factor_.resize(count);
  double log_determinant = 0;
  for (size_t i = 0; i < count; ++i) {
    std::vector<double> row(i);
    for (size_t j = 0; j < i; ++j) row[j] = covariance(places_[i], places_[j]);
    whiten(row);
    const double noise = prior_.noise * prior_.noise;
    const double pivot = std::max(1 + noise - dot(row, row), noise);
    log_determinant += std::log(pivot);
    row.push_back(std::sqrt(pivot));
    factor_[i] = std::move(row);
  }
  white_ones_.assign(count, 1);
  whiten(white_ones_);
  white_residuals_ = values_;
  whiten(white_residuals_);
  const double weight = dot(white_ones_, white_ones_);
  level_ = dot(white_ones_, white_residuals_) / weight;
  for (size_t i = 0; i < count; ++i) white_residuals_[i] -= level_ * white_ones_[i];

  const double freedom = kPriorSamples + static_cast<double>(count) - 1;
  variance_ =
      (kPriorSamples * prior_.spread * prior_.spread + dot(white_residuals_, white_residuals_)) /
      freedom;
  evidence_ = -(log_determinant + std::log(weight) + freedom * std::log(variance_)) / 2;
}

double GaussianProcess::covariance(const Place& a, const Place& b) const {
  double squares = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    const double step = prior_.relevance[i] * (a[i] - b[i]);
    squares += step * step;
  }
  const double distance = std::sqrt(5 * squares);
  return (1 + distance + distance * distance / 3) * std::exp(-distance);
}

void GaussianProcess::whiten(std::vector<double>& column) const {
  for (size_t i = 0; i < column.size(); ++i) {
    const std::vector<double>& row = factor_[i];
    column[i] -= std::inner_product(row.begin(), row.end() - 1, column.begin(), 0.0);
    column[i] /= row.back();
  }
}

}  // namespace ropsim
