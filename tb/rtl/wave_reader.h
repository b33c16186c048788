#pragma once

#include <filesystem>

namespace ropsim::rtl {

/// Whether GTKWave's reader finds every signal of an FST file. Their names are written last.
bool wave_can_be_read(const std::filesystem::path& path);

}  // namespace ropsim::rtl
