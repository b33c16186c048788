#include "tb/rtl/wave_reader.h"

#include <array>
#include <cstdint>
#include <fstream>
#include <memory>

// Newer releases of Verilator come with a writer alone.
#if __has_include(<gtkwave/fstapi.h>)
#include <gtkwave/fstapi.h>
#define ROPSIM_HAS_FST_READER 1
#endif

namespace ropsim::rtl {

#if ROPSIM_HAS_FST_READER

bool wave_can_be_read(const std::filesystem::path& path) {
  const std::unique_ptr<void, void (*)(void*)> reader(fstReaderOpen(path.c_str()), fstReaderClose);
  if (!reader) return false;
  uint64_t signals = 0;
  while (const fstHier* entry = fstReaderIterateHier(reader.get())) {
    if (entry->htyp == FST_HT_VAR) ++signals;
  }
  return signals != 0 && signals == fstReaderGetVarCount(reader.get());
}

#else

/// A block is a byte for its kind, then its length in eight big-endian bytes, which count in it.
bool wave_can_be_read(const std::filesystem::path& path) {
  constexpr uint8_t kNames = 4, kNamesInLz4 = 6, kNamesInLz4Twice = 7;
  std::ifstream in(path, std::ios::binary);
  const uint64_t size = std::filesystem::file_size(path);
  bool has_names = false;
  for (uint64_t at = 0; at < size;) {
    std::array<char, 9> head{};
    if (!in.seekg(static_cast<std::streamoff>(at)).read(head.data(), head.size())) return false;
    uint64_t length = 0;
    for (size_t i = 1; i < head.size(); ++i) length = length << 8 | static_cast<uint8_t>(head[i]);
    if (length < 8 || length >= size - at) return false;
    has_names |= head[0] == kNames || head[0] == kNamesInLz4 || head[0] == kNamesInLz4Twice;
    at += 1 + length;
  }
  return has_names;
}

#endif

}  // namespace ropsim::rtl
