#include "ropsim/report/pareto_chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"

namespace ropsim::html {
namespace {

constexpr double kPlotWidth = 560;
constexpr double kPlotHeight = 370;
constexpr std::string_view kFrontColor = "#0072b2";
constexpr std::string_view kOtherColor = "#8a93a2";
constexpr std::string_view kChosenColor = "#009e73";
constexpr std::string_view kGoalColor = "#d55e00";

/// Takes some values to a stretch of pixels, with a little room at both ends.
class Scale {
 public:
  Scale(const std::vector<double>& values, double from_pixel, double to_pixel)
      : from_pixel_(from_pixel), to_pixel_(to_pixel) {
    const double least = values.empty() ? 0 : *std::ranges::min_element(values);
    const double most = values.empty() ? 1 : *std::ranges::max_element(values);
    is_logarithmic_ = least > 0 && most > 5 * least;
    const double span = warped(most) - warped(least);
    const double room = span > 0 ? span / 14 : most > 0 ? most / 10 : 1;
    low_ = is_logarithmic_ ? warped(least) - room : std::max(0.0, least - room);
    high_ = warped(most) + room;
  }

  bool is_logarithmic() const { return is_logarithmic_; }
  double pixel(double value) const {
    return from_pixel_ + (to_pixel_ - from_pixel_) * (warped(value) - low_) / (high_ - low_);
  }

  /// Round values, few enough to have room for their labels.
  std::vector<double> ticks() const {
    std::vector<double> ticks;
    if (is_logarithmic_) {
      const std::vector<double> digits = high_ - low_ < 1.5 ? std::vector<double>{1, 2, 3, 5, 7}
                                         : high_ - low_ < 3 ? std::vector<double>{1, 2, 5}
                                                            : std::vector<double>{1};
      const int stride = 1 + static_cast<int>((high_ - low_) / 8);
      for (auto power = static_cast<int>(std::floor(low_)); power <= high_; power += stride) {
        for (const double digit : digits) {
          const double value = digit * std::pow(10, power);
          if (warped(value) >= low_ && warped(value) <= high_) ticks.push_back(value);
        }
      }
      return ticks;
    }
    const double wanted = (high_ - low_) / 7;
    const double decade = std::pow(10, std::floor(std::log10(wanted)));
    const double step = decade * (wanted <= 2 * decade ? 2 : wanted <= 5 * decade ? 5 : 10);
    const double first = std::ceil(low_ / step);
    for (int i = 0; i < 8 && (first + i) * step <= high_; ++i) ticks.push_back((first + i) * step);
    return ticks;
  }

 private:
  double warped(double value) const { return is_logarithmic_ ? std::log10(value) : value; }

  double from_pixel_;
  double to_pixel_;
  bool is_logarithmic_;
  double low_;
  double high_;
};

std::vector<double> values_of(const ParetoChart& chart, double ParetoDot::*member,
                              std::optional<double> also = {}) {
  std::vector<double> values;
  values.reserve(chart.dots.size() + 1);
  for (const ParetoDot& dot : chart.dots) values.push_back(dot.*member);
  if (also) values.push_back(*also);
  return values;
}

/// A goal that lies far from every dot would squeeze them all into a line.
std::optional<double> goal_in_view(const ParetoChart& chart) {
  constexpr double kFarthest = 10;
  const double goal = chart.goal_ms.value_or(0);
  const auto is_above = [&](const ParetoDot& dot) { return dot.ms > kFarthest * goal; };
  const auto is_below = [&](const ParetoDot& dot) { return kFarthest * dot.ms < goal; };
  if (std::ranges::all_of(chart.dots, is_above) || std::ranges::all_of(chart.dots, is_below))
    return std::nullopt;
  return chart.goal_ms;
}

/// A page's style overrides the colours of text and grid, which a file of its own needs.
class ParetoPlot {
 public:
  explicit ParetoPlot(const ParetoChart& chart)
      : chart_(chart),
        is_front_(pareto_front(chart.dots)),
        x_(values_of(chart, &ParetoDot::cost), kLeftEdge, kRightEdge),
        y_(values_of(chart, &ParetoDot::ms, goal_in_view(chart)), kBottomEdge, kTopEdge) {}

