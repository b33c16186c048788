// Fuzzes the reader of text traces.

#include "ropsim/base/error.h"
#include "ropsim/trace/rop.h"
#include "tb/tools/fuzz/bounded_engine.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace ropsim;
  try {
    fuzz::play_bounded({data, data + size}, [](auto&... arguments) { play_rop(arguments...); });
  } catch (const SimulationError&) {
    // An `expect` line failed.
  }
  return 0;
}
