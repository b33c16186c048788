#include "ropsim/trace/ropq_blocks.h"

#include <fmt/format.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <istream>
#include <ostream>

#include "ropsim/base/error.h"
#include "ropsim/trace/ropq.h"

namespace ropsim::ropq {
namespace {

constexpr size_t kMaxPackedBytes = ZSTD_COMPRESSBOUND(kBlockBytes);
/// This level leaves out entropy coding and most short matches, which are slow to read.
constexpr int kLevel = -20;

struct BlockHeader {
  uint32_t index;
  uint32_t packed_bytes;
  uint32_t check;  ///< Tells a corrupt length from a file that is cut short.

  uint32_t expected_check() const { return ~(index + packed_bytes); }
};

template <typename Value>
void write_value(std::ostream& out, const Value& value) {
  out.write(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace

BlockWriter::BlockWriter(std::ostream& out)
    : out_(out), context_(ZSTD_createCCtx(), ZSTD_freeCCtx), packed_(kMaxPackedBytes) {
  if (!context_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, kLevel);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  out_ << kRopqMagic;
  write_value(out_, kRopqVersion);
}

void BlockWriter::bytes(const void* data, size_t count) {
  for (std::span rest(static_cast<const uint8_t*>(data), count); !rest.empty();) {
    const size_t taken = std::min(rest.size(), kBlockBytes - plain_.size());
    plain_.insert(plain_.end(), rest.data(), rest.data() + taken);
    rest = rest.subspan(taken);
    if (plain_.size() == kBlockBytes) flush();
  }
}

void BlockWriter::flush() {
  if (plain_.empty()) return;
  const size_t size =
      ZSTD_compress2(context_.get(), packed_.data(), packed_.size(), plain_.data(), plain_.size());
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  BlockHeader header{index_++, static_cast<uint32_t>(size), 0};
  header.check = header.expected_check();
  write_value(out_, header);
  out_.write(packed_.data(), static_cast<std::streamsize>(size));
  plain_.clear();
}

BlockReader::BlockReader(std::istream& in)
    : in_(in),
      context_(ZSTD_createDCtx(), ZSTD_freeDCtx),
      packed_(kMaxPackedBytes),
      plain_(kBlockBytes) {
  if (!context_) throw std::bad_alloc();
}

bool BlockReader::at_end() {
  return position_ == size_ && in_.peek() == std::istream::traits_type::eof();
}

void BlockReader::bytes_across_blocks(uint8_t* data, size_t count) {
  while (count != 0) {
    if (position_ == size_) read_block();
    const size_t taken = std::min(count, size_ - position_);
    data = std::copy_n(plain_.data() + position_, taken, data);
    position_ += taken;
    count -= taken;
  }
}

void BlockReader::read_block() {
  if (offset_ == 0) {
    std::string magic(kRopqMagic.size(), '\0');
    read_file(magic.data(), magic.size());
    if (magic != kRopqMagic) throw InputError("this is not a .ropq file");
    uint32_t version = 0;
    read_file(&version, sizeof version);
    if (version != kRopqVersion) {
      throw InputError(
          fmt::format("this ropsim reads version {} of .ropq, not {}", kRopqVersion, version));
    }
  }
  block_offset_ = offset_;
  BlockHeader header{};
  read_file(&header, sizeof header);
  if (header.index != index_++ || header.check != header.expected_check() ||
      header.packed_bytes > kMaxPackedBytes) {
    throw InputError("the header of a block is corrupt");
  }
  read_file(packed_.data(), header.packed_bytes);
  const size_t size = ZSTD_decompressDCtx(context_.get(), plain_.data(), plain_.size(),
                                          packed_.data(), header.packed_bytes);
  if (ZSTD_isError(size) != 0)
    throw InputError(fmt::format("a block is corrupt ({})", ZSTD_getErrorName(size)));
  size_ = size;
  position_ = 0;
}

void BlockReader::read_file(void* data, size_t count) {
  in_.read(static_cast<char*>(data), static_cast<std::streamsize>(count));
  if (in_.bad()) throw InputError("the file cannot be read");
  if (!in_) throw Truncated{};
  offset_ += count;
}

}  // namespace ropsim::ropq
