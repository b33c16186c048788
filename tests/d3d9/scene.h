#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "ropsim/core/results.h"
#include "ropsim/d3d9/constants.h"
#include "ropsim/d3d9/replay.h"
#include "ropsim/d3d9/vector_math.h"
#include "ropsim/raster/fixed_function.h"
#include "tests/trace/apitrace/capture_builder.h"

namespace ropsim::test {

using namespace d3d9;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Address = uint64_t;
using Pixels = std::vector<uint32_t>;

inline constexpr uint32_t kBlack = 0xFF000000, kWhite = 0xFFFFFFFF, kPureRed = 0xFFFF0000,
                          kPureGreen = 0xFF00FF00, kPureBlue = 0xFF0000FF;
inline constexpr uint32_t kArgb = 21, kRgb565 = 23, kD24S8 = 75, kIndex16 = 101;
inline constexpr uint32_t kXyz = 0x2, kXyzRhw = 0x4, kNormal = 0x10, kDiffuse = 0x40,
                          kSpecular = 0x80, kTex1 = 0x100;
enum Pool : uint32_t { kDefaultPool, kManagedPool, kSystemPool };

/// 32 bits of a vertex: a float from a real number, the bits themselves from an unsigned one.
struct Field {
  Field(double value) : bits(std::bit_cast<uint32_t>(static_cast<float>(value))) {}
  Field(int value) : Field(static_cast<double>(value)) {}
  Field(uint32_t value) : bits(value) {}

  uint32_t bits;
};

using Fields = std::vector<Field>;

struct SwapSetup {
  uint32_t side = 8;
  uint32_t format = kArgb;
  uint32_t multisample = 0;
  uint32_t swap_effect = 1;
  uint32_t depth_format = kD24S8;
  uint32_t quality = 0;
  uint32_t height = 0;  ///< If it differs from the side.

  Arg parameters() const;
};

/// Writes a program's calls as a capture, and replays that on the golden model. It starts with an
/// 8x8 device, cleared to black, that neither lights nor culls.
class Scene : public testing::Test {
 protected:
  static constexpr Address kMapped = 0x70000000;

  Scene() { create_device(); }
  void TearDown() override;

  void create_device(const SwapSetup& setup = {}, const std::string& suffix = "");
  /// `name` is an interface without "IDirect3D" and "9", such as "Texture".
  uint64_t method(const std::string& name, const std::string& method, Address self, Args arguments,
                  const Arg& result = 0);
  uint64_t device(const std::string& method, const Args& arguments, const Arg& result = 0);
  /// Calls a method of the device whose last argument, after `arguments`, gives a new address.
  Address make(const std::string& method, Args arguments);
  Address new_address() { return last_address_ += 0x100; }
  void release(Address object) { method("Resource", "Release", object, {}); }
  void write(Address to, const Arg& data) { capture_.call("memcpy", {to, data, 1 << 30}, {}); }

  void set(uint32_t state, Field value) { device("SetRenderState", {state, value.bits}); }
  void set(Reg state, uint32_t value) { set(static_cast<uint32_t>(state), value); }
  void set_stage(uint32_t type, uint32_t value) {
    device("SetTextureStageState", {0, type, value});
  }
  void set_sampler(uint32_t type, uint32_t value) { device("SetSamplerState", {0, type, value}); }
  void set_transform(uint32_t which, const Matrix& matrix, const char* method = "SetTransform");
  void clear(uint32_t color = kBlack) { device("Clear", {0, {}, 7, color, 1.0, 0}); }
  void present() { device("Present", {{}, {}, {}, {}}); }

  Address texture(uint32_t width, uint32_t height, uint32_t levels = 1, uint32_t usage = 0,
                  uint32_t format = kArgb, Pool pool = kManagedPool);
  Address level(Address texture, uint32_t level = 0);
  void fill(Address texture, uint32_t width, const Pixels& texels, uint32_t level = 0);
  /// Creates and binds a texture of one row.
  Address bind_texture(const Pixels& texels);
  Address buffer(const char* kind, const Arg& data, uint32_t size, uint32_t format = 0);
  Address back_buffer() { return make("GetBackBuffer", {0, 0, 0}); }

  void draw(uint32_t fvf, uint32_t type, uint32_t count, uint32_t vertices, const Fields& fields);
  /// Covers the viewport with four vertices at depth `z`, each followed by `rest`.
  void cover(uint32_t fvf, const Fields& rest, double z = 0.5);
  void cover_with(uint32_t color, double z = 0.5) { cover(kXyz | kDiffuse, {color}, z); }
  /// Covers the viewport with the bound texture, `repeats` times each way.
  void cover_textured(double repeats = 1);

  /// Replays the calls so far.
  void play();
  /// Render target 0 after the calls so far, as AARRGGBB.
  Pixels picture();
  uint32_t pixel(uint32_t x = 4, uint32_t y = 4);
  /// '#' where a pixel is not black; a space ends each row.
  std::string coverage();
  /// Those that make the replay incomplete. A test that never asks must cause none.
  std::vector<std::string> complaints();
  std::vector<std::string> warnings();
  std::vector<std::string> notes() { return messages(Severity::kNote); }
  std::string error();

  CaptureBuilder capture_;
  Address device_ = 0;
  Limits limits_;
  Workload workload_;
  ResultCollector results_;
  Diagnostics diagnostics_;
  std::vector<Command> commands_;

  template <typename Kind>
  size_t commands_of() const {
    size_t count = 0;
    for (const Command& command : commands_) count += std::holds_alternative<Kind>(command);
    return count;
  }

 private:
  std::vector<std::string> messages(Severity severity);

  std::string suffix_;
  Address last_address_ = 0x1000;
  bool expects_complaints_ = false;
};

Matrix translation(float x, float y, float z);
Pixels pixels_of(const Image& image);

}  // namespace ropsim::test
