#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ropsim {

/// A kind of file that ropsim writes. output_kinds.h has those of a replay.
struct OutputKind {
  /// As in "it is not a timeline that ropsim wrote".
  std::string_view name;
  /// Tells from its contents whether this or an earlier release wrote a regular file as this kind.
  bool (*recognizes)(const std::filesystem::path& file);
};

/// Through symbolic and hard links, and also if neither exists yet.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// Whether the name is that of a regular file, and not of a link, that ropsim wrote as `kind`. Such
/// a file may be removed when it is stale.
bool is_earlier_output(const std::filesystem::path& path, const OutputKind& kind);

/// For recognizers. Shorter if the file is, and empty if it cannot be read.
std::string start_of_file(const std::filesystem::path& file, size_t bytes);

/// Checks a command's outputs before its work starts, and changes nothing. An output may replace
/// only what ropsim wrote as the same kind, or with `overwrite` any file, but never an input or
/// another output. A refusal is an OutputError.
class OutputGuard {
 public:
  explicit OutputGuard(bool overwrite = false) : overwrite_(overwrite) {}

  bool overwrites() const { return overwrite_; }

  /// A file that the command reads, such as "the input". Call this before the claims.
  void protect(const std::filesystem::path& path, std::string role);
  /// A name that ropsim chooses, in a folder of results. A link there is the user's own.
  void claim_in_folder(const std::filesystem::path& path, const OutputKind& kind);
  /// A name that the user gave to `option`. It may be a link, a pipe, a terminal or an empty file.
  void claim_named(const std::filesystem::path& path, const OutputKind& kind,
                   std::string_view option);

  /// Whether the path leads to a file that protect() was given.
  bool is_protected(const std::filesystem::path& path) const;

 private:
  struct Use {
    std::filesystem::path path;
    std::string role;
    bool is_read;
  };

  void claim(const std::filesystem::path& path, const OutputKind& kind, const std::string& subject,
             bool is_free);

  bool overwrite_;
  std::vector<Use> uses_;
};

}  // namespace ropsim
