#pragma once

#include <filesystem>

namespace ropsim::rtl {

/// Whether an FST file is whole. The names of its signals are written last.
bool wave_can_be_read(const std::filesystem::path& path);

}  // namespace ropsim::rtl
