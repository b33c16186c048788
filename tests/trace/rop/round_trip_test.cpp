// Labels, notes and the workload read back from either format as they were written.

#include <random>

#include "tests/trace/rop/golden_run.h"

namespace ropsim {
namespace {

struct Texts {
  std::vector<std::string> labels;
  std::vector<std::tuple<Severity, std::string, uint64_t>> notes;

  bool operator==(const Texts&) const = default;
};

class LabelListener final : public CommandSink {
 public:
  void execute(std::span<const Command> commands) override {
    for (const Command& command : commands) {
      if (const auto* draw = std::get_if<BeginDraw>(&command)) labels.push_back(draw->label);
    }
  }
  Counters drain() override { return {}; }
  void finish() override {}

  std::vector<std::string> labels;
};

std::string stored(const Texts& texts, bool as_text, const TraceHeader& header = {}) {
  std::ostringstream out;
  const auto writer = as_text ? make_rop_writer(out, header) : make_ropq_writer(out, header);
  Diagnostics diagnostics;
  for (const auto& [severity, message, count] : texts.notes)
    diagnostics.report(severity, 1, message, count);
  Recorder recorder(*writer, nullptr, diagnostics);
  recorder.submit(CreateSurface{1, {Format::kA8R8G8B8, 2, 2}});
  recorder.submit(BindTargets{1, kNoSurface});
  for (const std::string& label : texts.labels)
    recorder.submit(BeginDraw{.call = 1, .label = label});
  recorder.finish();
  return out.str();
}

Texts texts_in(const std::string& file) {
  std::istringstream in(file);
  LabelListener listener;
  Diagnostics diagnostics;
  if (file.starts_with(kRopqMagic)) {
    play_ropq(in, "test.ropq", listener, diagnostics);
  } else {
    play_rop(in, "test.rop", listener, diagnostics);
  }
  Texts texts{listener.labels, {}};
  for (const Diagnostic& note : diagnostics.all())
    texts.notes.emplace_back(note.severity, note.message, note.count);
  return texts;
}

std::string awkward_text(std::mt19937& random) {
  constexpr const char* kPieces[] = {
      "\"",     "\\",      "%",      "%41",    "#",          " ",        "\t",
      "\r\n",   "encoded", "\u201C", "\u201D", "\u2019",     "\u2013",   "\u00A0",
      "\uFEFF", "\u200B",  "\u00E9", "\uFFFD", "\U0001F600", "\xC2\x85", "\xED\xA0\x80",
      "pass"};
  std::string text;
  for (uint32_t left = random() % 6; left > 0; --left) {
    text += random() % 5 == 0 ? std::string(1, static_cast<char>(random()))
                              : kPieces[random() % std::size(kPieces)];
  }
  return text;
}

TEST(RoundTrip, AnyBytesSurviveInLabelsAndNotes) {
  std::mt19937 random(1);
  Texts texts;
  texts.labels = {std::string(100000, '\xE9'), std::string(500000, 'x')};
  for (uint32_t i = 0; i < 1000; ++i) {
    texts.labels.push_back(awkward_text(random));
    texts.notes.emplace_back(static_cast<Severity>(i % 3),
                             std::to_string(i) + ":" + awkward_text(random), 1 + i % 2);
  }
  EXPECT_TRUE(texts_in(stored(texts, false)) == texts);
  EXPECT_TRUE(texts_in(stored(texts, true)) == texts);
  EXPECT_TRUE(texts_in(stored(texts, true, {.settings = {}, .calls_are_lines = true})) == texts);
}

TEST(RoundTrip, WhatCannotBeReadBackIsNotWritten) {
  const Texts texts{{std::string(3 << 20, 'x')}, {}};
  EXPECT_THROW(stored(texts, true), InputError);
  EXPECT_THROW(stored(texts, false), InputError);
}

TEST(RoundTrip, TypedTextIsMadePlainAndAReleasesRecordedTextIsNot) {
  const auto label_after = [](const std::string& start) {
    return texts_in(start + "\ntarget A8R8G8B8 2 2\nquad 0 0 FF000000\n").labels.at(0);
  };
  EXPECT_EQ(label_after("label \u201Ca \u2013 50%41\\x\u201D"), "a - 50%41x");
  EXPECT_EQ(label_after("rop 1 recorded\nlabel \"\\\" \u201Ca\u201D\u2013\""),
            "\" \u201Ca\u201D\u2013");
  EXPECT_THROW(label_after("label encoded \"50%\""), InputError);
}

TEST(RoundTrip, TheHeaderKeepsTheWorkload) {
  for (const Workload& workload : {Workload{}, {1920, 1080, 0}, {0, 0, 1}, {3, 8192, 8}}) {
    for (const bool as_text : {false, true}) {
      std::istringstream in(stored({}, as_text, {.settings = {{"pipes=2"}}, .workload = workload}));
      const TraceHeader header = as_text ? read_rop_header(in, "") : read_ropq_header(in, "");
      EXPECT_EQ(header.workload, workload);
      EXPECT_EQ(header.settings.size(), 1);
    }
  }
}

}  // namespace
}  // namespace ropsim
