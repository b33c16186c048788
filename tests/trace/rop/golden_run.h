#pragma once

#include <gmock/gmock.h>

#include <sstream>
#include <string>

#include "ropsim/base/error.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"
#include "ropsim/trace/rop.h"
#include "ropsim/trace/ropq.h"
#include "tests/support/test_files.h"

namespace ropsim {

inline std::string sample(const std::string& name) {
  return testing_files::read_file(testing_files::source_path("tests/trace/rop/samples/" + name));
}

/// A golden engine, and all that it delivers.
struct GoldenRun {
  explicit GoldenRun(const Caps& caps = {})
      : engine(std::make_unique<GoldenUnit>(caps), {}, results, diagnostics) {}

  /// Takes the bytes of either format.
  GoldenRun& play(const std::string& bytes, const PlayOptions& options = {}) {
    std::istringstream in(bytes);
    if (bytes.starts_with(kRopqMagic[0])) {
      play_ropq(in, "test.ropq", engine, diagnostics, options);
    } else {
      play_rop(in, "test.rop", engine, diagnostics, options);
    }
    engine.finish();
    return *this;
  }

  /// Everything but the pixels.
  std::string outline() const {
    std::ostringstream text;
    for (const FrameResult& frame : results.frames) {
      text << "frame at " << frame.call << '\n';
      for (const WorkStats& work : frame.work) {
        text << work.call << ' ' << describe(work.state);
        for (const CounterInfo& entry : all_counters()) text << ' ' << work.counters[entry.counter];
        text << '\n';
      }
      for (const QueryResult& query : frame.queries)
        text << query.call << ' ' << query.fragments_passed << '\n';
    }
    for (const Diagnostic& note : diagnostics.all())
      text << note.first_call << note.message << note.count << '\n';
    return text.str();
  }

  void expect_same_as(const GoldenRun& other) const {
    ASSERT_EQ(outline(), other.outline());
    EXPECT_TRUE(results.totals == other.results.totals);
    EXPECT_TRUE(results.snapshots == other.results.snapshots);
    for (size_t i = 0; i < results.frames.size(); ++i) {
      EXPECT_TRUE(results.frames[i].image == other.results.frames[i].image) << "frame " << i;
    }
  }

  ResultCollector results;
  Diagnostics diagnostics;
  Driver engine;
};

}  // namespace ropsim
