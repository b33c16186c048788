// Fuzzes the reader of recordings. An input without the magic number is taken as bare records and
// packed here, since a mutation of a block fails its checksum.

#include <sstream>

#include "ropsim/trace/ropq.h"
#include "ropsim/trace/ropq_blocks.h"
#include "tb/tools/fuzz/bounded_engine.h"

namespace {

std::string packed(const std::string& records) {
  std::ostringstream file;
  ropsim::ropq::BlockWriter writer(file);
  writer.bytes(records.data(), records.size());
  writer.flush();
  return file.str();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace ropsim;
  const std::string input(data, data + size);
  fuzz::play_bounded(input.starts_with(kRopqMagic) ? input : packed(input),
                     [](auto&... arguments) { play_ropq(arguments...); });
  return 0;
}
