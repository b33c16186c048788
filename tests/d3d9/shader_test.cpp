// The device around shaders: what feeds them, what follows them, and what a bad one costs.

#include "ropsim/d3d9/vertex_layout.h"
#include "tests/d3d9/scene.h"
#include "tests/shader/assemble.h"
#include "tests/trace/rop/golden_run.h"

namespace ropsim::test {
namespace {

using namespace std::string_literals;

constexpr const char* kPosition = "vs_2_0; dcl_position v0; dcl_color v1; mov oPos, v0;";
constexpr const char* kPosition3 = "vs_3_0; dcl_position v0; dcl_position o0; mov o0, v0;";
constexpr const char* kConstantColor = "ps_2_0; mov oC0, c0";
constexpr uint32_t kIndexedData = 1U << 30, kInstanceData = 1U << 31;

class Shaders : public Scene {
 protected:
  Address create(const std::string& text) {
    return make(text[0] == 'p' ? "CreatePixelShader" : "CreateVertexShader",
                {blob(assemble(text))});
  }
  /// An empty text stands for fixed function.
  void use(const std::string& vertex, const std::string& pixel) {
    device("SetVertexShader", {vertex.empty() ? 0 : create(vertex)});
    device("SetPixelShader", {pixel.empty() ? 0 : create(pixel)});
  }
  void set_constant(const std::string& stage, uint32_t number, const Vec4& value) {
    device("Set" + stage + "ShaderConstantF",
           {number, list({value[0], value[1], value[2], value[3]}), 1});
  }
  static Arg element(uint32_t stream, uint32_t offset, ElementType type, Usage usage) {
    return list({stream, offset, type, 0, usage, 0});
  }
  void declare(const Args& elements) {
    device("SetVertexDeclaration", {make("CreateVertexDeclaration", {list(elements)})});
  }
  void set_stream(uint32_t stream, const Fields& fields, uint32_t stride) {
    device("SetStreamSource",
           {stream, buffer("VertexBuffer", blob(fields), 4 * fields.size()), 0, stride});
  }
  uint32_t color_drawn(uint32_t diffuse = kWhite) {
    cover_with(diffuse);
    return pixel(1, 1);
  }
};

TEST_F(Shaders, TextureStagesFollowAVertexShaderThatBypassesLightsAndTextureMatrices) {
  bind_texture({kBlack, 0xFF336699});
  set(kRsLighting, 1U);
  set_transform(kTransformTexture0, Matrix{});
  set_stage(kTssTextureTransformFlags, 2);
  use(kPosition + "mov oD0, v1; mov oT0, c0"s, "");
  set_constant("Vertex", 0, {0.75});
  EXPECT_EQ(color_drawn(0xFFFF00FF), 0xFF330099);
}

TEST_F(Shaders, FixedFunctionFeedsEveryPixelModel) {
  bind_texture({kBlack, 0xFF336699});
  Matrix shift = kIdentity;
  shift[2] = {0.5, 0, 1, 0};
  set_transform(kTransformTexture0, shift);
  set_stage(kTssTextureTransformFlags, 2);
  for (const char* text :
       {"ps_1_1; tex t0; mul r0, t0, v0", "ps_1_4; texld r0, t0; mul r0, r0, v0",
        "ps_2_0; dcl t0; dcl v0; dcl_2d s0; texld r0, t0, s0; mul oC0, r0, v0",
        "ps_3_0; dcl_texcoord v5; dcl_color v2; dcl_2d s0; texld r0, v5, s0; mul oC0, r0, v2"}) {
    clear();
    use("", text);
    cover(kXyz | kDiffuse | kTex1, {0xFF00FFFF, 0.25, 0});
    EXPECT_EQ(pixel(), 0xFF006699) << text;
  }
}

TEST_F(Shaders, FixedFunctionPadsCoordinatesWithZerosUnlessTheyArePreTransformed) {
  use("", "ps_2_0; dcl t0; mov oC0, t0");
  cover(kXyz | kTex1, {0.2, 0.4});
  EXPECT_EQ(pixel(), 0x00336600);
  set_stage(kTssTextureTransformFlags, 2);
  cover(kXyz | kTex1, {0.4, 0.2});
  EXPECT_EQ(pixel(), 0x00663300);
  cover_textured(0);
  EXPECT_EQ(pixel(), kBlack);
}

TEST_F(Shaders, PreTransformedVerticesPassTheVertexShaderByAndLackingCoordinatesAreZero) {
  use("vs_1_1; mov oPos, c0", "ps_3_0; dcl_texcoord1 v0; add oC0, v0, c0");
  set_constant("Pixel", 0, {0.2, 0.4, 0.6, 0.2});
  cover_textured();
  EXPECT_EQ(picture(), Pixels(64, 0x33336699));
}

TEST_F(Shaders, StateBlocksHoldTheShadersAndConstantsOfTheirStage) {
  const auto after_restoring = [&](StateBlockType type) {
    use(kPosition + "mov oD0, c200"s, "ps_2_0; dcl v0; add oC0, v0, c3");
    set_constant("Vertex", 200, {0.2, 0, 0, 1});
    set_constant("Pixel", 3, {0, 0.2, 0, 0});
    const Address block = make("CreateStateBlock", {type});
    use(kPosition + "add oD0, c200, c200"s, "ps_2_0; dcl v0; add r0, c3, c3; add oC0, v0, r0");
    set_constant("Vertex", 200, {0.4, 0, 0, 1});
    set_constant("Pixel", 3, {0, 0.4, 0, 0});
    method("StateBlock", "Apply", block, {});
    return color_drawn();
  };
  EXPECT_EQ(after_restoring(kBlockAll), 0xFF333300);
  EXPECT_EQ(after_restoring(kBlockVertexState), 0xFF33CC00);
  EXPECT_EQ(after_restoring(kBlockPixelState), 0xFFCC3300);
}

TEST_F(Shaders, ARecordedBlockHoldsOnlyTheConstantsThatWereSet) {
  use("",
      "ps_3_0; mov r0, c1; rep i2; add r0, r0, c0; endrep; if b5; mov r0.z, c1.w; endif;"
      "mov oC0, r0");
  device("BeginStateBlock", {});
  set_constant("Pixel", 0, {0.2});
  device("SetPixelShaderConstantI", {2, list({3, 0, 0, 0}), 1});
  device("SetPixelShaderConstantB", {5, list({1}), 1});
  const Address block = make("EndStateBlock", {});
  set_constant("Pixel", 1, {0, 0.4, 0, 1});
  EXPECT_EQ(color_drawn(), 0xFF006600);
  method("StateBlock", "Apply", block, {});
  EXPECT_EQ(color_drawn(), 0xFF9966FF);
}

TEST_F(Shaders, ADefinitionWinsWithoutChangingTheDevice) {
  set_constant("Pixel", 0, {0, 1, 0, 1});
  use("", "ps_2_0; def c0, 1, 0, 0, 1; mov oC0, c0");
  EXPECT_EQ(color_drawn(), kPureRed);
  use("", kConstantColor);
  EXPECT_EQ(color_drawn(), kPureGreen);
}

TEST_F(Shaders, EveryDeclarationTypeReachesTheVertexShader) {
  struct Case {
    ElementType type;
    Fields data;
    float scale;
    uint32_t color;
  };
  const Case cases[] = {
      {kFloat1, {0.2}, 1, 0xFF330000},
      {kFloat2, {0.2, 0.4}, 1, 0xFF336600},
      {kFloat3, {0.2, 0.4, 0.6}, 1, 0xFF336699},
      {kFloat4, {0.2, 0.4, 0.6, 0.8}, 1, 0xCC336699},
      {kD3dColor, {0x44112233U}, 1, 0x44112233},
      {kUByte4, {0x04030201U}, 0.2, 0xCC336699},
      {kShort2, {0xFFFEFFFFU}, -0.2, 0x00336600},
      {kShort4, {0x00020001U, 0x00040003U}, 0.2, 0xCC336699},
      {kUByte4N, {0x44332211U}, 1, 0x44112233},
      {kShort2N, {0x80017FFFU}, -0.2, 0x00003300},
      {kShort4N, {0x7FFFU, 0x7FFFU}, 0.2, 0x00330033},
      {kUShort2N, {0x66663333U}, 1, 0xFF336600},
      {kUShort4N, {0x66663333U, 0xCCCC9999}, 1, 0xCC336699},
      {kUDec3, {1U | 2 << 10 | 3 << 20}, 0.2, 0x33336699},
      {kDec3N, {513U | 511 << 10}, -0.2, 0x00330000},
      {kHalf2, {0x40003C00U}, 0.2, 0x33336600},
      {kHalf4, {0x40003C00U, 0x44004200U}, 0.2, 0xCC336699},
  };
  static_assert(std::size(cases) == kElementTypeCount);
  use(kPosition + "mul oD0, v1, c0.x"s, "");
  set_stream(0, {-1, 1, 3, 1, -1, -3}, 8);
  for (const auto& [type, data, scale, color] : cases) {
    declare({element(0, 0, kFloat2, Usage::kPosition), element(1, 0, type, Usage::kColor)});
    set_stream(1, data, 0);
    set_constant("Vertex", 0, {scale});
    device("DrawPrimitive", {kTriangleList, 0, 1});
    EXPECT_EQ(pixel(), color) << type;
  }
}

TEST_F(Shaders, InstancesStepThroughTheirStreamsOnlyInIndexedDraws) {
  create_device({.side = 4});
  use("vs_2_0; dcl_position v0; dcl_texcoord v1; dcl_color v2; mov oPos.yzw, v0;"
      "add oPos.x, v0, v1; mov oD0, v2",
      "");
  declare({element(0, 0, kFloat2, Usage::kPosition), element(1, 0, kFloat1, Usage::kTexCoord),
           element(2, 0, kD3dColor, Usage::kColor)});
  set_stream(0, {-1, 0.5, -1, 0}, 8);
  set_stream(1, {0, 0.5, 1.5}, 4);
  set_stream(2, {kPureRed, kPureGreen}, 4);
  device("SetIndices", {buffer("IndexBuffer", blob(std::vector<uint16_t>{0}), 2, kIndex16)});
  device("SetStreamSourceFreq", {0, kIndexedData | 3});
  device("SetStreamSourceFreq", {1, kInstanceData | 1});
  device("SetStreamSourceFreq", {2, kInstanceData | 2});
  device("DrawIndexedPrimitive", {kPointList, 1, 0, 1, 0, 1});
  device("DrawPrimitive", {kPointList, 0, 1});
  EXPECT_EQ(coverage(), ".... #... ##.# ....");
  EXPECT_EQ(pixel(1, 2), kPureRed);
  EXPECT_EQ(pixel(3, 2), kPureGreen);
}

TEST_F(Shaders, ProcessVerticesRunsTheVertexShader) {
  create_device({.side = 4});
  const Address result = make("CreateVertexBuffer", {60, 0, kXyzRhw | kDiffuse, kSystemPool});
  use("vs_1_1; dcl_position v0; add oPos, v0, c0; mov oD0, c1", "");
  set_constant("Vertex", 0, {0.5});
  set_constant("Vertex", 1, {0.2, 0.4, 0.6, 1});
  device("SetFVF", {kXyz});
  set_stream(0, {-1, 1, 0, 1, 1, 0, -1, -1, 0}, 12);
  device("ProcessVertices", {0, 0, 3, result, {}, 0});
  device("SetFVF", {kXyzRhw | kDiffuse});
  device("SetStreamSource", {0, result, 0, 20});
  device("DrawPrimitive", {kTriangleList, 0, 1});
  EXPECT_EQ(coverage(), ".### .### .##. .#..");
  EXPECT_EQ(pixel(1, 1), 0xFF336699);
}

TEST_F(Shaders, FogTakesTheTableThenOFogThenSpecularAlphaAndElseIsTotal) {
  set(kRsFogEnable, 1U);
  set(kRsFogVertexMode, raster::kFogLinear);
  set_constant("Vertex", 0, {0.2, 0, 0, 0.4});
  set_constant("Pixel", 0, {1, 0, 0, 1});
  const auto red_left_by = [&](const std::string& vertex, const char* pixel = kConstantColor) {
    use(vertex, pixel);
    return color_drawn() >> 16 & 255;
  };
  EXPECT_EQ(red_left_by(kPosition + "mov oFog, c0.x; mov oD1, c0"s), 0x33);
  EXPECT_EQ(red_left_by(kPosition + "mov oD1, c0"s), 0x66);
  EXPECT_EQ(red_left_by(kPosition), 0);
  set(kRsFogTableMode, raster::kFogLinear);
  set(kRsFogEnd, 2.5);
  EXPECT_EQ(red_left_by(kPosition + "mov oFog, c0.x"s), 0xCC);
  EXPECT_EQ(red_left_by(kPosition3, "ps_3_0; mov oC0, c0"), 0xFF);
}

TEST_F(Shaders, APointTakesTheShadersSizeWithinTheLimitsAndElseTheStates) {
  create_device({.side = 4});
  const auto coverage_by = [&](const std::string& vertex) {
    clear();
    use(vertex, "");
    draw(kXyz, kPointList, 1, 1, {0, 0, 0});
    return coverage();
  };
  constexpr const char* kThree = ".... .### .### .###";
  set_constant("Vertex", 0, {3, 99});
  EXPECT_EQ(coverage_by(kPosition), ".... .... ..#. ....");
  EXPECT_EQ(coverage_by(kPosition + "mov oPts, c0.x"s), kThree);
  set(kRsPointSizeMax, 3.0);
  EXPECT_EQ(coverage_by(kPosition3 + "dcl_psize o1; mov o1, c0.y"s), kThree);
}

TEST_F(Shaders, ClipPlanesLieInClipSpace) {
  create_device({.side = 4});
  set_transform(kTransformView, translation(9, 0, 0));
  use("vs_1_1; dcl_position v0; mov oPos, v0; mov oPos.x, -v0", "");
  device("SetClipPlane", {2, list({1.0, 0.0, 0.0, -0.25})});
  set(kRsClipPlaneEnable, 4U);
  cover_with(kWhite);
  EXPECT_EQ(coverage(), "...# ...# ...# ...#");
}

class Sampling : public Shaders {
 protected:
  /// Binds a depth texture whose quarters hold 0.2, 0.4, 0.6 and 0.8.
  void bind_depths(uint32_t format) {
    const Address created = texture(8, 8, 1, kUsageDepthStencil, format, kDefaultPool);
    device("SetDepthStencilSurface", {level(created)});
    for (int i = 0; i < 4; ++i) {
      const int x = i % 2 * 4, y = i / 2 * 4;
      device("Clear", {1, members({x, y, x + 4, y + 4}), 2, 0, 0.2 * (i + 1), 0});
    }
    device("SetDepthStencilSurface", {{}});
    device("SetTexture", {0, created});
  }
  /// `then` may change r0, with c0 as a half.
  uint32_t sample_at(const Vec4& place, const std::string& then = "") {
    use(kPosition + "mov oT0, c0"s,
        "ps_2_0; def c0, 0.5, 0.5, 0.5, 0.5; dcl t0; dcl_2d s0;"
        "texld r0, t0, s0;" +
            then + "mov oC0, r0");
    set_constant("Vertex", 0, place);
    return color_drawn();
  }
};

TEST_F(Sampling, AShadowMapComparesAndThenFilters) {
  bind_depths(kD24S8);
  constexpr Vec4 kNearTheEdge{4.25F / 8, 0.25, 0.3};
  EXPECT_EQ(sample_at(kNearTheEdge), kWhite);
  set_sampler(kSampMagFilter, raster::kFilterLinear);
  set_sampler(kSampMinFilter, raster::kFilterLinear);
  EXPECT_EQ(sample_at(kNearTheEdge), 0xBFBFBFBF);
}

TEST_F(Sampling, VendorsDepthFormatsGiveTheDepth) {
  bind_depths(four_cc("INTZ"));
  EXPECT_EQ(sample_at({0.25, 0.75}), 0x99999999);
  for (const uint32_t format : {four_cc("DF16"), four_cc("DF24")}) {
    bind_depths(format);
    EXPECT_EQ(sample_at({0.75, 0.25}), 0xFF660000);
  }
}

TEST_F(Sampling, Fetch4GathersFourTexelsUntilItIsSwitchedOff) {
  bind_depths(four_cc("DF24"));
  constexpr Vec4 kLastOfTheFirstQuarter{3.5F / 8, 3.5F / 8};
  set_sampler(kSampMipMapLodBias, four_cc("GET4"));
  EXPECT_EQ(sample_at(kLastOfTheFirstQuarter), 0x336699CC);
  set_sampler(kSampMipMapLodBias, four_cc("GET1"));
  EXPECT_EQ(sample_at(kLastOfTheFirstQuarter), 0xFF330000);
}

TEST_F(Sampling, AtiBlocksGiveRedOrGreenThenRed) {
  for (const auto& [format, color] :
       {std::pair{four_cc("ATI1"), 0xFF400000}, {four_cc("ATI2"), 0xFF8040FF}}) {
    const Address created = texture(4, 4, 1, 0, format);
    fill(created, 1, {0x40, 0, 0x80, 0});
    device("SetTexture", {0, created});
    EXPECT_EQ(sample_at({0.5, 0.5}), color);
  }
}

TEST_F(Sampling, NegativeFiveBitValuesCountInSixteenths) {
  constexpr uint32_t kL6V5U5 = 61, kMinusSeven = 25, kFifteen = 15;
  const Address created = texture(2, 1, 1, 0, kL6V5U5);
  fill(created, 1, {kMinusSeven | kFifteen << 5 | 63 << 10});
  device("SetTexture", {0, created});
  EXPECT_EQ(sample_at({0.25}, "mad r0, r0, c0, c0;"), 0xFF48FFFF);
}

TEST_F(Sampling, TheLastSamplersOfBothStagesAreTheirOwnAndAnUnboundOneIsBlack) {
  device("SetTexture", {15, bind_texture({0x00330000})});
  device("SetTexture", {260, bind_texture({0x00006600})});
  bind_texture({kWhite});
  use(kPosition3 + "dcl_2d s3; dcl_color o1; texldl r0, c0, s3; mov o1, r0"s,
      "ps_3_0; dcl_color v0; dcl_2d s15; dcl_2d s3; texld r0, c0, s15; texld r1, c0, s3;"
      "add r0, r0, r1; add oC0, r0, v0");
  EXPECT_EQ(color_drawn(), 0xFF336600);
}

class Outputs : public Shaders {
 protected:
  Address bind_target(uint32_t index, uint32_t format, uint32_t side = 8, uint32_t samples = 0) {
    const Address created = make("CreateRenderTarget", {side, side, format, samples, 0, 0});
    device("SetRenderTarget", {index, created});
    return created;
  }
  uint32_t pixel_of(Address target) {
    device("SetRenderTarget", {0, target});
    return pixel(1, 1);
  }
  void use_colors(const std::string& writes) {
    use(kPosition, "ps_2_0;" + writes);
    set_constant("Pixel", 0, {1, 1, 0, 1});
    set_constant("Pixel", 1, {1, 0, 0.2, 1});
  }
};

TEST_F(Outputs, ANullTargetStillKillsAndWritesTheShadersDepth) {
  const Address screen = back_buffer();
  bind_target(0, four_cc("NULL"));
  use(kPosition + "mov oT0, v0"s,
      "ps_2_0; dcl t0; mov r0, t0.x; texkill r0; mov oC0, c0;"
      "mov oDepth, c0.x");
  set_constant("Pixel", 0, {0.25});
  cover_with(kWhite, 0.75);
  use("", "");
  device("SetRenderTarget", {0, screen});
  cover_with(kWhite, 0.5);
  EXPECT_EQ(pixel(2, 4), kWhite);
  EXPECT_EQ(pixel(6, 4), kBlack);
}

TEST_F(Outputs, EachTargetHasItsFormatAndMaskAndAnUnwrittenOneIsLeftAlone) {
  const Address masked = bind_target(1, kArgb);
  const Address unwritten = bind_target(2, kArgb);
  const Address narrow = bind_target(3, kRgb565);
  clear(kPureGreen);
  set(Reg::kColorWriteEnable1, 0b0100);
  use_colors("mov oC0, c0; mov oC1, c1; mov oC3, c1");
  EXPECT_EQ(color_drawn(), 0xFFFFFF00);
  EXPECT_EQ(pixel_of(masked), 0xFF00FF33);
  EXPECT_EQ(pixel_of(unwritten), kPureGreen);
  EXPECT_EQ(pixel_of(narrow), 0xFFFF0031);
}

TEST_F(Outputs, TargetsThatDoNotFitAreLeftOutWithTheirCallAndCause) {
  const Address small = bind_target(1, kArgb, 4);
  const Address sampled = bind_target(2, kArgb, 8, 4);
  clear(kPureGreen);
  use_colors("mov oC0, c0; mov oC1, c1; mov oC2, c1");
  EXPECT_EQ(color_drawn(), 0xFFFFFF00);
  EXPECT_EQ(pixel_of(small), kPureGreen);
  EXPECT_EQ(pixel_of(sampled), kPureGreen);
  EXPECT_THAT(warnings(), ElementsAre(AllOf(HasSubstr("target 1"), HasSubstr("4x4")),
                                      AllOf(HasSubstr("target 2"), HasSubstr("4 samples"))));
}

TEST_F(Outputs, ASecondSourceIsAFactorAndReachesNoSecondTarget) {
  const Address second = bind_target(1, kArgb);
  clear(kPureBlue);
  set(Reg::kAlphaBlendEnable, 1);
  set(Reg::kSrcBlend, static_cast<uint32_t>(BlendFactor::kSrcColor2));
  set(Reg::kDestBlend, static_cast<uint32_t>(BlendFactor::kInvSrcColor2));
  use_colors("mov oC0, c0; mov oC1, c1");
  EXPECT_EQ(color_drawn(), 0xFFFF00CC);
  EXPECT_EQ(pixel_of(second), kPureBlue);
  EXPECT_THAT(warnings(), ElementsAre(HasSubstr("dual-source blending writes only")));
}

TEST_F(Outputs, BothRecordingsReplayAsTheCaptureDoes) {
  constexpr uint32_t kHalf4Format = 113;
  create_device({.multisample = 4});
  const Address wide = bind_target(2, kHalf4Format, 8, 4);
  use(kPosition + "mov oT0, v0"s,
      "ps_2_0; dcl t0; mov r0, t0.y; texkill r0; mov oC0, t0; add oC2, t0, t0; mov oDepth, t0.x");
  draw(kXyz, kTriangleList, 1, 3, {-0.9, 1, 0.1, 1, 0.7, 0.9, 0.2, -1, 0.5});
  present();
  const Address resolved = texture(8, 8, 1, kUsageRenderTarget, kHalf4Format, kDefaultPool);
  device("StretchRect", {wide, {}, level(resolved), {}, 0});
  device("SetTexture", {0, resolved});
  use("", "ps_1_1; tex t0; mov r0, t0");
  cover_textured();
  present();

  const auto play_on = [&](CommandSink& engine, Diagnostics& diagnostics) {
    std::istringstream file(capture_.file());
    play_capture(file, "scene.trace", engine, diagnostics, {});
    engine.finish();
  };
  GoldenRun direct;
  play_on(direct.engine, direct.diagnostics);
  ASSERT_EQ(direct.results.frames.size(), 2);
  EXPECT_NE(pixels_of(*direct.results.frames[0].image), pixels_of(*direct.results.frames[1].image));
  for (const auto make_writer : {make_rop_writer, make_ropq_writer}) {
    std::ostringstream out;
    const std::unique_ptr<TraceWriter> writer = make_writer(out, {});
    GoldenRun answers;
    Diagnostics diagnostics;
    Recorder recorder(*writer, &answers.engine, diagnostics);
    play_on(recorder, diagnostics);
    GoldenRun().play(out.str()).expect_same_as(direct);
  }
}

TEST_F(Shaders, ABadOneSkipsOnlyItsOwnDrawsAndIsNamedByCallTokenAndCause) {
  const Address bad = new_address();
  const uint64_t made = device("CreatePixelShader",
                               {blob(assemble("ps_2_0; mov r0, c0; mov oC0, v7")), pointer(bad)});
  cover_with(kPureGreen);
  EXPECT_THAT(complaints(), IsEmpty());
  device("SetPixelShader", {bad});
  EXPECT_EQ(color_drawn(kPureRed), kPureGreen);
  use("", "ps_1_1; mov r0, v0");
  EXPECT_EQ(color_drawn(kPureBlue), kPureBlue);
  EXPECT_THAT(complaints(),
              ElementsAre("a draw was skipped: the pixel shader of call " + std::to_string(made) +
                          " is bad: token 4: mov: ps_2_0 has no register v7"));
  EXPECT_EQ(results_.totals[Counter::kDrawsSkipped], 1);
}

TEST_F(Shaders, OneThatRunsAwaySkipsItsDrawButOneThatBreaksOutDoesNot) {
  const auto nested = [](const std::string& body) {
    return "ps_3_0; defi i0, 255, 0, 0, 0; def c0, 0, 1, 0, 1; rep i0; rep i0; rep i0;"
           "add r0, r0, c0; " +
           body + "endrep;" + body + "endrep;" + body + "endrep; mov oC0, r0";
  };
  use("", nested("break_ge r0.y, c0.y;"));
  EXPECT_EQ(color_drawn(), kPureGreen);
  EXPECT_THAT(complaints(), IsEmpty());
  clear();
  use("", nested(""));
  EXPECT_EQ(color_drawn(), kBlack);
  EXPECT_THAT(complaints(), ElementsAre(AllOf(HasSubstr("token 13"), HasSubstr("262144"))));
}

TEST_F(Shaders, CommentsDoNotCountAgainstTheLimitOnMemory) {
  constexpr uint32_t kComment = 0xFFFE, kWords = 30000;
  limits_.resource_bytes = 3 << 20;
  Tokens tokens = assemble(kConstantColor);
  tokens.insert(tokens.begin() + 1, kWords + 1, kComment | kWords << 16);
  make("CreatePixelShader", {blob(tokens)});
  EXPECT_EQ(error(), "no error");
  std::string long_one = "ps_3_0;";
  for (int i = 0; i < 5000; ++i) long_one += "nop;";
  create(long_one);
  EXPECT_THAT(error(), HasSubstr("limit of 3 MiB"));
}

}  // namespace
}  // namespace ropsim::test
