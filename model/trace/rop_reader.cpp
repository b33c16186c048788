#include <fmt/format.h>

#include "ropsim/base/text_file.h"
#include "ropsim/trace/rop.h"
#include "ropsim/trace/rop_expect.h"
#include "ropsim/trace/rop_scene.h"

namespace ropsim {
namespace rop {
namespace {

constexpr size_t kMaxNesting = 8;
constexpr size_t kMaxRepeatedWords = 1 << 20;
/// Of nested repeats together.
constexpr uint64_t kMaxRounds = 1 << 24;

struct Line {
  uint64_t number = 0;
  std::optional<uint64_t> call;  ///< From @N.
  std::vector<std::string> words;
  std::vector<Line> body;  ///< Of a repeat, without its end.

  bool is(std::string_view keyword) const { return equal_ignoring_case(words[0], keyword); }
};

/// Splits a file into its header and its statements.
class Parser {
 public:
  Parser(std::istream& text, const std::string& name) : name_(name), lines_(text, name) {
    while ((ahead_ = read_line()) && at(ahead_->number, [this] { return read_header_line(); })) {
    }
    header_.calls_are_lines = !numbered_calls_;
  }

  const TraceHeader& header() const { return header_; }
  uint64_t bytes_read() const { return lines_.bytes_read(); }

  /// A repeat comes with its body. A draw does not, since a recorded one can be very long.
  std::optional<Line> next() {
    std::optional<Line> line = ahead_ ? std::exchange(ahead_, std::nullopt) : read_line();
    repeated_words_ = 0;
    if (line && line->is("repeat")) read_body(*line, 1);
    return line;
  }

  /// Runs `action`, and puts the line's place before the message of any refusal.
  template <typename Action>
  auto at(uint64_t line, const Action& action) const -> decltype(action()) {
    try {
      return action();
    } catch (const InputError& error) {
      refuse(line, error.what());
    } catch (const std::bad_alloc&) {
      refuse(line, "out of memory");
    } catch (const FailedExpectation& error) {
      throw SimulationError(fmt::format("{}:{}: expect failed: {}", name_, line, error.what()));
    }
  }

  [[noreturn]] void refuse(uint64_t line, std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line, cause));
  }

 private:
  std::optional<Line> read_line() {
    Line line;
    while (line.words.empty()) {
      if (!lines_.next(text_)) return std::nullopt;
      line.number = lines_.line_number();
      line.words = at(line.number, [this] { return split_words(text_); });
    }
    if (line.words[0].starts_with('@') && line.words.size() > 1) {
      const std::vector<std::string> number = {line.words[0].substr(1)};
      line.call = at(line.number, [&] { return Words(number).count("a call number after @"); });
      line.words.erase(line.words.begin());
    }
    return line;
  }

  bool read_header_line() {
    Words words(ahead_->words);
    if (words.accept("rop")) {
      const uint64_t version = words.count("the format's version");
      if (version != kRopVersion) {
        throw InputError(
            fmt::format("this ropsim reads version {} of .rop, not {}", kRopVersion, version));
      }
      numbered_calls_ = words.accept("recorded");
      if (numbered_calls_) lines_.keep_quoted_text();
    } else if (words.accept("stalls")) {
      header_.stall_seed = words.count("a seed");
    } else if (words.accept("workload")) {
      read_workload(words);
    } else if (words.accept("config")) {
      read_settings();
      return true;
    } else {
      return false;
    }
    words.finish();
    return true;
  }

  void read_workload(Words& words) {
    do {
      if (words.choose({"resolution", "samples"}) == "resolution") {
        header_.workload.set_resolution(words.word("a resolution"));
      } else {
        header_.workload.set_samples(words.word("the number of samples"));
      }
    } while (!words.done());
  }

  /// Reads the line's own text, since the commas of a list and the = matter here.
  void read_settings() {
    const std::string_view text = std::string_view(text_).substr(0, text_.find('#'));
    const std::vector<std::string_view> pieces = split(text, " \t");
    std::vector<std::string> assignments;
    for (size_t i = 1; i < pieces.size(); ++i) {
      const bool continues = i > 1 && (pieces[i].starts_with('=') || pieces[i - 1].ends_with('=') ||
                                       pieces[i - 1].ends_with(','));
      if (!continues) assignments.emplace_back();
      assignments.back() += pieces[i];
    }
    if (assignments.empty()) throw InputError("expected KEY=VALUE after config");
    for (std::string& assignment : assignments) {
      std::erase(assignment, '"');
      header_.settings.push_back({assignment, lines_.place()});
    }
  }

