// Devices, swap chains, object lifetimes, state blocks, and what is reported or refused.

#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"
#include "tests/d3d9/scene.h"

namespace ropsim::test {
namespace {

using Devices = Scene;
using Lifetimes = Scene;
using Reports = Scene;

TEST_F(Devices, PresentEndsAFrame) {
  clear(kPureRed);
  present();
  clear(kPureGreen);
  method("SwapChain", "Present", make("GetSwapChain", {0}), {});
  play();
  ASSERT_EQ(results_.frames.size(), 2);
  EXPECT_EQ(pixels_of(*results_.frames[0].image), Pixels(64, kPureRed));
  EXPECT_EQ(pixels_of(*results_.frames[1].image), Pixels(64, kPureGreen));
}

TEST_F(Devices, AnAdditionalSwapChainHasItsOwnBuffer) {
  const Address chain = make("CreateAdditionalSwapChain", {SwapSetup{.side = 2}.parameters()});
  const Address buffer = new_address();
  method("SwapChain", "GetBackBuffer", chain, {0, 0, pointer(buffer)});
  device("ColorFill", {buffer, {}, kPureBlue});
  method("SwapChain", "Present", chain, {});
  EXPECT_EQ(pixel(), kBlack);
  EXPECT_EQ(pixels_of(*results_.frames.at(0).image), Pixels(4, kPureBlue));
}

TEST_F(Devices, AFlippingChainBringsTheOlderFrameBack) {
  create_device({.swap_effect = 2});
  clear(kPureRed);
  present();
  clear(kPureGreen);
  present();
  EXPECT_EQ(pixel(), kPureRed);
}

TEST_F(Devices, ResetResizesAndRestoresTheDefaults) {
  device("Reset", {SwapSetup{.side = 16}.parameters()});
  clear(kPureBlue);
  cover_with(kPureRed);
  EXPECT_EQ(picture(), Pixels(256, kBlack));  // Lit again, without lights.
}

TEST_F(Devices, AnExtendedDeviceKeepsItsStateThroughAReset) {
  create_device({}, "Ex");
  device("ResetEx", {SwapSetup{.side = 16}.parameters(), {}});
  clear();
  cover_with(kPureRed);
  device("PresentEx", {});
  EXPECT_EQ(picture(), Pixels(256, kPureRed));
  EXPECT_TRUE(results_.frames.at(0).image);
}

TEST_F(Devices, EachDeviceHasItsOwnState) {
  const Address first = device_;
  set(Reg::kColorWriteEnable, 1);
  cover_with(kBlack);
  create_device();
  cover_with(kWhite);
  EXPECT_EQ(pixel(), kWhite);
  device_ = first;
  cover_with(kWhite);
  EXPECT_EQ(pixel(), kPureRed);
}

TEST_F(Devices, AFailedCallHasNoEffect) {
  device("Clear", {0, {}, 1, kWhite, 1.0, 0}, static_cast<int32_t>(0x8876086C));
  device("Clear", {0, {}, 1, kWhite, 1.0, 0}, 0x8876086CU);
  EXPECT_EQ(pixel(), kBlack);
}

TEST_F(Devices, ClearKeepsToRectanglesViewportAndScissorButNotToTheWriteMask) {
  create_device({.side = 4});
  set(Reg::kColorWriteEnable, 1);
  device("Clear", {0, list({}), 1, kWhite, 1.0, 0});
  device("SetViewport", {members({1, 0, 3, 4, 0.0, 1.0})});
  device("SetScissorRect", {members({0, 0, 4, 3})});
  set(kRsScissorTestEnable, 1U);
  device("Clear", {2, list({list({-9, 0, 2, 99}), list({3, 2, 4, 4})}), 1, kPureBlue, 1.0, 0});
  EXPECT_EQ(coverage(), ".#.. .#.. .#.# ....");
}

TEST_F(Devices, ClearReachesEveryRenderTargetAndADrawOnlyTheFirst) {
  const Address second = make("CreateRenderTarget", {8, 8, kArgb, 0, 0, 0});
  device("SetRenderTarget", {1, second});
  clear(kPureGreen);
  cover_with(kPureRed);
  device("SetRenderTarget", {0, second});
  EXPECT_EQ(pixel(), kPureGreen);
}

TEST_F(Devices, ANullTargetDoesNotLimitDepthWrites) {
  const Address screen = back_buffer();
  device("SetRenderTarget", {0, make("CreateRenderTarget", {1, 1, four_cc("NULL"), 0, 0, 0})});
  device("SetViewport", {members({0, 0, 8, 8, 0.0, 1.0})});
  cover_with(kPureRed, 0.25);
  device("SetRenderTarget", {0, screen});
  cover_with(kPureGreen, 0.5);
  EXPECT_EQ(pixel(), kBlack);
}

TEST_F(Devices, OtherDepthFormatsAreModelledWithAWarning) {
  create_device({.depth_format = 71});
  cover_with(kPureRed, 0.25);
  cover_with(kPureGreen, 0.5);
  EXPECT_EQ(pixel(), kPureRed);
  EXPECT_EQ(diagnostics_.all().at(0).message, "depth format D32 is modelled as D24X8");
}

TEST_F(Devices, SrgbWritesReachR5G6B5) {
  create_device({.format = kRgb565});
  set(Reg::kSrgbWriteEnable, 1);
  clear(0xFF800000);
  EXPECT_EQ(pixel(), 0xFFBD0000);
  cover_with(0xFF000080);
  EXPECT_EQ(pixel(), 0xFF0000BD);
}

TEST_F(Devices, OcclusionQueriesCountTheFragmentsThatPass) {
  const Address query = make("CreateQuery", {9});
  method("Query", "Issue", make("CreateQuery", {8}), {1});
  cover_with(kPureRed, 0.5);
  method("Query", "Issue", query, {2});
  cover_with(kPureRed, 0.75);
  cover_with(kPureRed, 0.25);
  const uint64_t end = method("Query", "Issue", query, {1});
  play();
  ASSERT_EQ(results_.frames.at(0).queries.size(), 1);
  EXPECT_EQ(results_.frames[0].queries[0].call, end);
  EXPECT_EQ(results_.frames[0].queries[0].fragments_passed, 64);
}

TEST_F(Lifetimes, ABoundTextureOutlivesItsReleaseAndItsAddress) {
  const Address address = bind_texture({kPureRed});
  release(address);
  cover_textured();
  EXPECT_EQ(pixel(), kPureRed);
  device("CreateTexture", {1, 1, 1, 0, kArgb, kManagedPool, pointer(address)});
  fill(address, 1, {kPureGreen});
  cover_textured();
  EXPECT_EQ(pixel(), kPureRed);
  device("SetTexture", {0, address});
  cover_textured();
  EXPECT_EQ(pixel(), kPureGreen);
}

TEST_F(Lifetimes, GetTextureAndQueryInterfaceGiveNewReferences) {
  release(bind_texture({kPureRed}));
  const Address other = new_address();
  method("Texture", "QueryInterface", make("GetTexture", {0}), {{}, pointer(other)});
  device("SetTexture", {0, {}});
  device("SetTexture", {0, other});
  cover_textured();
  EXPECT_EQ(pixel(), kPureRed);
}

TEST_F(Lifetimes, MemoryComesBackWhicheverInterfaceIsReleasedLast) {
  limits_.resource_bytes = 3 << 20;
  for (int i = 0; i < 8; ++i) {
    const Address created = texture(512, 512, 1, kUsageRenderTarget);
    const Address surface = level(created);
    method("Resource", "Release", i % 2 == 0 ? created : surface, {}, 1);
    device("ColorFill", {surface, members({0, 0, 1, 1}), kWhite});
    release(i % 2 == 0 ? surface : created);
  }
  play();
  EXPECT_EQ(commands_of<DestroySurface>(), 8);
}

TEST_F(Lifetimes, ALateReleaseSparesTheAddressOfAnotherThread) {
  const Address address = texture(1, 1);
  const uint64_t slow = capture_.enter("IDirect3DTexture9::Release", {address}, 1);
  device("CreateTexture", {1, 1, 1, 0, kArgb, kManagedPool, pointer(address)});
  capture_.leave(slow, 0);
  fill(address, 1, {kPureGreen});
  EXPECT_THAT(complaints(), IsEmpty());
}

class StateBlocks : public Scene {
 protected:
  void apply(Address block) { method("StateBlock", "Apply", block, {}); }

