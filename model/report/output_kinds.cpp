#include "ropsim/report/output_kinds.h"

#include "ropsim/report/csv_writer.h"
#include "ropsim/report/picture.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

constexpr size_t kTellingBytes = 32768;

bool has_text(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::string_view text_between(std::string_view text, std::string_view open,
                              std::string_view close) {
  const size_t start = text.find(open);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + open.size());
  return text.substr(0, text.find(close));
}

bool is_picture_file(const fs::path& file) {
  return starts_as_encoded_png(start_of_file(file, kTellingBytes));
}

bool is_stats_file(const fs::path& file) {
  const std::string start = start_of_json(file);
  return start.starts_with(R"({"schema":)") && has_text(start, R"(,"input":")") &&
         has_text(start, R"(","config":{"pipes":)");
}

bool is_timeline_file(const fs::path& file) {
  const std::string start = start_of_json(file);
  return start.starts_with(R"({"displayTimeUnit":"ns","traceEvents":[)") &&
         has_text(start, R"({"name":"Draws,clearsandflushes"})");
}

}  // namespace

const OutputKind kPictureOutput{"a picture", is_picture_file};
const OutputKind kStatsOutput{"a stats.json", is_stats_file};
const OutputKind kTableOutput{"a table", CsvWriter::wrote};
const OutputKind kTimelineOutput{"a timeline", is_timeline_file};
const OutputKind kReplayPageOutput{
    "a replay's report", [](const fs::path& file) { return page_kind(file) == "replay"; }};
const OutputKind kSweepPageOutput{"a sweep's report",
                                  [](const fs::path& file) { return page_kind(file) == "sweep"; }};
const OutputKind kComparisonPageOutput{
    "a comparison", [](const fs::path& file) { return page_kind(file) == "comparison"; }};

std::string page_kind(const fs::path& file) {
  const std::string start = start_of_file(file, kTellingBytes);
  if (!start.starts_with("<!DOCTYPE html>") || !has_text(start, " - ropsim</title>\n<style>"))
    return "";
  const std::string_view named = text_between(start, R"(name="generator" content="ropsim )", "\"");
  if (!named.empty()) return std::string(named);
  const std::string_view subtitle = text_between(start, "</h1><p>", "</p>");
  if (subtitle.starts_with("A: ")) return "comparison";
  if (!has_text(subtitle, " engine")) return "";
  return has_text(subtitle, " over ") ? "sweep" : "replay";
}

std::string start_of_json(const fs::path& file) {
  std::string start = start_of_file(file, kTellingBytes);
  std::erase_if(start, [](char c) { return c == ' ' || c == '\n'; });
  return start;
}

}  // namespace ropsim