  void read_body(Line& repeat, size_t depth) {
    if (depth > kMaxNesting)
      refuse(repeat.number, fmt::format("repeats nest only {} deep", kMaxNesting));
    bool in_draw = false;
    while (std::optional<Line> line = read_line()) {
      if (line->is("end") && !std::exchange(in_draw, false)) {
        return at(line->number, [&] { skip_keyword(*line).finish(); });
      }
      in_draw |= line->is("draw");
      if (line->is("repeat")) read_body(*line, depth + 1);
      repeated_words_ += line->words.size();
      if (repeated_words_ > kMaxRepeatedWords) {
        refuse(repeat.number, fmt::format("a repeat holds at most {} words", kMaxRepeatedWords));
      }
      repeat.body.push_back(std::move(*line));
    }
    refuse(repeat.number, "this repeat has no end");
  }

  static Words skip_keyword(const Line& line) {
    Words words(line.words);
    words.word("a statement");
    return words;
  }

  std::string name_;
  LineReader lines_;
  std::string text_;
  TraceHeader header_;
  bool numbered_calls_ = false;
  std::optional<Line> ahead_;
  size_t repeated_words_ = 0;
};

class Player {
 public:
  Player(std::istream& text, const std::string& name, Playback& playback)
      : total_bytes_(bytes_left(text)), parser_(text, name), scene_(playback) {}

  void play() {
    while (const std::optional<Line> line = parser_.next()) {
      if (!run(*line, 1)) return;
    }
    if (scene_.in_draw()) parser_.refuse(draw_line_, "this draw has no end");
    scene_.settle();
    scene_.playback().end_call();
  }

 private:
  struct Repeat {
    uint64_t rounds;
    Point step;
  };

  /// False if the play is to stop.
  bool run(const Line& line, uint64_t outer_rounds) {
    const double share =
        total_bytes_ == 0 ? 0 : static_cast<double>(parser_.bytes_read()) / total_bytes_;
    if (!scene_.playback().keep_going(share)) return false;
    scene_.call = line.call.value_or(line.number);
    if (line.is("repeat")) return run_repeat(line, outer_rounds);
    parser_.at(line.number, [&] { run_simple(line); });
    return true;
  }

  void run_simple(const Line& line) {
    Words words(line.words);
    if (words.accept("draw")) {
      if (scene_.in_draw())
        throw InputError(fmt::format("the draw of line {} has no end", draw_line_));
      draw_line_ = line.number;
      run_draw(scene_, words);
    } else if (words.accept("end")) {
      if (!scene_.in_draw()) throw InputError("this end has no draw or repeat");
      scene_.close_draw();
    } else {
      run_statement(scene_, words);
    }
    words.finish();
  }

  bool run_repeat(const Line& line, uint64_t outer_rounds) {
    const Repeat repeat = parser_.at(line.number, [&] { return read_repeat(line, outer_rounds); });
    const Point start = scene_.offset;
    for (uint64_t round = 0; round < repeat.rounds && !line.body.empty(); ++round) {
      for (const Line& inner : line.body) {
        if (!run(inner, outer_rounds * repeat.rounds)) return false;
      }
      scene_.offset = {scene_.offset.x + repeat.step.x, scene_.offset.y + repeat.step.y};
    }
    scene_.offset = start;
    return true;
  }

  static Repeat read_repeat(const Line& line, uint64_t outer_rounds) {
    constexpr int64_t kMaxStep = kMaxSurfaceSide;
    Words words(line.words);
    words.accept("repeat");
    Repeat repeat{words.count("the number of rounds"), {}};
    if (repeat.rounds > kMaxRounds / outer_rounds) {
      throw InputError(fmt::format("nested repeats make at most {} rounds together", kMaxRounds));
    }
    if (words.accept("step")) {
      repeat.step = {words.integer("the step in x", -kMaxStep, kMaxStep),
                     words.integer("the step in y", -kMaxStep, kMaxStep)};
    }
    words.finish();
    return repeat;
  }

  uint64_t total_bytes_;
  Parser parser_;
  Scene scene_;
  uint64_t draw_line_ = 0;
};

}  // namespace
}  // namespace rop

TraceHeader read_rop_header(std::istream& text, const std::string& name) {
  return rop::Parser(text, name).header();
}

void play_rop(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
              const PlayOptions& options) {
  std::ifstream text = open_for_reading(path);
  play_rop(text, path.string(), engine, diagnostics, options);
}

void play_rop(std::istream& text, const std::string& name, CommandSink& engine,
              Diagnostics& diagnostics, const PlayOptions& options) {
  Playback playback(engine, diagnostics, options);
  rop::Player(text, name, playback).play();
}

}  // namespace ropsim