  /// Changes a pixel, a vertex and another state, and shows what a block of `type` restores.
  uint32_t after_restoring(StateBlockType type) {
    create_device();
    bind_texture({kWhite});
    const Address block = make("CreateStateBlock", {type});
    set(Reg::kColorWriteEnable, 0b1110);
    set(kRsSpecularEnable, 1U);
    bind_texture({0xFFFF00FF});
    apply(block);
    cover(kXyz | kDiffuse | kSpecular, {0xFFFFFF00, kPureBlue});
    return pixel();
  }
};

TEST_F(StateBlocks, EachTypeHoldsItsOwnStates) {
  EXPECT_EQ(after_restoring(kBlockAll), 0xFFFFFF00);
  EXPECT_EQ(after_restoring(kBlockPixelState), 0xFFFF00FF);
  EXPECT_EQ(after_restoring(kBlockVertexState), kBlack);
}

TEST_F(StateBlocks, RecordingLeavesTheDeviceAloneAndCaptureRefreshes) {
  device("BeginStateBlock", {});
  set(Reg::kColorWriteEnable, 1);
  const Address block = make("EndStateBlock", {});
  cover_with(0xFF101010);
  apply(block);
  cover_with(0xFF202020);
  EXPECT_EQ(pixel(), 0xFF201010);

  set(Reg::kColorWriteEnable, 2);
  set(kRsLighting, 1U);
  method("StateBlock", "Capture", block, {});
  set(Reg::kColorWriteEnable, 0);
  set(kRsLighting, 0U);
  apply(block);
  cover_with(0xFF303030);
  EXPECT_EQ(pixel(), 0xFF203010);
}

TEST_F(StateBlocks, RestoreTransformsThatWereNeverSet) {
  const Address block = make("CreateStateBlock", {kBlockAll});
  set_transform(kTransformWorld0, translation(9, 0, 0));
  apply(block);
  cover_with(kPureRed);
  EXPECT_EQ(pixel(), kPureRed);
}

TEST_F(Reports, ShaderDrawsAreSkippedAndCounted) {
  device("SetPixelShader", {make("CreatePixelShader", {{}})});
  cover_with(kPureRed);
  cover_with(kPureRed);
  device("SetPixelShader", {{}});
  device("SetVertexShader", {make("CreateVertexShader", {{}})});
  cover_with(kPureRed);
  EXPECT_EQ(pixel(), kBlack);
  cover_textured();  // Pre-transformed, so the vertex shader plays no part.
  EXPECT_EQ(pixel(), kWhite);
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("pixel shader"), HasSubstr("vertex shader")));
  EXPECT_EQ(diagnostics_.all()[0].count, 2);
  EXPECT_EQ(results_.totals[Counter::kDrawsSkipped], 3);
}

