#pragma once

#include <optional>
#include <string>
#include <vector>

// Charts of series, as inline SVG. Every y axis starts at 0.
namespace ropsim::html {

struct Series {
  std::string name;
  std::vector<std::optional<double>> values;  ///< One for each label.
};

struct Chart {
  std::string x_title;
  std::vector<std::string> labels;  ///< Evenly spaced along x.
  std::vector<Series> series;
  double width = 560;
  double height = 270;
};

std::string line_chart(const Chart& chart);
std::string stacked_columns(const Chart& chart);

}  // namespace ropsim::html
