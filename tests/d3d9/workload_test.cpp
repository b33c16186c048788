// Replays at another resolution or with other samples.

#include "ropsim/base/error.h"
#include "tests/d3d9/scene.h"
#include "tests/shader/assemble.h"

namespace ropsim::test {
namespace {

using testing::Contains;

class Scaled : public Scene {
 protected:
  Scaled() { create_device({.height = 4}); }

  Address target_texture(uint32_t width, uint32_t height, uint32_t levels = 1) {
    return texture(width, height, levels, kUsageRenderTarget, kArgb, kDefaultPool);
  }
  void draw_to(Address surface) { device("SetRenderTarget", {0, surface}); }
  void screen_rect(double left, double top, double right, double bottom, uint32_t color = kWhite,
                   double z = 0.5) {
    draw(kXyzRhw | kDiffuse, kTriangleStrip, 2, 4,
         {left, top,    z, 1, color, right, top,    z, 1, color,
          left, bottom, z, 1, color, right, bottom, z, 1, color});
  }
  void show(Address screen, Address shown) {
    draw_to(screen);
    set(kRsZEnable, 0U);
    device("SetTexture", {0, shown});
    draw(kXyzRhw | kTex1, kTriangleStrip, 2, 4, {-0.5, -0.5, 0, 1, 0, 0, 7.5, -0.5, 0, 1, 1, 0,
                                                 -0.5, 3.5,  0, 1, 0, 1, 7.5, 3.5,  0, 1, 1, 1});
  }
  SurfaceDesc drawn_surface() {
    play();
    for (auto command = commands_.rbegin(); command != commands_.rend(); ++command) {
      const auto* snapshot = std::get_if<Snapshot>(&*command);
      for (size_t i = 0; snapshot != nullptr && i < commands_.size(); ++i) {
        const auto* create = std::get_if<CreateSurface>(&commands_[i]);
        if (create != nullptr && create->id == snapshot->id) return create->desc;
      }
    }
    return {};
  }
  size_t resolves() {
    play();
    return std::ranges::count_if(commands_, [](const Command& command) {
      const auto* read = std::get_if<ReadSurface>(&command);
      return read != nullptr && read->resolve;
    });
  }
  /// Whole factors must give the captured picture with larger pixels.
  void expect_enlarged(uint32_t across, uint32_t down) {
    workload_ = {};
    const Pixels captured = picture();
    Pixels enlarged;
    for (uint32_t y = 0; y < 4 * down; ++y) {
      for (uint32_t x = 0; x < 8 * across; ++x)
        enlarged.push_back(captured.at(y / down * 8 + x / across));
    }
    EXPECT_NE(captured, Pixels(32, kBlack));
    workload_ = {8 * across, 4 * down};
    EXPECT_EQ(picture(), enlarged) << across << " by " << down;
  }
};

TEST(WorkloadText, IsParsedAndChecked) {
  Workload workload;
  EXPECT_TRUE(workload.is_as_captured());
  workload.set_resolution("1920X1080");
  workload.set_samples("4");
  EXPECT_EQ(describe(workload), "1920x1080 with 4 samples");
  for (const char* text : {"", "1920", "x5", "0x10", "-1x5", "8193x8", "1x2x3", "99999999999x1"})
    EXPECT_THROW(workload.set_resolution(text), InputError) << text;
  for (const char* text : {"", "0", "3", "16", "4x"})
    EXPECT_THROW(workload.set_samples(text), InputError) << text;
  EXPECT_EQ(workload, (Workload{1920, 1080, 4}));
  EXPECT_THROW((Workload{640, 0, 0}).validate(), InputError);
  EXPECT_THROW((Workload{0, 0, 5}).validate(), InputError);
}

TEST_F(Scaled, SurfacesOfTheBackBuffersShapeFollowAndOthersStay) {
  create_device({.side = 64, .height = 36});
  workload_ = {128, 108, 4};
  const auto desc_of = [&](uint32_t width, uint32_t height) {
    draw_to(level(target_texture(width, height)));
    clear();
    return drawn_surface();
  };
  constexpr Format kFormat = Format::kA8R8G8B8;
  EXPECT_EQ(drawn_surface(), (SurfaceDesc{kFormat, 128, 108, 4}));
  EXPECT_EQ(desc_of(64, 36), (SurfaceDesc{kFormat, 128, 108, 4}));
  EXPECT_EQ(desc_of(8, 4), (SurfaceDesc{kFormat, 16, 12, 1}));
  EXPECT_EQ(desc_of(32, 32), (SurfaceDesc{kFormat, 32, 32, 1}));
  EXPECT_EQ(desc_of(1, 1), (SurfaceDesc{kFormat, 1, 1, 1}));
  EXPECT_EQ(desc_of(64, 8), (SurfaceDesc{kFormat, 64, 8, 1}));
  EXPECT_THAT(notes(), Contains("the 64x36 A8R8G8B8 back buffer is scaled to 128x108 and gets 4 "
                                "samples in place of 1"));
  EXPECT_THAT(notes(), Contains(HasSubstr("32x32 A8R8G8B8 render target texture is left")));
  workload_ = {};
  EXPECT_THAT(notes(), IsEmpty());
}

TEST_F(Scaled, RectanglesFollow) {
  const Address screen = back_buffer();
  device("Clear", {1, members({1, 1, 3, 2}), 1, kPureRed, 1.0, 0});
  device("ColorFill", {screen, members({0, 3, 2, 4}), kPureBlue});
  device("SetViewport", {members({4, 1, 3, 3, 0.0, 1.0})});
  device("SetScissorRect", {members({5, 0, 8, 3})});
  set(kRsScissorTestEnable, 1U);
  cover_with(kPureGreen);
  device("StretchRect", {screen, members({0, 1, 2, 2}), screen, members({2, 3, 4, 4}), 1});
  expect_enlarged(2, 3);
  expect_enlarged(5, 1);
}

TEST_F(Scaled, PassesFitThePixelsWithOrWithoutTheHalfPixelOffset) {
  screen_rect(-0.5, -0.5, 7.5, 3.5, kPureBlue);
  screen_rect(0, 0, 2, 1, kPureRed);
  screen_rect(2.5, 0.5, 4.5, 2.5, kPureGreen);
  // The same offset in clip space, over the last pixel.
  draw(kXyz | kDiffuse, kTriangleStrip, 2, 4,
       {0.625, -0.25, 0, kWhite, 0.875, -0.25, 0, kWhite, 0.625, -0.75, 0, kWhite, 0.875, -0.75, 0,
        kWhite});
  draw(kXyzRhw | kDiffuse, kPointList, 1, 1, {1, 2, 0, 1, kWhite});
  expect_enlarged(4, 3);
}

TEST_F(Scaled, LocksAndCopiesKeepTheProgramsView) {
  const Address screen = back_buffer();
  method("Surface", "LockRect", screen, {members({32, kMapped}), members({2, 1, 4, 2}), 0});
  write(kMapped, blob(Pixels{kPureRed, kPureGreen}));
  method("Surface", "UnlockRect", screen, {});
  const Address plain = make("CreateOffscreenPlainSurface", {8, 4, kArgb, kSystemPool});
  device("GetRenderTargetData", {screen, plain});
  device("UpdateSurface", {plain, members({2, 1, 4, 2}), screen, members({5, 3})});
  expect_enlarged(3, 2);
  const Pixels single = picture();
  workload_.samples = 4;
  EXPECT_EQ(picture(), single);
  EXPECT_THAT(notes(), Contains(HasSubstr("through a lock")));
}

TEST_F(Scaled, MipLevelsOfATargetFollow) {
  const Address screen = back_buffer();
  const Address chain = target_texture(8, 4, 0);
  draw_to(level(chain, 1));
  device("Clear", {1, members({1, 0, 2, 2}), 1, kPureRed, 1.0, 0});
  set_sampler(kSampMipFilter, raster::kFilterPoint);
  set_sampler(kSampMaxMipLevel, 1);
  show(screen, chain);
  expect_enlarged(2, 2);
  workload_ = {4, 2};
  EXPECT_THAT(picture(), ElementsAre(kPureRed, kPureRed, 0, 0, kPureRed, kPureRed, 0, 0));
}

TEST_F(Scaled, ATextureThatGotSamplesIsResolvedOnceForEachChange) {
  workload_.samples = 4;
  const Address screen = back_buffer();
  const Address scene = target_texture(8, 4);
  draw_to(level(scene));
  clear();
  set(kRsMultisampleMask, 1U);
  screen_rect(-0.5, -0.5, 2, 3.5);
  show(screen, scene);
  show(screen, scene);
  EXPECT_EQ(resolves(), 1);
  EXPECT_EQ(pixel(1, 1), kWhite);
  EXPECT_EQ(pixel(2, 1), 0xFF808080);
}

TEST_F(Scaled, AProgramsOwnResolveTargetGetsNoSamples) {
  create_device({.multisample = 4, .height = 4});
  workload_.samples = 2;
  set(kRsMultisampleMask, 0b0011U);
  cover_with(kPureRed);
  EXPECT_EQ(drawn_surface().samples, 2);
  EXPECT_EQ(pixel(2, 2), 0xFF800000);
  draw_to(level(target_texture(8, 4)));
  clear();
  EXPECT_EQ(drawn_surface().samples, 1);
}

TEST_F(Scaled, AProgramsOwnResolveStaysOne) {
  workload_.samples = 4;
  const Address multisampled = make("CreateRenderTarget", {8, 4, kArgb, 4, 0, 0});
  device("StretchRect", {multisampled, {}, back_buffer(), {}, raster::kFilterPoint});
  EXPECT_EQ(resolves(), 1);
}

TEST_F(Scaled, AnUnscaledTargetKeepsTheDepthTestThatItBorrows) {
  draw_to(level(target_texture(4, 4)));
  clear();
  screen_rect(-0.5, -0.5, 1.5, 3.5, kBlack, 0.2);
  cover_with(kWhite, 0.5);
  for (const Workload& workload : {Workload{}, {16, 8}, {4, 2}, {0, 0, 4}}) {
    workload_ = workload;
    EXPECT_EQ(coverage(), "..## ..## ..## ..##") << describe(workload);
    EXPECT_THAT(warnings(), IsEmpty());
  }
  EXPECT_EQ(resolves(), 0);
}

TEST_F(Scaled, DepthsReachAStandInAndComeBack) {
  const Address screen = back_buffer();
  workload_.samples = 4;
  screen_rect(-0.5, -0.5, 0.5, 3.5, kBlack, 0.2);
  draw_to(level(target_texture(4, 4)));
  device("Clear", {0, {}, 1, kBlack, 1.0, 0});
  cover_with(kWhite, 0.3);
  EXPECT_EQ(coverage(), ".### .### .### .###");
  draw_to(screen);
  screen_rect(-0.5, -0.5, 7.5, 0.5, kWhite, 0.5);
  EXPECT_EQ(coverage(), "....#### ........ ........ ........");
}

TEST_F(Scaled, DepthsComeBackFromSeveralStandInsInOrder) {
  const Address screen = back_buffer();
  workload_.samples = 4;
  for (const auto& [side, depth] : {std::pair(4, 0.0), std::pair(2, 1.0)}) {
    draw_to(level(target_texture(side, side)));
    device("Clear", {0, {}, 2, kBlack, depth, 0});
  }
  draw_to(screen);
  screen_rect(-0.5, -0.5, 7.5, 3.5);
  EXPECT_EQ(coverage(), "##..#### ##..#### ....#### ....####");
}

TEST_F(Scaled, ShadersSeeTheProgramsPixelPositions) {
  const std::vector<uint32_t> tokens = assemble(
      "ps_3_0; def c0, -2.5, -0.5, 1, 0; dcl vPos.xy; add r0.xy, vPos, c0; mov r0.zw, c0.z;"
      "cmp oC0, r0, c0.z, c0.w");
  device("SetPixelShader", {make("CreatePixelShader", {blob(tokens)})});
  screen_rect(-0.5, -0.5, 7.5, 3.5);
  expect_enlarged(3, 4);
}

TEST_F(Scaled, FurtherTargetsAndDepthTexturesTakeTheSamplesTogether) {
  workload_ = {16, 8, 2};
  draw_to(level(target_texture(8, 4)));
  device("SetRenderTarget", {1, level(target_texture(8, 4))});
  device("SetDepthStencilSurface",
         {level(texture(8, 4, 1, kUsageDepthStencil, four_cc("INTZ"), kDefaultPool))});
  const size_t made = (play(), commands_of<CreateSurface>());
  clear();
  const Address query = make("CreateQuery", {9});
  method("Query", "Issue", query, {2});
  screen_rect(-0.5, -0.5, 7.5, 3.5);
  method("Query", "Issue", query, {1});
  EXPECT_THAT(warnings(), IsEmpty());
  EXPECT_THAT(notes(), Contains(HasSubstr("gets 2 samples, and is resolved")).Times(2));
  EXPECT_EQ(commands_of<CreateSurface>(), made + 2);
  EXPECT_EQ(results_.frames.at(0).queries.at(0).fragments_passed, 16 * 8 * 2);
}

TEST_F(Scaled, EveryBackBufferTakesTheResolution) {
  workload_ = {20, 10};
  device("Reset", {SwapSetup{.side = 12, .height = 16}.parameters()});
  present();
  draw_to(level(target_texture(6, 8)));
  EXPECT_EQ(drawn_surface(), (SurfaceDesc{Format::kA8R8G8B8, 10, 5}));
  const Address chain = make("CreateAdditionalSwapChain", {SwapSetup{.side = 5}.parameters()});
  method("SwapChain", "Present", chain, {{}, {}, {}, {}, 0});
  play();
  for (const size_t frame : {0, 1})
    EXPECT_EQ(results_.frames.at(frame).image->desc.bounds(), (Rect{0, 0, 20, 10}));
}

TEST_F(Scaled, ASurfaceThatWouldGrowTooLargeIsRefused) {
  workload_ = {8192, 1};
  target_texture(16, 8);
  EXPECT_THAT(error(), HasSubstr("a surface of 16x8 would grow to 16384x2"));
}

}  // namespace
}  // namespace ropsim::test