TEST_F(Reports, ApproximationsAreNamedOnlyOnceTheyReachADraw) {
  create_device({.multisample = 6});
  set(kRsAntialiasedLineEnable, 1U);
  device("SetNPatchMode", {4.0});
  device("SetTexture", {0, texture(4, 4, 1, 0, four_cc("ZZZ9"))});
  device("SetGammaRamp", {0, 0, {}});
  device("SetSamplerState", {99, 1, 1});
  set(40, 1U);
  EXPECT_THAT(complaints(), IsEmpty());
  cover_with(kPureRed);
  EXPECT_EQ(pixel(), kPureRed);
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("N-patches"), HasSubstr("ZZZ9"),
                                        HasSubstr("6 samples is drawn with 8")));
}

TEST_F(Reports, SupersampledAlphaTestsAreNamed) {
  create_device({.multisample = 4});
  set(kRsAdaptiveTessY, four_cc("SSAA"));
  cover_with(kPureRed);
  EXPECT_THAT(complaints(), IsEmpty());
  set(Reg::kAlphaTestEnable, 1);
  cover_with(kPureRed);
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("SSAA")));
}

TEST_F(Reports, VerticesFromTexturesAreNamedWhileAStreamIsMapped) {
  constexpr uint32_t kOn = 0x70FF0001;
  constexpr uint32_t kOff = 0x70FF0000;
  constexpr uint32_t kMapStream1 = 0x71FF0001;
  constexpr uint32_t kUnmapStream1 = 0x71FF0051;
  create_device();
  for (const uint32_t command : {kOn, kOff, kMapStream1, kUnmapStream1, kOn}) {
    set(kRsPointSize, command);
    cover_with(kPureRed);
  }
  EXPECT_THAT(complaints(), IsEmpty());
  set(kRsPointSize, kMapStream1);
  cover_with(kPureRed);
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("R2VB")));
}

