#include "ropsim/trace/apitrace_container.h"

#include <brotli/decode.h>
#include <fmt/format.h>
#include <snappy-sinksource.h>
#include <snappy.h>
#include <zstd.h>

#include <algorithm>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "ropsim/base/error.h"

#define ZLIB_CONST
#include <zlib.h>

namespace ropsim::apitrace {
namespace {

using Bytes = std::span<const uint8_t>;

constexpr size_t kBlockBytes = size_t{64} << 10;

/// Reads a file in blocks and counts the bytes that have been taken.
class BlockInput {
 public:
  explicit BlockInput(std::istream& file) : file_(file), block_(kBlockBytes) {}

  /// Empty only at the end of the file.
  Bytes peek() {
    if (start_ == end_) {
      file_.read(reinterpret_cast<char*>(block_.data()), kBlockBytes);
      if (file_.bad()) throw InputError("the file cannot be read");
      start_ = 0;
      end_ = static_cast<size_t>(file_.gcount());
    }
    return Bytes(block_).subspan(start_, end_ - start_);
  }

  void skip(size_t count) {
    start_ += count;
    position_ += count;
  }

  /// Returns whether the file had that many bytes.
  bool read(size_t count, std::string& into) {
    into.clear();
    while (into.size() < count && !peek().empty()) {
      const size_t part = std::min(count - into.size(), peek().size());
      into.append(reinterpret_cast<const char*>(peek().data()), part);
      skip(part);
    }
    return into.size() == count;
  }

  uint64_t position() const { return position_; }

 private:
  std::istream& file_;
  std::vector<uint8_t> block_;
  size_t start_ = 0;
  size_t end_ = 0;
  uint64_t position_ = 0;
};

class SnappyContainer final : public Container {
 public:
  explicit SnappyContainer(BlockInput input) : input_(std::move(input)) { input_.skip(2); }

  Bytes next() override {
    size_t size = 0;
    while (size == 0 && !input_.peek().empty()) size = unpack_chunk();
    return {reinterpret_cast<const uint8_t*>(unpacked_.data()), size};
  }
  bool truncated() const override { return truncated_; }
  uint64_t position() const override { return input_.position(); }

 private:
  size_t unpack_chunk() {
    truncated_ = !input_.read(4, packed_);
    if (truncated_) return 0;
    size_t length = 0;
    for (int i = 3; i >= 0; --i) length = length << 8 | static_cast<uint8_t>(packed_[i]);
    if (length == 0) return 0;
    truncated_ = !input_.read(checked(length), packed_);

    size_t size = 0;
    const bool has_size = snappy::GetUncompressedLength(packed_.data(), packed_.size(), &size);
    unpacked_.resize(has_size ? checked(size) : 0);
    if (truncated_) return has_size ? unpack_what_is_left() : 0;
    if (!has_size || !snappy::RawUncompress(packed_.data(), packed_.size(), unpacked_.data()))
      refuse_chunk();
    return size;
  }

  size_t unpack_what_is_left() {
    snappy::ByteArraySource source(packed_.data(), packed_.size());
    snappy::UncheckedByteArraySink sink(unpacked_.data());
    const size_t size = snappy::UncompressAsMuchAsPossible(&source, &sink);
    // Snappy counts more than it wrote if the data runs past its declared size.
    if (std::cmp_not_equal(size, sink.CurrentDestination() - unpacked_.data())) refuse_chunk();
    return size;
  }

  [[noreturn]] static void refuse_chunk() { throw InputError("a Snappy chunk is corrupt"); }

  static size_t checked(size_t size) {
    if (size <= kMaxChunkBytes) return size;
    throw InputError(fmt::format("a Snappy chunk of {} bytes exceeds the limit of {} MiB", size,
                                 kMaxChunkBytes >> 20));
  }

  BlockInput input_;
  std::string packed_;
  std::string unpacked_;
  bool truncated_ = false;
};

/// A container whose decoder takes and gives any number of bytes at a time.
class StreamContainer : public Container {
 public:
  explicit StreamContainer(BlockInput input) : input_(std::move(input)), unpacked_(kBlockBytes) {}
  StreamContainer(const StreamContainer&) = delete;
  StreamContainer& operator=(const StreamContainer&) = delete;

