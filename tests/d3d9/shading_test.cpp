// Lighting, texture coordinates and fog.

#include "tests/d3d9/scene.h"

namespace ropsim::test {
namespace {

Arg vector_arg(const Vec4& v) { return list({v[0], v[1], v[2], v[3]}); }

constexpr Vec4 kOnes{1, 1, 1, 1};

struct LightSetup {
  uint32_t type = kLightDirectional;
  Vec4 ambient{};
  Vec4 position{0, 0, -2};
  Vec4 direction{0, 0, 1};
  double range = 10;
  Vec4 attenuation{1};
  double falloff = 1, theta = 0, phi = 0;
};

class Lights : public Scene {
 protected:
  Lights() {
    set(kRsLighting, 1U);
    set_material(kOnes, {}, {}, {});
  }

  void set_material(const Vec4& diffuse, const Vec4& ambient, const Vec4& specular,
                    const Vec4& emissive, double power = 0) {
    device("SetMaterial", {members({vector_arg(diffuse), vector_arg(ambient), vector_arg(specular),
                                    vector_arg(emissive), power})});
  }

  void enable(const LightSetup& light) {
    const Vec4& attenuation = light.attenuation;
    device("SetLight",
           {5, members({light.type, vector_arg(kOnes), vector_arg(kOnes), vector_arg(light.ambient),
                        vector_arg(light.position), vector_arg(light.direction), light.range,
                        light.falloff, attenuation[0], attenuation[1], attenuation[2], light.theta,
                        light.phi})});
    device("LightEnable", {5, 1});
  }

  /// The colour of a vertex at the origin. `colors` are its diffuse and specular ones.
  uint32_t lit(const Vec4& normal = {0, 0, -1}, const Fields& colors = {}) {
    Fields fields{0, 0, 0, normal[0], normal[1], normal[2]};
    fields.insert(fields.end(), colors.begin(), colors.end());
    clear();
    draw(kXyz | kNormal | (colors.empty() ? 0 : kDiffuse | kSpecular), kPointList, 1, 1, fields);
    return pixel();
  }
};

TEST_F(Lights, ALightThatWasNeverSetShinesAlongZ) {
  EXPECT_EQ(lit(), kBlack);
  device("LightEnable", {0, 1});
  EXPECT_EQ(lit({0.8F, 0, -0.6F}), 0xFF999999);
  EXPECT_EQ(lit({0, 0, 1}), kBlack);
  device("LightEnable", {0, 0});
  EXPECT_EQ(lit(), kBlack);
}

TEST_F(Lights, HardwareHasEight) {
  for (int light = 0; light < 9; ++light) device("LightEnable", {light, 1});
  EXPECT_EQ(lit({0, 0, -0.1F}), 0xFFCCCCCC);
  EXPECT_THAT(diagnostics_.all().at(0).message, HasSubstr("more lights"));
}

TEST_F(Lights, APointLightFadesAndEnds) {
  enable({.type = kLightPoint, .attenuation = {1, 1, 0.5}});
  EXPECT_EQ(lit(), 0xFF333333);
  enable({.type = kLightPoint, .range = 1.9});
  EXPECT_EQ(lit(), kBlack);
}

TEST_F(Lights, ASpotLightFallsOffBetweenItsCones) {
  // The cosines are 0.8 to the vertex, 1 at the inner cone and 0.5 at the outer.
  LightSetup spot{.type = kLightSpot, .direction = {3, 0, 4}, .falloff = 2, .phi = 2.0943951};
  enable(spot);
  EXPECT_EQ(lit(), 0xFF5C5C5C);
  spot.theta = 2;
  enable(spot);
  EXPECT_EQ(lit(), kWhite);
  spot.theta = spot.phi = 1;
  enable(spot);
  EXPECT_EQ(lit(), kBlack);
}

TEST_F(Lights, AmbientAndEmissiveAddAndAlphaIsTheDiffuseSources) {
  set_material({0, 0, 0, 0.2F}, {0.5, 0.5, 0.5, 1}, {}, {0, 0, 0.4F, 1});
  set(kRsAmbient, 0xFF800000);
  enable({.ambient = {0, 0.4F, 0, 1}});
  EXPECT_EQ(lit(), 0x33403366);
}

TEST_F(Lights, MaterialSourcesNeedColorVertexAndTheColour) {
  const Fields colors{0x80110000, 0x40002200U};
  enable({});
  EXPECT_EQ(lit({0, 0, -1}, colors), 0x80110000);
  set(kRsDiffuseMaterialSource, kSourceColor2);
  set(kRsEmissiveMaterialSource, kSourceColor1);
  EXPECT_EQ(lit({0, 0, -1}, colors), 0x40112200);
  EXPECT_EQ(lit(), kWhite);
  set(kRsColorVertex, 0U);
  EXPECT_EQ(lit({0, 0, -1}, colors), kWhite);
}

TEST_F(Lights, SpecularFollowsTheHalfwayVector) {
  set_material({0, 0, 0, 1}, {}, {1, 0, 0, 0}, {}, 4);
  enable({});
  set(kRsLocalViewer, 0U);
  EXPECT_EQ(lit({0.6F, 0, -0.8F}), kBlack);
  set(kRsSpecularEnable, 1U);
  EXPECT_EQ(lit({0.6F, 0, -0.8F}), 0xFF680000);  // 0.8^4
}

TEST_F(Lights, NormalsTakeTheInverseTransposeAndCanBeNormalized) {
  Matrix stretch = kIdentity;
  stretch[2][2] = 5;
  set_transform(kTransformWorld0, stretch);
  enable({});
  EXPECT_EQ(lit(), 0xFF333333);
  set(kRsNormalizeNormals, 1U);
  EXPECT_EQ(lit(), kWhite);
}

class Coordinates : public Scene {
 protected:
  Coordinates() {
    Pixels ramp;
    for (uint32_t i = 0; i < 10; ++i) ramp.push_back(i);
    bind_texture(ramp);
  }

