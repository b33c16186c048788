#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Time against cost, with the Pareto front: the designs that no cheaper one is as fast as.
namespace ropsim::html {

struct ParetoDot {
  enum class Kind : uint8_t {
    kMeasured,
    kAtLeast,  ///< Not every input was run, so the time may be longer.
    kChosen,
  };

  double cost;
  double ms;
  std::string label_text;
  Kind kind = Kind::kMeasured;
};

struct ParetoChart {
  std::string cost_title;
  std::vector<ParetoDot> dots;
  std::optional<double> goal_ms{};
  std::string_view chosen_text = "Winner";
};

inline constexpr std::string_view kAreaTitle = "Area, mm² (estimate)";
inline constexpr std::string_view kEnergyTitle = "Energy a frame, mJ (estimate)";

/// For each dot, whether it is on the front.
std::vector<bool> pareto_front(const std::vector<ParetoDot>& dots);

/// As inline SVG. An axis that spans more than a factor of five is logarithmic.
std::string pareto_chart(const ParetoChart& chart);

inline constexpr std::string_view kParetoFileStart =
    R"(<svg xmlns="http://www.w3.org/2000/svg" class="ropsim-pareto")";

/// Some charts side by side, as a file of its own.
std::string pareto_file(const std::vector<ParetoChart>& charts);

}  // namespace ropsim::html
