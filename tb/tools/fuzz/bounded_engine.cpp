#include "tb/tools/fuzz/bounded_engine.h"

#include <cstdlib>
#include <iostream>
#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/golden/golden_unit.h"

namespace ropsim::fuzz {
namespace {

constexpr uint64_t kMostDrawnPixels = 128 * 128;
constexpr uint64_t kMostSurfacePixels = 1 << 20;
constexpr uint64_t kPixelBudget = 1 << 16;
constexpr int kBatchesPerList = 4;

uint64_t pixels_of(const SurfaceDesc& desc) { return uint64_t{desc.width} * desc.height; }

[[noreturn]] void fail(std::string_view fault, const std::exception& error) {
  std::cerr << fault << ": " << error.what() << '\n';
  std::abort();
}

}  // namespace

BoundedEngine::BoundedEngine() {
  const Config config;
  ResultSink& sink = *this;
  golden_.emplace(std::make_unique<GoldenUnit>(config.caps), config, sink, diagnostics_);
}

void BoundedEngine::execute(std::span<const Command> commands) {
  for (const Command& command : commands) run(command);
}

void BoundedEngine::finish() {
  if (golden_) golden_->finish();
}

void BoundedEngine::run(const Command& command) {
  state_.apply(command);
  spend(1);
  if (const auto* draw = std::get_if<DrawPrimitives>(&command)) {
    return run_primitives(*draw->primitives);
  }
  if (const auto* create = std::get_if<CreateSurface>(&command)) {
    if (pixels_of(create->desc) > kMostSurfacePixels) throw Exhausted();
    if (pixels_of(create->desc) > kMostDrawnPixels) golden_.reset();
  } else if (const auto* clear = std::get_if<Clear>(&command); clear != nullptr && golden_) {
    const QuadFormat area = state_.clear_format(clear->flags);
    spend(clear->rects.size() * area.width * area.height);
  } else if (const auto* read = std::get_if<ReadSurface>(&command); read != nullptr && read->into) {
    spend(pixels_of(state_.surface(read->id)));
    *read->into = Image(state_.surface(read->id));
  }
  if (golden_) golden_->submit(command);
}

void BoundedEngine::run_primitives(const Primitives& primitives) {
  const auto quads = primitives.rasterize(state_.quad_format());
  for (int i = 0; i < kBatchesPerList; ++i) {
    const QuadBatch* batch = quads->next();
    if (batch == nullptr) return;
    spend(4 * batch->size);
    try {
      run(DrawQuads{std::make_shared<QuadBatch>(*batch)});
    } catch (const InputError& error) {
      fail("the rasteriser made a bad quad", error);
    }
  }
}

void BoundedEngine::spend(uint64_t pixels) {
  pixels_spent_ += pixels;
  if (pixels_spent_ > kPixelBudget) throw Exhausted();
}

void play_bounded(const std::string& file, const Play& play) {
  const std::string name = "fuzzed";
  std::istringstream stream(file);
  BoundedEngine engine;
  Diagnostics diagnostics;
  PlayOptions options;
  options.snapshots = {0, 5, 10, 20};
  try {
    play(stream, name, engine, diagnostics, options);
    engine.finish();
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).starts_with(name)) fail("no file is named", error);
  } catch (const BoundedEngine::Exhausted&) {
    // Not a fault.
  }
}

}  // namespace ropsim::fuzz
