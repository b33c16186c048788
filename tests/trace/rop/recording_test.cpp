#include <bit>
#include <random>

#include "tests/trace/rop/golden_run.h"

namespace ropsim {
namespace {

using namespace testing_files;
using ::testing::HasSubstr;

using MakeWriter = std::unique_ptr<TraceWriter> (*)(std::ostream&, const TraceHeader&);

std::string record(MakeWriter make_writer,
                   const std::function<void(CommandSink&, Diagnostics&)>& source,
                   const TraceHeader& header = {}) {
  std::ostringstream out;
  const std::unique_ptr<TraceWriter> writer = make_writer(out, header);
  GoldenRun answers;
  Diagnostics diagnostics;
  Recorder recorder(*writer, &answers.engine, diagnostics);
  source(recorder, diagnostics);
  recorder.finish();
  return out.str();
}

std::string record_text(MakeWriter make_writer, const std::string& text) {
  return record(make_writer, [&](CommandSink& engine, Diagnostics& diagnostics) {
    std::istringstream in(text);
    play_rop(in, "source.rop", engine, diagnostics);
  });
}

/// Commands with random bits wherever any bits are allowed.
class RandomStream {
 public:
  RandomStream(Format color, uint32_t seed) : random_(seed) {
    add(CreateSurface{7, {color, 6, 4}});
    add(CreateSurface{3,
                      {seed % 2 == 0 ? Format::kD24S8 : Format::kD16, 6, seed % 3 == 0 ? 4U : 6U}});
    add(BindTargets{7, 3});
    for (uint64_t call = 0; call < 40; call += 4) {
      add_upload(below(2) == 0 ? 7 : 3);
      add_states();
      add(Clear{call, below(8),
                std::vector<Rect>(below(3), {-1, 1, static_cast<int32_t>(below(8)), 3}),
                std::bit_cast<Color>(word(UINT32_MAX)), static_cast<float>(below(100)) / 77,
                static_cast<uint8_t>(below(256))});
      add(BeginQuery{1});
      add_draw(call + 1);
      add(EndQuery{1, call + 2});
      add(Snapshot{call + 2, 3});
      add(EndFrame{call + 3, 7});
    }
  }

  std::vector<Command> commands;

 private:
  uint32_t below(uint32_t limit) { return random_() % limit; }

  Word word(uint32_t mask) {
    Word word;
    for (uint32_t& part : word) part = random_() & mask;
    return word;
  }

  void add(const Command& command) {
    state_.apply(command);
    commands.push_back(command);
  }

  void add_upload(SurfaceId id) {
    const auto image = std::make_shared<Image>(state_.surface(id));
    for (uint8_t& byte : image->bytes) byte = below(6) == 0 ? below(256) : 0x55;
    add(UploadSurface{id, image});
  }

  void add_states() {
    for (const RegisterInfo& reg : register_map()) {
      if (!reg.is_render_state() || below(3) != 0) continue;
      const uint32_t usual = reg.access == Access::kFlag ? 2 : 9;
      add(WriteRegister{reg.reg,
                        below(reg.access == Access::kBits || below(20) == 0 ? UINT32_MAX : usual)});
    }
  }

  void add_draw(uint64_t call) {
    add(BeginDraw{call});
    const QuadFormat format = state_.quad_format();
    const auto batch = std::make_shared<QuadBatch>();
    for (uint32_t left = below(6); left > 0;) {
      const QuadHeader quad{static_cast<uint16_t>(2 * below(3)),
                            static_cast<uint16_t>(2 * below(2)), static_cast<uint8_t>(below(16)),
                            static_cast<uint8_t>(below(2)), static_cast<uint16_t>(below(3))};
      if (!fits_word(quad.mask, format.precision)) continue;
      batch->push(quad, word(UINT32_MAX), word(format.depth_max));
      --left;
    }
    add(DrawQuads{batch});
  }

