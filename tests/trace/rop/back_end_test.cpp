// Samples, further targets and resolves, as the driver and the text format show them.
#include "tests/trace/rop/golden_run.h"

namespace ropsim {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

void expect_refusal(const std::string& text, const std::string& cause) {
  EXPECT_THAT([&] { GoldenRun().play(text); }, ThrowsMessage<InputError>(HasSubstr(cause))) << text;
}

TEST(BackEnd, RefusesWhatCannotBe) {
  expect_refusal("target A8 2 2 samples 3", ":1: a surface has 1, 2, 4 or 8 samples, not 3");
  expect_refusal("surface a A16B16G16R16 8192 8192 samples 8", "exceed the limit of 2048 MiB");
  expect_refusal("target A8 2 2 D16\nbind color none depth", ":2: a depth surface cannot be");
  const std::string target = "target A8 2 2 samples 2\n";
  expect_refusal(target + "quad 0 0 FFFFFFFF coverage 111", "more digits than the 2 samples");
  expect_refusal(target + "fill color 00 sample 2", "the sample");
  expect_refusal(target + "expect raw 0 0 00 sample 1 resolved", "no samples to choose from");
}

TEST(BackEnd, RefusesABatchThatDoesNotSuitTheSurfaces) {
  StreamState stream;
  stream.apply(CreateSurface{1, {Format::kA8R8G8B8, 2, 2, 2}});
  stream.apply(BindTargets{1, kNoSurface});
  stream.apply(BeginDraw{0});
  const auto batch = std::make_shared<QuadBatch>();
  batch->push({0, 0, 0b0011}, {}, {});
  const auto draw = [&] { stream.apply(DrawQuads{batch}); };
  EXPECT_THAT(draw, ThrowsMessage<InputError>(HasSubstr("lacks the samples or colours")));
  batch->shape_for(stream.quad_format());
  batch->coverage[0] = 0x11;
  EXPECT_THAT(draw, ThrowsMessage<InputError>(HasSubstr("do not match its mask")));
  batch->coverage[0] = 0x121;
  EXPECT_THAT(draw, ThrowsMessage<InputError>(HasSubstr("a sample that the surfaces lack")));
  batch->coverage[0] = 0x21;
  EXPECT_NO_THROW(draw());
  batch->depths_of(1)[0][0] = 1;
  EXPECT_THAT(draw, ThrowsMessage<InputError>(HasSubstr("has a depth beyond")));
}

TEST(BackEnd, NamesEachSurfaceThatADrawLeavesOut) {
  GoldenRun run;
  run.play(testing_files::read_file(
      testing_files::source_path("tests/check/cases/surfaces-that-do-not-fit.rop")));
  std::vector<std::string> messages;
  for (const Diagnostic& note : run.diagnostics.all()) {
    EXPECT_EQ(note.first_call, 13);
    messages.push_back(note.message);
  }
  EXPECT_THAT(messages,
              ElementsAre(HasSubstr("target 1 is left out of the draw: it is 6x4 with 1 sample,"),
                          HasSubstr("target 2 is left out of the draw: it is 2x2 with 2 samples"),
                          HasSubstr("target 3 is left out of the draw: the same surface"),
                          HasSubstr("the depth surface is left out")));
}

TEST(BackEnd, QueriesCountSamplesAndPicturesAreResolved) {
  GoldenRun run;
  run.play(
      "target A8R8G8B8 2 2 samples 4\nquery begin\nrect 0 0 2 2 FFFFFFFF coverage 00FF\nquery "
      "end\nsnapshot\npresent\n");
  const FrameResult& frame = run.results.frames.at(0);
  EXPECT_EQ(frame.queries.at(0).fragments_passed, 8);
  Image grey({Format::kA8R8G8B8, 2, 2});
  std::fill(grey.bytes.begin(), grey.bytes.end(), 0x80);
  EXPECT_TRUE(frame.image == grey);
  EXPECT_TRUE(run.results.snapshots.at(0).second == grey);
  EXPECT_EQ(describe(frame.work.rbegin()[1].state), "resolve A8R8G8B8 4x");
}

TEST(BackEnd, AFailedExpectationNamesTheSample) {
  EXPECT_THAT(
      [] {
        GoldenRun().play("target A8 2 2 samples 4\nfill color 01 sample 2\nexpect raw 1 0 00");
      },
      ThrowsMessage<SimulationError>(HasSubstr("(1, 0), sample 2, is 01")));
}

TEST(BackEnd, ASecondSourceIsCarriedOnlyIfTheDrawBringsOneAndTheBlendAsks) {
  StreamState stream;
  stream.apply(CreateSurface{1, {Format::kR16F, 2, 2}});
  stream.apply(BindTargets{1, kNoSurface});
  stream.apply(WriteRegister{Reg::kAlphaBlendEnable, 1});
  stream.apply(WriteRegister{Reg::kSrcBlendAlpha, 17});
  stream.apply(BeginDraw{.call = 0, .second_source = true});
  EXPECT_EQ(stream.quad_format().outputs, 1);
  stream.apply(WriteRegister{Reg::kSeparateAlphaBlendEnable, 1});
  stream.apply(BeginDraw{1});
  EXPECT_EQ(stream.quad_format().outputs, 1);
  stream.apply(BeginDraw{.call = 2, .second_source = true});
  EXPECT_EQ(stream.quad_format().outputs, 3);
  EXPECT_EQ(stream.quad_format().output_precision(1), Precision::kFloat16);
}

}  // namespace
}  // namespace ropsim
