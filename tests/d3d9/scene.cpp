#include "tests/d3d9/scene.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"

namespace ropsim::test {
namespace {

class ListeningEngine final : public CommandSink {
 public:
  ListeningEngine(CommandSink& engine, std::vector<Command>& log) : engine_(engine), log_(log) {}

  void execute(std::span<const Command> commands) override {
    engine_.execute(commands);
    log_.insert(log_.end(), commands.begin(), commands.end());
  }
  Counters drain() override { return engine_.drain(); }
  void finish() override { engine_.finish(); }

 private:
  CommandSink& engine_;
  std::vector<Command>& log_;
};

}  // namespace

Arg SwapSetup::parameters() const {
  return members({side, height != 0 ? height : side, format, 1, multisample, quality, swap_effect,
                  0, 1, depth_format != 0, depth_format});
}

void Scene::TearDown() {
  if (!expects_complaints_ && diagnostics_.is_incomplete()) {
    EXPECT_THAT(complaints(), IsEmpty());
  }
  // The fuzzer takes these scenes as seeds.
  if (const char* folder = std::getenv("ROPSIM_SEED_DIR")) {
    const char* name = testing::UnitTest::GetInstance()->current_test_info()->name();
    std::ofstream(std::filesystem::path(folder) / name, std::ios::binary) << capture_.stream();
  }
}

void Scene::create_device(const SwapSetup& setup, const std::string& suffix) {
  suffix_ = suffix;
  device_ = new_address();
  Args arguments{0x10, 0, 1, 0, 0x40, setup.parameters(), pointer(device_)};
  if (!suffix.empty()) arguments.insert(arguments.end() - 1, Arg());
  capture_.call("IDirect3D9" + suffix + "::CreateDevice" + suffix, arguments);
  set(kRsLighting, 0U);
  set(kRsCullMode, 1U);
  clear();
}

uint64_t Scene::method(const std::string& name, const std::string& method, Address self,
                       Args arguments, const Arg& result) {
  arguments.insert(arguments.begin(), self);
  const std::string suffix = name == "Device" ? suffix_ : "";
  return capture_.call("IDirect3D" + name + "9" + suffix + "::" + method, arguments, result);
}

uint64_t Scene::device(const std::string& method, const Args& arguments, const Arg& result) {
  return this->method("Device", method, device_, arguments, result);
}

Address Scene::make(const std::string& method, Args arguments) {
  const Address address = new_address();
  arguments.push_back(pointer(address));
  device(method, arguments);
  return address;
}

void Scene::set_transform(uint32_t which, const Matrix& matrix, const char* method) {
  Args rows;
  for (const Vec4& row : matrix) rows.push_back(list({row[0], row[1], row[2], row[3]}));
  device(method, {which, members({list(rows)})});
}

Address Scene::texture(uint32_t width, uint32_t height, uint32_t levels, uint32_t usage,
                       uint32_t format, Pool pool) {
  return make("CreateTexture", {width, height, levels, usage, format, pool});
}

Address Scene::level(Address texture, uint32_t level) {
  const Address surface = new_address();
  method("Texture", "GetSurfaceLevel", texture, {level, pointer(surface)});
  return surface;
}

void Scene::fill(Address texture, uint32_t width, const Pixels& texels, uint32_t level) {
  method("Texture", "LockRect", texture, {level, members({4 * width, kMapped}), {}, 0});
  write(kMapped, blob(texels));
  method("Texture", "UnlockRect", texture, {level});
}

Address Scene::bind_texture(const Pixels& texels) {
  const Address created = texture(texels.size(), 1);
  fill(created, texels.size(), texels);
  device("SetTexture", {0, created});
  return created;
}

Address Scene::buffer(const char* kind, const Arg& data, uint32_t size, uint32_t format) {
  const Address created = make(std::string("Create") + kind, {size, 0, format, kManagedPool});
  method(kind, "Lock", created, {0, 0, pointer(kMapped), 0});
  write(kMapped, data);
  method(kind, "Unlock", created, {});
  return created;
}

void Scene::draw(uint32_t fvf, uint32_t type, uint32_t count, uint32_t vertices,
                 const Fields& fields) {
  device("SetFVF", {fvf});
  device("DrawPrimitiveUP", {type, count, blob(fields), 4 * fields.size() / vertices});
}

void Scene::cover(uint32_t fvf, const Fields& rest, double z) {
  Fields fields;
  for (int corner = 0; corner < 4; ++corner) {
    fields.insert(fields.end(), {corner % 2 == 0 ? -1 : 1, corner < 2 ? 1 : -1, z});
    fields.insert(fields.end(), rest.begin(), rest.end());
  }
  draw(fvf, kTriangleStrip, 2, 4, fields);
}

void Scene::cover_textured(double repeats) {
  // Half a pixel up and left, so that pixel centres fall on texel centres.
  draw(kXyzRhw | kTex1, kTriangleStrip, 2, 4,
       {-0.5, -0.5, 0, 1, 0, 0,       7.5, -0.5, 0, 1, repeats, 0,
        -0.5, 7.5,  0, 1, 0, repeats, 7.5, 7.5,  0, 1, repeats, repeats});
}

void Scene::play() {
  results_ = {};
  diagnostics_ = Diagnostics();
  commands_.clear();
  const Config config;
  Driver driver(std::make_unique<GoldenUnit>(config.caps), config, results_, diagnostics_);
  ListeningEngine engine(driver, commands_);
  PlayOptions options;
  options.snapshots.insert(device("EndScene", {}));
  std::istringstream file(capture_.file());
  play_capture(file, "scene.trace", engine, diagnostics_, options, limits_, workload_);
  engine.finish();
}

Pixels Scene::picture() {
  play();
  return pixels_of(results_.snapshots.at(0).second);
}

uint32_t Scene::pixel(uint32_t x, uint32_t y) {
  const Pixels pixels = picture();
  return pixels.at(y * results_.snapshots[0].second.desc.width + x);
}

std::string Scene::coverage() {
  std::string rows;
  const Pixels pixels = picture();
  const size_t width = results_.snapshots[0].second.desc.width;
  for (size_t i = 0; i < pixels.size(); ++i) {
    if (i != 0 && i % width == 0) rows += ' ';
    rows += pixels[i] == kBlack ? '.' : '#';
  }
  return rows;
}

std::vector<std::string> Scene::messages(Severity severity) {
  play();
  std::vector<std::string> found;
  for (const Diagnostic& entry : diagnostics_.all()) {
    if (entry.severity == severity) found.push_back(entry.message);
  }
  return found;
}

std::vector<std::string> Scene::complaints() {
  expects_complaints_ = true;
  return messages(Severity::kIncomplete);
}

std::vector<std::string> Scene::warnings() { return messages(Severity::kWarning); }

std::string Scene::error() {
  try {
    play();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

Matrix translation(float x, float y, float z) {
  Matrix matrix = kIdentity;
  matrix[3] = {x, y, z, 1};
  return matrix;
}

Pixels pixels_of(const Image& image) {
  Pixels pixels;
  for (uint32_t y = 0; y < image.desc.height; ++y) {
    for (uint32_t x = 0; x < image.desc.width; ++x) {
      pixels.push_back(argb_from_color(load_pixel(image.desc.format, image.pixel(x, y))));
    }
  }
  return pixels;
}

}  // namespace ropsim::test