  std::string markup() const { return axes() + goal() + front_line() + dots() + legend(); }

 private:
  static constexpr double kLeftEdge = 66;
  static constexpr double kRightEdge = kPlotWidth - 14;
  static constexpr double kTopEdge = 10;
  static constexpr double kBottomEdge = kPlotHeight - 70;

  static std::string text(double x, double y, std::string_view anchor, std::string_view words,
                          std::string_view more = "") {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="#5d6879"{}>{}</text>)"
                       "\n",
                       x, y, anchor, more, escape(words));
  }

  static std::string disc(double x, double y, double radius, std::string_view color, bool is_filled,
                          std::string_view title = "") {
    return fmt::format(
        R"(<ellipse cx="{:.1f}" cy="{:.1f}" rx="{}" ry="{}" fill="{}" fill-opacity="{}" stroke="{}">{}</ellipse>)"
        "\n",
        x, y, radius, radius, color, is_filled ? 1 : 0, color,
        title.empty() ? "" : "<title>" + escape(title) + "</title>");
  }

  std::string axes() const {
    const auto titled = [](std::string_view title, const Scale& scale) {
      return fmt::format("{}{}", title, scale.is_logarithmic() ? ", logarithmic" : "");
    };
    std::string grid;
    std::string labels;
    for (const double tick : x_.ticks()) {
      grid += fmt::format("M{:.1f} {}V{}", x_.pixel(tick), kTopEdge, kBottomEdge);
      labels += text(x_.pixel(tick), kBottomEdge + 16, "middle", fmt::format("{:g}", tick));
    }
    for (const double tick : y_.ticks()) {
      grid += fmt::format("M{} {:.1f}H{}", kLeftEdge, y_.pixel(tick), kRightEdge);
      labels += text(kLeftEdge - 6, y_.pixel(tick) + 4, "end", fmt::format("{:g}", tick));
    }
    return fmt::format(R"(<path class="grid" stroke="#e2e6ec" d="{}"/>)"
                       "\n",
                       grid) +
           labels +
           text((kLeftEdge + kRightEdge) / 2, kBottomEdge + 35, "middle",
                titled(chart_.cost_title, x_)) +
           text(-(kTopEdge + kBottomEdge) / 2, 12, "middle", titled("Worst frame, ms", y_),
                R"svg( transform="rotate(-90)")svg");
  }

  std::string goal() const {
    if (!chart_.goal_ms) return {};
    const std::string label = fmt::format("Goal: {:g} ms", *chart_.goal_ms);
    const std::string color = fmt::format(R"( style="fill:{}")", kGoalColor);
    if (!goal_in_view(chart_))
      return text(kLeftEdge + 6, kBottomEdge - 6, "start", label + ", far off this plot", color);
    const double y = y_.pixel(*chart_.goal_ms);
    return fmt::format(
               R"(<path d="M{} {:.1f}H{}" stroke="{}" stroke-width="1.5" stroke-dasharray="6 4"/>)",
               kLeftEdge, y, kRightEdge, kGoalColor) +
           text(kRightEdge - 4, y - 6, "end", label, color);
  }

