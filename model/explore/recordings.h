#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ropsim/explore/watched_file.h"

namespace ropsim {

/// The folder in which a study keeps its captures, shaded. A file is named after a key, which
/// stands for what was shaded, and after its own content, so that any damage to it shows. Files
/// with other names are the user's.
class Recordings {
 public:
  Recordings(std::filesystem::path folder, Monitor& monitor)
      : folder_(std::move(folder)), monitor_(monitor) {}

  /// Removes one that is damaged, and says so.
  std::optional<WatchedFile> find(const std::string& key) const;
  /// Where to write a new one, for adopt(). Makes the folder.
  std::filesystem::path draft(const std::string& key) const;
  void adopt(const std::string& key) const;

  /// Drafts may belong to other shards, so they go only `with_drafts`.
  void remove_all_but(const std::set<std::string>& keys, bool with_drafts) const;

 private:
  std::vector<std::filesystem::path> files() const;

  std::filesystem::path folder_;
  Monitor& monitor_;
};

}  // namespace ropsim
