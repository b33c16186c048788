// Blends one quad with the golden model, and prints the pixel that it leaves.
#include <cstdio>

#include "ropsim/core/driver.h"
#include "ropsim/golden/golden_unit.h"

int main() try {
  using namespace ropsim;
  const Config config;
  ResultCollector results;
  Diagnostics diagnostics;
  Driver engine(std::make_unique<GoldenUnit>(config.caps), config, results, diagnostics);

  const auto quads = std::make_shared<QuadBatch>();
  quads->push({.x = 0, .y = 0, .mask = 0xF}, {0x80FFFFFF, 0x80FFFFFF, 0x80FFFFFF, 0x80FFFFFF}, {});

  constexpr SurfaceId kTarget = 1;
  engine.execute(std::vector<Command>{
      CreateSurface{kTarget, {Format::kA8R8G8B8, 2, 2}},
      BindTargets{kTarget, kNoSurface},
      Clear{1, kClearColor, {{0, 0, 2, 2}}, color_from_argb(0xFF000000), 1, 0},
      WriteRegister{Reg::kAlphaBlendEnable, 1},
      WriteRegister{Reg::kSrcBlend, static_cast<uint32_t>(BlendFactor::kSrcAlpha)},
      WriteRegister{Reg::kDestBlend, static_cast<uint32_t>(BlendFactor::kInvSrcAlpha)},
      BeginDraw{2},
      DrawQuads{quads},
  });
  const Image image = engine.read(kTarget);
  std::printf("%08X\n", argb_from_color(load_pixel(image.desc.format, image.pixel(0, 0))));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
