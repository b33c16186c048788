#pragma once

#include <filesystem>
#include <span>

namespace ropsim::bench {

/// Runs `program replay` on each capture, and prints its peak resident memory and the ratio to that
/// of the first. Call it early: a child's peak starts at the size of the process that forked it.
void print_peak_memory(const std::filesystem::path& program,
                       std::span<const std::filesystem::path> captures,
                       const std::filesystem::path& scratch);

}  // namespace ropsim::bench