  /// A staircase, since nothing between two designs can be built.
  std::string front_line() const {
    std::vector<std::pair<double, double>> corners;
    for (size_t i = 0; i < chart_.dots.size(); ++i) {
      if (is_front_[i]) corners.emplace_back(chart_.dots[i].cost, chart_.dots[i].ms);
    }
    std::ranges::sort(corners);
    std::string path;
    for (const auto& [cost, ms] : corners) {
      path += fmt::format("{}{:.1f}{}{:.1f}", path.empty() ? 'M' : 'H', x_.pixel(cost),
                          path.empty() ? ' ' : 'V', y_.pixel(ms));
    }
    return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="1.5"/>)"
                       "\n",
                       path, kFrontColor);
  }

  std::string dots() const {
    constexpr size_t kMostOthers = 3000;
    const size_t every = 1 + chart_.dots.size() / kMostOthers;
    std::string others;
    std::string front;
    std::string chosen;
    for (size_t i = 0; i < chart_.dots.size(); ++i) {
      const ParetoDot& dot = chart_.dots[i];
      const bool is_measured = dot.kind != ParetoDot::Kind::kAtLeast;
      const auto mark = [&](double radius, std::string_view color) {
        return disc(x_.pixel(dot.cost), y_.pixel(dot.ms), radius, color, is_measured,
                    fmt::format("{}: {}{} ms at {}", dot.label_text, is_measured ? "" : "at least ",
                                significant(dot.ms), significant(dot.cost)));
      };
      if (dot.kind == ParetoDot::Kind::kChosen) {
        chosen += mark(6.5, kChosenColor);
      } else if (is_front_[i]) {
        front += mark(4, kFrontColor);
      } else if (i % every == 0) {
        others += mark(3, kOtherColor);
      }
    }
    if (every > 1)
      others += text(kRightEdge, kTopEdge + 12, "end",
                     fmt::format("Off the front, 1 design in {}", every));
    return others + front + chosen;
  }

  std::string legend() const {
    constexpr double kLetterWidth = 6.4;
    const auto has = [&](ParetoDot::Kind kind) {
      return std::ranges::count(chart_.dots, kind, &ParetoDot::kind) != 0;
    };
    std::string markup;
    double x = kLeftEdge;
    const auto add = [&](std::string_view words, double radius, std::string_view color,
                         bool is_filled) {
      markup += disc(x, kPlotHeight - 12, radius, color, is_filled) +
                text(x + 11, kPlotHeight - 8, "start", words);
      x += 30 + kLetterWidth * static_cast<double>(words.size());
    };
    if (has(ParetoDot::Kind::kChosen)) add(chart_.chosen_text, 6.5, kChosenColor, true);
    add("Pareto front", 4, kFrontColor, true);
    add("Others run", 3, kOtherColor, true);
    if (has(ParetoDot::Kind::kAtLeast)) add("Hollow: not every input", 3, kOtherColor, false);
    return markup;
  }

  const ParetoChart& chart_;
  std::vector<bool> is_front_;
  Scale x_;
  Scale y_;
};

}  // namespace

std::vector<bool> pareto_front(const std::vector<ParetoDot>& dots) {
  std::vector<size_t> order(dots.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](size_t i) { return std::pair(dots[i].cost, dots[i].ms); });
  std::vector<bool> is_front(dots.size());
  double fastest = std::numeric_limits<double>::infinity();
  for (const size_t i : order) {
    if (dots[i].ms >= fastest) continue;
    fastest = dots[i].ms;
    is_front[i] = true;
  }
  return is_front;
}

std::string pareto_chart(const ParetoChart& chart) {
  return fmt::format("<svg role=\"img\" viewBox=\"0 0 {} {}\">\n{}</svg>\n", kPlotWidth,
                     kPlotHeight, ParetoPlot(chart).markup());
}

std::string pareto_file(const std::vector<ParetoChart>& charts) {
  constexpr double kMargin = 10;
  const double width = 2 * kMargin + kPlotWidth * static_cast<double>(charts.size());
  std::string svg = fmt::format(
      "{0} role=\"img\" width=\"{1}\" height=\"{2}\" viewBox=\"0 0 {1} {2}\" "
      "font-family=\"system-ui, sans-serif\" font-size=\"12\">\n"
      "<rect width=\"{1}\" height=\"{2}\" fill=\"#fff\"/>\n",
      kParetoFileStart, width, 2 * kMargin + kPlotHeight);
  for (size_t i = 0; i < charts.size(); ++i) {
    svg += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n",
                       kMargin + kPlotWidth * static_cast<double>(i), kMargin,
                       ParetoPlot(charts[i]).markup());
  }
  return svg + "</svg>\n";
}

}  // namespace ropsim::html