TEST_F(Reports, UnknownAndUnfinishedCallsAreNamed) {
  const uint64_t call = device("ComposeRects", {});
  capture_.enter("IDirect3DDevice9::Present", {device_});
  capture_.enter("IDirect3DQuery9::GetData", {0}, 1);
  EXPECT_THAT(complaints(), ElementsAre(HasSubstr("ComposeRects"),
                                        AllOf(HasSubstr("truncated"), HasSubstr("Present"))));
  EXPECT_EQ(diagnostics_.all()[0].first_call, call);
}

TEST_F(Reports, AnotherApiIsRefusedByName) {
  for (const auto& [call, api] : {std::pair{"wglCreateContext", "OpenGL"},
                                  {"D3D11CreateDevice", "Direct3D 11"},
                                  {"Direct3DCreate8", "Direct3D 8"}}) {
    capture_ = CaptureBuilder();
    capture_.call("D3DPERF_SetOptions", {0});
    capture_.call(call, {});
    EXPECT_THAT(error(), AllOf(HasSubstr("scene.trace"), HasSubstr(api)));
  }
}

TEST_F(Reports, LimitsNameTheFileAndTheCall) {
  const CaptureBuilder start = capture_;
  const auto error_after = [&](const char* method, const Args& arguments) {
    capture_ = start;
    const std::string place = "scene.trace: call " + std::to_string(device(method, arguments));
    std::string message = error();
    EXPECT_THAT(message, HasSubstr(place));
    return message;
  };
  EXPECT_THAT(error_after("CreateTexture", {1 << 20, 1, 1, 0, kArgb}), HasSubstr("16384 a side"));
  EXPECT_THAT(error_after("CreateVolumeTexture", {4096, 4096, 4096, 1, 0, kArgb}),
              HasSubstr("limit of 4096 MiB"));
  EXPECT_THAT(error_after("SetFVF", {1.5}), HasSubstr("a real number where an integer belongs"));
  limits_.lights = 0;
  EXPECT_THAT(error_after("LightEnable", {7, 1}), HasSubstr("lights"));
}

TEST(PlayCapture, ReportsProgressAndStopsWhenAsked) {
  const Config config;
  ResultCollector results;
  Diagnostics diagnostics;
  Driver driver(std::make_unique<GoldenUnit>(config.caps), config, results, diagnostics);
  double last_share = 0;
  PlayOptions options;
  options.keep_going = [&](double share) {
    last_share = share;
    return results.frames.empty();
  };
  play_capture(ROPSIM_SOURCE_DIR "/traces/own-separate-alpha.trace", driver, diagnostics, options);
  EXPECT_EQ(results.frames.size(), 1);
  EXPECT_THAT(last_share, AllOf(testing::Gt(0), testing::Le(1)));
  EXPECT_TRUE(diagnostics.all().empty());
  EXPECT_THROW(play_capture("missing.trace", driver, diagnostics, {}), InputError);
}

}  // namespace
}  // namespace ropsim::test
