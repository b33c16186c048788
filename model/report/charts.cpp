#include "ropsim/report/charts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"

namespace ropsim::html {
namespace {

constexpr double kLeft = 54;
constexpr double kRight = 8;
constexpr double kTop = 10;
constexpr double kBottom = 42;

/// 1, 2 or 5 times a power of ten, such that at most five steps reach `highest`.
double grid_step(double highest) {
  for (double decade = 1e-6;; decade *= 10) {
    for (const double step : {decade, 2 * decade, 5 * decade}) {
      if (5 * step >= highest) return step;
    }
  }
}

class Axes {
 public:
  Axes(const Chart& chart, double highest)
      : chart_(chart),
        step_(grid_step(highest > 0 ? highest : 1)),
        steps_(std::max(1, static_cast<int>(std::ceil(highest / step_)))) {}

  double pitch() const {
    return (chart_.width - kLeft - kRight) / static_cast<double>(chart_.labels.size());
  }
  double x(size_t index) const { return kLeft + (static_cast<double>(index) + 0.5) * pitch(); }
  double y(double value) const {
    return kTop + (chart_.height - kTop - kBottom) * (1 - value / (steps_ * step_));
  }

  std::string tooltip(const Series& series, size_t index) const {
    return fmt::format("<title>{} {}, {}: {}</title>", escape(chart_.x_title),
                       escape(chart_.labels[index]), escape(series.name),
                       abbreviated(series.values[index].value_or(0)));
  }

  std::string around(const std::string& marks) const {
    std::string legend;
    for (size_t i = 0; chart_.series.size() > 1 && i < chart_.series.size(); ++i)
      legend += swatch(i, chart_.series[i].name);
    return fmt::format(
        "<svg role=\"img\" viewBox=\"0 0 {} {}\">{}{}{}</svg><p class=\"legend\">{}</p>\n",
        chart_.width, chart_.height, y_axis(), x_axis(), marks, legend);
  }

 private:
  static std::string text(double x, double y, std::string_view anchor, std::string_view words) {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                       escape(words));
  }

  std::string y_axis() const {
    std::string svg;
    for (int i = 0; i <= steps_; ++i) {
      svg += fmt::format(R"(<path class="grid" d="M{} {:.1f}H{}"/>)", kLeft, y(i * step_),
                         chart_.width - kRight);
      svg += text(kLeft - 7, y(i * step_) + 4, "end", abbreviated(i * step_));
    }
    return svg;
  }

  /// Leaves out labels until the others have room.
  std::string x_axis() const {
    constexpr double kLetterWidth = 7.5;
    constexpr size_t kMaxLetters = 22;
    size_t letters = 0;
    for (const std::string& label : chart_.labels)
      letters = std::max(letters, std::min(label.size(), kMaxLetters));
    const auto every =
        static_cast<size_t>(std::ceil(static_cast<double>(letters + 1) * kLetterWidth / pitch()));
    std::string svg = text((kLeft + chart_.width) / 2, chart_.height - 5, "middle", chart_.x_title);
    for (size_t i = 0; i < chart_.labels.size(); i += every) {
      const std::string& label = chart_.labels[i];
      svg += text(x(i), y(0) + 17, "middle",
                  label.size() > kMaxLetters ? label.substr(0, kMaxLetters - 3) + "..." : label);
    }
    return svg;
  }

  const Chart& chart_;
  double step_;
  int steps_;
};

}  // namespace

std::string line_chart(const Chart& chart) {
  double highest = 0;
  for (const Series& series : chart.series) {
    for (const std::optional<double>& value : series.values)
      highest = std::max(highest, value.value_or(0));
  }
  const Axes axes(chart, highest);
  std::string marks;
  for (size_t index = 0; index < chart.series.size(); ++index) {
    const Series& series = chart.series[index];
    std::string path;
    std::string dots;
    for (size_t i = 0; i < series.values.size(); ++i) {
      if (!series.values[i]) continue;
      const double y = axes.y(series.values[i].value_or(0));
      path +=
          fmt::format("{}{:.1f} {:.1f}", i > 0 && series.values[i - 1] ? 'L' : 'M', axes.x(i), y);
      dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="4">{}</circle>)", axes.x(i), y,
                          axes.tooltip(series, i));
    }
    marks += fmt::format(
        R"(<g fill="{0}"><path d="{1}" fill="none" stroke="{0}" stroke-width="2"/>{2}</g>)",
        series_color(index), path, dots);
  }
  return axes.around(marks);
}

std::string stacked_columns(const Chart& chart) {
  constexpr double kWidestColumn = 60;
  std::vector<double> sums(chart.labels.size());
  for (const Series& series : chart.series) {
    for (size_t i = 0; i < sums.size(); ++i) sums[i] += series.values[i].value_or(0);
  }
  const Axes axes(chart, *std::max_element(sums.begin(), sums.end()));
  const double width = std::min(0.8 * axes.pitch(), kWidestColumn);
  std::string marks;
  for (size_t i = 0; i < sums.size(); ++i) {
    double base = 0;
    for (size_t index = 0; index < chart.series.size(); ++index) {
      const double top = base + chart.series[index].values[i].value_or(0);
      if (top == base) continue;
      marks += fmt::format(
          R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}">{}</rect>)",
          axes.x(i) - width / 2, axes.y(top), width, axes.y(base) - axes.y(top),
          series_color(index), axes.tooltip(chart.series[index], i));
      base = top;
    }
  }
  return axes.around(marks);
}

}  // namespace ropsim::html