  std::mt19937 random_;
  StreamState state_;
};

TEST(Recording, BothFormatsKeepRandomStreamsOfEveryFormat) {
  uint32_t seed = 0;
  for (const FormatInfo& format : all_formats()) {
    if (format.is_depth()) continue;
    const std::vector<Command> commands = RandomStream(format.format, ++seed).commands;
    GoldenRun direct;
    direct.engine.execute(commands);
    for (const MakeWriter make_writer : {make_rop_writer, make_ropq_writer}) {
      SCOPED_TRACE(format.name);
      const std::string bytes =
          record(make_writer, [&](CommandSink& engine, Diagnostics&) { engine.execute(commands); });
      GoldenRun().play(bytes).expect_same_as(direct);
    }
  }
}

TEST(Recording, BothFormatsKeepCallsFlushesAndDiagnostics) {
  const std::string text = sample("version-1.rop");
  GoldenRun direct;
  direct.play(text);
  GoldenRun().play(record_text(make_rop_writer, text)).expect_same_as(direct);
  GoldenRun().play(record_text(make_ropq_writer, text)).expect_same_as(direct);
  GoldenRun().play(sample("version-1.ropq")).expect_same_as(direct);
}

TEST(Recording, TheHeaderOfTheSampleOfVersion1IsKept) {
  std::istringstream in(sample("version-1.ropq"));
  const TraceHeader header = read_ropq_header(in, "sample");
  EXPECT_EQ(header.stall_seed, 7);
  EXPECT_EQ(header.settings.at(0).assignment, "pipes=2");
}

TEST(Recording, AReproducerIsAFewLines) {
  const auto batch = std::make_shared<QuadBatch>();
  batch->push({2, 4, 0b0011, 1, 0}, {0x80FF0000, 1, 0x80FF0000, 1}, {5, 5, 5, 5});
  const std::vector<Command> commands = {CreateSurface{1, {Format::kR5G6B5, 8, 8}},
                                         CreateSurface{2, {Format::kD16, 8, 8}},
                                         BindTargets{1, 2},
                                         WriteRegister{Reg::kZEnable, 1},
                                         WriteRegister{Reg::kZFunc, 1},
                                         WriteRegister{Reg::kSrcBlend, 2},
                                         WriteRegister{Reg::kZFunc, 5},
                                         BeginDraw{9},
                                         DrawQuads{batch}};
  EXPECT_EQ(to_rop(commands, {{{"pipes=2"}}, 77}),
            "rop 1\nconfig pipes=2\nstalls 77\ntarget R5G6B5 8 8 D16\nset ZENABLE=1 ZFUNC=GREATER\n"
            "quad 2 4 80FF0000 00000001 mask 3 depth 0x5 back\n");
}

TEST(Recording, SaysSoWhenOtherCapsChangeWhatWasReadBack) {
  const std::string text =
      "target A8R8G8B8 2 2\nset ALPHATESTENABLE=1 ALPHAFUNC=NEVER\nrect 0 0 2 2 FFFFFFFF\nexpect "
      "color 0 0 00000000";
  Caps no_alpha_test;
  no_alpha_test.alpha_cmp = cap_bit(Compare::kAlways);
  for (const MakeWriter make_writer : {make_rop_writer, make_ropq_writer}) {
    const std::string bytes = record_text(make_writer, text);
    EXPECT_FALSE(GoldenRun().play(bytes).diagnostics.is_incomplete());
    EXPECT_TRUE(GoldenRun(no_alpha_test).play(bytes).diagnostics.is_incomplete());
  }
}

TEST(Ropq, RecordsMaySpanBlocks) {
  const std::string text =
      "target A8R8G8B8 300 300\nfill color 12345678\npixels color 299 299 1\n"
      "triangle 0 0 FF00FF00 299 0 FFFF0000 0 299 000000FF\npresent";
  GoldenRun direct;
  GoldenRun().play(record_text(make_ropq_writer, text)).expect_same_as(direct.play(text));
}

TEST(Ropq, EveryCutKeepsTheWholeFramesAndSaysTruncated) {
  const std::string bytes = sample("version-1.ropq");
  size_t most_frames = 0;
  for (size_t size = 1; size < bytes.size(); ++size) {
    GoldenRun run;
    const std::string refusal = message_of<InputError>([&] { run.play(bytes.substr(0, size)); });
    EXPECT_THAT(run.diagnostics.is_incomplete() ? run.outline() : refusal, HasSubstr("truncated"))
        << size;
    EXPECT_GE(run.results.frames.size(), std::exchange(most_frames, run.results.frames.size()));
  }
  EXPECT_EQ(most_frames, 2);
}

TEST(Ropq, NoFlippedBitChangesTheResultInSilence) {
  const std::string bytes = sample("version-1.ropq");
  GoldenRun intact;
  intact.play(bytes);
  size_t refused = 0;
  for (size_t at = 1; at < bytes.size(); ++at) {
    std::string corrupt = bytes;
    corrupt[at] = static_cast<char>(corrupt[at] ^ 1 << at % 8);
    try {
      GoldenRun().play(corrupt).expect_same_as(intact);
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr("test.ropq: byte "));
      ++refused;
    }
  }
  EXPECT_GT(refused, bytes.size() * 9 / 10);
  EXPECT_THAT(message_of<InputError>([&] { GoldenRun().play(bytes + bytes); }),
              HasSubstr("after the end"));
}

}  // namespace
}  // namespace ropsim
