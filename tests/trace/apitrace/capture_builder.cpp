#include "tests/trace/apitrace/capture_builder.h"

#include <snappy.h>

#include <bit>

namespace ropsim::test {
namespace {

std::string little_endian(uint32_t bits) {
  std::string bytes;
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(bits >> shift);
  return bytes;
}

}  // namespace

std::string number(uint64_t value) {
  std::string bytes;
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  return bytes + static_cast<char>(value);
}

std::string text(const std::string& characters) { return number(characters.size()) + characters; }

std::string snappy_file(const std::string& stream, size_t chunk_bytes) {
  std::string file = "at";
  for (size_t start = 0; start < stream.size(); start += chunk_bytes) {
    std::string chunk;
    snappy::Compress(&stream[start], std::min(chunk_bytes, stream.size() - start), &chunk);
    file += little_endian(chunk.size()) + chunk;
  }
  return file;
}

Arg::Arg(double value)
    : bytes('\x05' + little_endian(std::bit_cast<uint32_t>(static_cast<float>(value)))) {}

Arg Arg::raw(std::string bytes) {
  Arg arg;
  arg.bytes = std::move(bytes);
  return arg;
}

std::string Arg::integer(int64_t value) {
  return value < 0 ? '\x03' + number(-value) : '\x04' + number(value);
}

Arg list(const Args& items) {
  std::string bytes = '\x0B' + number(items.size());
  for (const Arg& item : items) bytes += item.bytes;
  return Arg::raw(bytes);
}

CaptureBuilder::CaptureBuilder(uint64_t version) : version_(version), stream_(number(version)) {
  if (version >= 6) stream_ += number(version) + text("process.name") + text("test") + text("");
}

uint64_t CaptureBuilder::enter(const std::string& name, const Args& arguments, uint64_t thread,
                               const std::string& details) {
  stream_ += '\0';
  if (version_ >= 4) stream_ += number(thread);
  const auto [signature, is_new] =
      signatures_.try_emplace({name, arguments.size()}, signatures_.size());
  stream_ += number(signature->second);
  if (is_new) {
    stream_ += text(name) + number(arguments.size());
    for (size_t i = 0; i < arguments.size(); ++i) stream_ += text("a");
  }
  if (version_ < 4) stream_ += '\x03' + number(thread);
  for (size_t i = 0; i < arguments.size(); ++i) stream_ += '\x01' + number(i) + arguments[i].bytes;
  stream_ += details + '\0';
  return calls_++;
}

void CaptureBuilder::leave(uint64_t call, const Arg& result, const std::string& details) {
  stream_ += '\x01' + number(call) + details + '\x02' + result.bytes + '\0';
}

uint64_t CaptureBuilder::call(const std::string& name, const Args& arguments, const Arg& result) {
  const uint64_t call = enter(name, arguments);
  leave(call, result);
  return call;
}

}  // namespace ropsim::test
