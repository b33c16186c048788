#include "tb/rtl/wave_reader.h"

#include <gtkwave/fstapi.h>

#include <memory>

namespace ropsim::rtl {

bool wave_can_be_read(const std::filesystem::path& path) {
  const std::unique_ptr<void, void (*)(void*)> reader(fstReaderOpen(path.c_str()), fstReaderClose);
  if (!reader) return false;
  uint64_t signals = 0;
  while (const fstHier* entry = fstReaderIterateHier(reader.get())) {
    if (entry->htyp == FST_HT_VAR) ++signals;
  }
  return signals != 0 && signals == fstReaderGetVarCount(reader.get());
}

}  // namespace ropsim::rtl