  Bytes next() final {
    while (true) {
      const Bytes packed = input_.peek();
      if (packed.empty() && at_frame_end_) return {};
      const Step step = decode(packed, unpacked_);
      input_.skip(step.taken);
      at_frame_end_ = step.at_frame_end;
      if (step.given != 0 || packed.empty()) return Bytes(unpacked_).first(step.given);
      if (step.taken == 0) throw InputError("other data follows the compressed stream");
    }
  }
  bool truncated() const final { return !at_frame_end_; }
  uint64_t position() const final { return input_.position(); }

 protected:
  struct Step {
    size_t taken;
    size_t given;
    bool at_frame_end;
  };

  virtual Step decode(Bytes packed, std::span<uint8_t> unpacked) = 0;

 private:
  BlockInput input_;
  std::vector<uint8_t> unpacked_;
  bool at_frame_end_ = false;
};

class GzipContainer final : public StreamContainer {
 public:
  explicit GzipContainer(BlockInput input) : StreamContainer(std::move(input)) {
    constexpr int kGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  ~GzipContainer() override { inflateEnd(&stream_); }

 private:
  Step decode(Bytes packed, std::span<uint8_t> unpacked) override {
    stream_.next_in = packed.data();
    stream_.avail_in = packed.size();
    stream_.next_out = unpacked.data();
    stream_.avail_out = unpacked.size();
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      throw InputError(fmt::format("the gzip data is corrupt ({})",
                                   stream_.msg != nullptr ? stream_.msg : zError(status)));
    }
    const Step step{packed.size() - stream_.avail_in, unpacked.size() - stream_.avail_out,
                    status == Z_STREAM_END};
    if (step.at_frame_end) inflateReset(&stream_);
    return step;
  }

  z_stream stream_{};
};

class ZstdContainer final : public StreamContainer {
 public:
  explicit ZstdContainer(BlockInput input) : StreamContainer(std::move(input)) {
    if (!context_) throw std::bad_alloc();
  }

 private:
  Step decode(Bytes packed, std::span<uint8_t> unpacked) override {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{unpacked.data(), unpacked.size(), 0};
    const size_t status = ZSTD_decompressStream(context_.get(), &out, &in);
    if (ZSTD_isError(status) != 0) {
      throw InputError(
          fmt::format("the Zstandard data is corrupt ({})", ZSTD_getErrorName(status)));
    }
    return {in.pos, out.pos, status == 0};
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class BrotliContainer final : public StreamContainer {
 public:
  explicit BrotliContainer(BlockInput input) : StreamContainer(std::move(input)) {
    if (!state_) throw std::bad_alloc();
  }

 private:
  Step decode(Bytes packed, std::span<uint8_t> unpacked) override {
    const uint8_t* in = packed.data();
    uint8_t* out = unpacked.data();
    size_t in_left = packed.size();
    size_t out_left = unpacked.size();
    const BrotliDecoderResult status =
        BrotliDecoderDecompressStream(state_.get(), &in_left, &in, &out_left, &out, nullptr);
    if (status == BROTLI_DECODER_RESULT_ERROR) {
      throw InputError("the data is neither Snappy, gzip, Zstandard nor valid Brotli");
    }
    return {packed.size() - in_left, unpacked.size() - out_left,
            status == BROTLI_DECODER_RESULT_SUCCESS};
  }

  std::unique_ptr<BrotliDecoderState, decltype(&BrotliDecoderDestroyInstance)> state_{
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance};
};

}  // namespace

std::unique_ptr<Container> open_container(std::istream& file) {
  BlockInput input(file);
  const Bytes first = input.peek();
  const std::string_view start(reinterpret_cast<const char*>(first.data()), first.size());
  if (start.empty()) throw InputError("the file is empty");
  if (start.starts_with("at")) return std::make_unique<SnappyContainer>(std::move(input));
  if (start.starts_with("\x1f\x8b")) return std::make_unique<GzipContainer>(std::move(input));
  if (start.starts_with("\x28\xb5\x2f\xfd")) {
    return std::make_unique<ZstdContainer>(std::move(input));
  }
  return std::make_unique<BrotliContainer>(std::move(input));
}

}  // namespace ropsim::apitrace
