#pragma once

#include <cstdint>
#include <istream>
#include <memory>
#include <span>

namespace ropsim::apitrace {

/// Of one Snappy chunk, packed or unpacked. apitrace writes 1 MiB.
inline constexpr size_t kMaxChunkBytes = size_t{16} << 20;

/// The compression around a capture's events.
class Container {
 public:
  virtual ~Container() = default;

  /// The next unpacked bytes, valid until the next call; empty at the end. Throws InputError, with
  /// the cause alone, if the data is corrupt.
  virtual std::span<const uint8_t> next() = 0;
  /// Once next() has come to the end: whether the file stopped short.
  virtual bool truncated() const = 0;
  /// Bytes of the file that have been unpacked.
  virtual uint64_t position() const = 0;
};

/// Tells Snappy, gzip and Zstandard by their first bytes, and takes anything else for Brotli.
std::unique_ptr<Container> open_container(std::istream& file);

}  // namespace ropsim::apitrace
