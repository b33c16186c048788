// Fuzzes the apitrace reader and the device. An input that starts with a format version is taken
// as bare events and packed here, since a mutation of packed data seldom unpacks.

#include <snappy.h>

#include "ropsim/d3d9/replay.h"
#include "ropsim/trace/apitrace_decoder.h"
#include "tb/tools/fuzz/bounded_engine.h"

namespace {

std::string packed(const std::string& events) {
  std::string chunk;
  snappy::Compress(events.data(), events.size(), &chunk);
  const auto size = static_cast<uint32_t>(chunk.size());
  return "at" + std::string(reinterpret_cast<const char*>(&size), sizeof size) + chunk;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace ropsim;
  const std::string input(data, data + size);
  const bool is_bare = size != 0 && data[0] <= apitrace::kNewestVersion;
  fuzz::play_bounded(is_bare ? packed(input) : input, [](auto&... arguments) {
    d3d9::play_capture(arguments..., {.resource_bytes = 8 << 20, .primitives_per_draw = 4096});
  });
  return 0;
}
