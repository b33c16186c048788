#include "ropsim/explore/watched_file.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <zlib.h>

#include <random>
#include <vector>

#include "ropsim/base/text_file.h"

namespace ropsim {
namespace {

/// Empty if the system does not tell.
std::filesystem::path program_path() {
  std::error_code ignored;
  for (const char* link : {"/proc/self/exe", "/proc/curproc/file"}) {
    if (std::filesystem::is_regular_file(link, ignored)) return link;
  }
  static const char kWithinTheProgram = 0;
  Dl_info place{};
  const bool is_known = dladdr(&kWithinTheProgram, &place) != 0 && place.dli_fname != nullptr &&
                        std::filesystem::is_regular_file(place.dli_fname, ignored);
  return is_known ? place.dli_fname : "";
}

}  // namespace

void check_not_stopped(const Monitor& monitor) {
  if (monitor.is_stopped()) throw Interrupted();
}

/// 64-bit FNV-1a.
std::string digest(std::string_view text) {
  uint64_t hash = 0xCBF29CE484222325;
  for (const char c : text) hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3;
  return fmt::format("{:016x}", hash);
}

bool is_digest(std::string_view text) {
  return text.size() == 16 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

std::string program_digest(const Monitor& monitor) {
  const std::filesystem::path path = program_path();
  if (!path.empty()) return WatchedFile(path, monitor).digest();
  // An unknown program is like no other, so it keeps no point of an earlier run.
  std::random_device random;
  return digest(fmt::format("{} {}", random(), random()));
}

WatchedFile::WatchedFile(std::filesystem::path path, const Monitor& monitor)
    : path_(std::move(path)), stamp_(stamp()) {
  std::ifstream in = open_for_reading(path_);
  std::vector<char> chunk(1 << 20);
  std::string checksums;
  while (in.read(chunk.data(), static_cast<std::streamsize>(chunk.size())).gcount() > 0) {
    check_not_stopped(monitor);
    const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), in.gcount());
    checksums += fmt::format("{} {} ", in.gcount(), crc);
  }
  digest_ = ropsim::digest(checksums);
}

/// A program can set a file's time of modification back, but not its time of change.
WatchedFile::Stamp WatchedFile::stamp() const {
  struct stat status {};
  if (stat(path_.c_str(), &status) != 0) return {};
#ifdef __APPLE__
  const timespec changed = status.st_ctimespec;
#else
  const timespec changed = status.st_ctim;
#endif
  return {static_cast<int64_t>(status.st_ino), status.st_size, changed.tv_sec, changed.tv_nsec};
}

}  // namespace ropsim
