#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

// The parts that reports share. A std::string is markup unless its name says "text".
namespace ropsim::html {

/// Text as HTML or XML. Bytes that are not UTF-8, and characters that XML forbids, become U+FFFD.
std::string escape(std::string_view text);

/// A page that runs no script and loads nothing. `kind` is a word for page_kind() to find.
std::string page(std::string_view title_text, const std::string& body, std::string_view kind = {});
std::string heading(std::string_view title_text, std::string_view subtitle_text);
std::string section(std::string_view title_text, const std::string& body,
                    std::string_view note_text = {});
/// A section that starts closed.
std::string details(std::string_view title_text, const std::string& body);
/// A long list, and a long line, are cut short.
std::string list(const std::vector<std::string>& lines_text);
std::string notice(std::string_view title_text, const std::vector<std::string>& lines_text);
std::string side_by_side(const std::string& sections);

class Table {
 public:
  /// A heading that starts with '>' makes a column of numbers, and one with '~' a column of bars.
  explicit Table(std::vector<std::string> headings_text) : headings_(std::move(headings_text)) {}

  void add(const std::vector<std::string>& cells, bool highlighted = false);
  std::string markup() const;

 private:
  std::vector<std::string> headings_;
  std::string rows_;
};

/// The colours of series and of stall causes, which colour-blind readers can tell apart.
std::string_view series_color(size_t index);
std::string swatch(size_t series, std::string_view label_text);
/// `share` is of the cell's width.
std::string bar(double share, std::string_view color);
/// One bar, divided among kCycleCauses.
std::string stall_bar(const Counters& counters, double share = 1);
std::string stall_legend();

/// Values that differ from the default stand out. The keys in `varied` are left out.
std::string config_table(const Config& config, const std::vector<std::string>& varied = {});

}  // namespace ropsim::html
