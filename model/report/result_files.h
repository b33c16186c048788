#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ropsim/report/output_guard.h"
#include "ropsim/report/result_folder.h"

// Which files of a folder a replay writes, and which it may remove.
namespace ropsim {

std::string frame_file_name(uint64_t frame);
std::string snapshot_file_name(uint64_t call);

/// Claims all that a replay with these options can write. How many frames there are is not known
/// yet, so the name of any frame counts.
void claim_results(const ResultFolderOptions& options, OutputGuard& guard);

/// Claims a file that the user named, and that must not pass for one of the folder's results.
void claim_beside_results(const ResultFolderOptions& options, OutputGuard& guard,
                          const std::filesystem::path& path, const OutputKind& kind,
                          std::string_view option);

/// What replays of any release have left in the folder.
std::vector<std::filesystem::path> earlier_results(const std::filesystem::path& folder);

/// Files that ropsim did not write, with names that this replay can write.
std::vector<std::filesystem::path> files_in_the_way(const ResultFolderOptions& options);

/// Throws OutputError.
void remove_files(const std::vector<std::filesystem::path>& files);

}  // namespace ropsim