  /// The tenth of the texture that a point's u falls in.
  uint32_t tenth(uint32_t fvf, const Fields& fields) {
    draw(fvf, kPointList, 1, 1, fields);
    return pixel();
  }
};

TEST_F(Coordinates, TheIndexSelectsASet) {
  constexpr uint32_t kTwoSetsTheFirstOfOne = 0x200 | 0x30000;
  set_stage(kTssTexCoordIndex, 1);
  EXPECT_EQ(tenth(kXyz | kTwoSetsTheFirstOfOne, {0, 0, 0, 0.15, 0.75, 0}), 7);
  EXPECT_EQ(tenth(kXyz | kTex1, {0, 0, 0, 0.15, 0}), 0);
}

TEST_F(Coordinates, TheThirdRowMovesA2dCoordinateAndTheLastCountedOneDivides) {
  Matrix matrix = kIdentity;
  matrix[2] = {0.4F, 0, 2, 0};
  set_transform(kTransformTexture0, matrix);
  const Fields vertex{0, 0, 0, 0.25, 0};
  EXPECT_EQ(tenth(kXyz | kTex1, vertex), 2);
  set_stage(kTssTextureTransformFlags, 2);
  EXPECT_EQ(tenth(kXyz | kTex1, vertex), 6);
  set_stage(kTssTextureTransformFlags, 3 | kTransformProjected);
  EXPECT_EQ(tenth(kXyz | kTex1, vertex), 3);
}

TEST_F(Coordinates, AreGeneratedInCameraSpace) {
  const auto generated = [&](uint32_t generator) {
    set_stage(kTssTexCoordIndex, generator << 16);
    return tenth(kXyz | kNormal, {0, 0, 0.25, 0.28, 0, -0.96});
  };
  EXPECT_EQ(generated(1), 2);
  EXPECT_EQ(generated(3), 5);  // The reflection is (0.5376, 0, -0.8432).
  EXPECT_EQ(generated(4), 9);
  set_transform(kTransformView, translation(0.75, 0, 0));
  set_transform(kTransformProjection, translation(-0.75, 0, 0));
  EXPECT_EQ(generated(2), 7);
}

class Fog : public Scene {
 protected:
  Fog() {
    set(kRsFogEnable, 1U);
    set(kRsZEnable, 0U);
  }

  /// What is left of a red of 255 in black fog.
  uint32_t left_at(double z) {
    cover(kXyz | kDiffuse | kSpecular, {kPureRed, 0x11000000U}, z);
    return pixel() >> 16 & 255;
  }
};

TEST_F(Fog, VertexModes) {
  EXPECT_EQ(left_at(0.2), 0x11);
  set(kRsFogVertexMode, raster::kFogLinear);
  EXPECT_EQ(left_at(0.2), 204);
  set(kRsRangeFogEnable, 1U);
  EXPECT_EQ(left_at(0.2), 0);
  set(kRsRangeFogEnable, 0U);
  set(kRsFogVertexMode, raster::kFogExp);
  EXPECT_EQ(left_at(0.5), 155);
  set(kRsFogVertexMode, raster::kFogExp2);
  EXPECT_EQ(left_at(0.5), 199);
}

TEST_F(Fog, TheTableWinsAndUsesWUnderAPerspectiveProjection) {
  set(kRsFogVertexMode, raster::kFogExp);
  set(kRsFogTableMode, raster::kFogLinear);
  EXPECT_EQ(left_at(0.2), 204);
  Matrix projection = kIdentity;
  projection[2][3] = 4;
  projection[3][3] = 0;
  set_transform(kTransformProjection, projection);
  EXPECT_EQ(left_at(0.2), 51);
}

TEST(PortableMath, AgreesWithTheLibrary) {
  for (int step = 1; step < 400; ++step) {
    const float x = step / 50.0F;
    EXPECT_FLOAT_EQ(exponential(-x), std::exp(-x));
    EXPECT_FLOAT_EQ(power(x, 12.5), std::pow(x, 12.5F));
    EXPECT_NEAR(cosine(x), std::cos(x), 1e-7);
  }
}

}  // namespace
}  // namespace ropsim::test
