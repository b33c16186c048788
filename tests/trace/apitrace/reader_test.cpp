#include <brotli/encode.h>
#include <gmock/gmock.h>
#include <zlib.h>
#include <zstd.h>

#include <fstream>
#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/trace/apitrace_reader.h"
#include "tests/trace/apitrace/capture_builder.h"

namespace ropsim::test {
namespace {

using apitrace::Call;
using testing::AllOf;
using testing::HasSubstr;
using namespace std::string_literals;

/// All that a file holds.
struct Contents {
  explicit Contents(const std::string& bytes) : file(bytes), reader(file, "x.trace", diagnostics) {
    while (auto call = reader.next()) calls.push_back(std::move(*call));
  }

  std::istringstream file;
  Diagnostics diagnostics;
  apitrace::Reader reader;
  std::vector<Call> calls;
};

std::string error_of(const std::string& bytes) {
  try {
    const Contents contents(bytes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string error_of_value(const std::string& value) {
  CaptureBuilder capture;
  capture.call("first", {});
  capture.call("second", {Arg::raw(value)});
  return error_of(capture.file());
}

std::string gzip_file(std::string stream) {
  z_stream state{};
  deflateInit2(&state, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string file(deflateBound(&state, stream.size()), '\0');
  state.next_in = reinterpret_cast<Bytef*>(stream.data());
  state.avail_in = stream.size();
  state.next_out = reinterpret_cast<Bytef*>(file.data());
  state.avail_out = file.size();
  deflate(&state, Z_FINISH);
  file.resize(state.total_out);
  deflateEnd(&state);
  return file;
}

/// Many frames and a skippable one, as apitrace writes it.
std::string zstd_file(const std::string& stream) {
  constexpr size_t kFrameBytes = 1000;
  std::string file;
  for (size_t start = 0; start < stream.size(); start += kFrameBytes) {
    const std::string part = stream.substr(start, kFrameBytes);
    std::string frame(ZSTD_compressBound(part.size()), '\0');
    file.append(frame.data(),
                ZSTD_compress(frame.data(), frame.size(), part.data(), part.size(), 1));
  }
  return file + "\x5E\x2A\x4D\x18\x02\0\0\0--"s;
}

std::string brotli_file(const std::string& stream) {
  size_t size = BrotliEncoderMaxCompressedSize(stream.size());
  std::string file(size, '\0');
  BrotliEncoderCompress(2, BROTLI_DEFAULT_WINDOW, BROTLI_MODE_GENERIC, stream.size(),
                        reinterpret_cast<const uint8_t*>(stream.data()), &size,
                        reinterpret_cast<uint8_t*>(file.data()));
  return file.substr(0, size);
}

std::vector<std::string> in_every_container(const std::string& stream) {
  return {snappy_file(stream), snappy_file(stream, 777), gzip_file(stream), zstd_file(stream),
          brotli_file(stream)};
}

std::string counting_stream(uint32_t calls) {
  CaptureBuilder capture;
  for (uint32_t i = 0; i < calls; ++i) capture.call("count", {i, blob(std::vector(5, i * i))});
  return capture.stream();
}

void expect_counting(const std::vector<Call>& calls) {
  for (size_t i = 0; i < calls.size(); ++i) {
    ASSERT_EQ(calls[i].number, i);
    ASSERT_EQ(calls[i][0].u64(), i);
    ASSERT_EQ(calls[i][1].bytes().size(), 20);
  }
}

TEST(Containers, AllGiveTheSameCalls) {
  for (const std::string& file : in_every_container(counting_stream(5000))) {
    const Contents contents(file);
    EXPECT_EQ(contents.calls.size(), 5000);
    expect_counting(contents.calls);
    EXPECT_TRUE(contents.diagnostics.all().empty());
    EXPECT_EQ(contents.reader.position(), file.size());
  }
}

TEST(Containers, ACutFileGivesItsWholeCallsAndSaysSo) {
  for (const std::string& file : in_every_container(counting_stream(300))) {
    for (size_t size = file.size() * 2 / 3; size < file.size() * 2 / 3 + 60; ++size) {
      const Contents contents(file.substr(0, size));
      EXPECT_GT(contents.calls.size(), 100);
      expect_counting(contents.calls);
      ASSERT_TRUE(contents.diagnostics.is_incomplete()) << size;
      EXPECT_THAT(contents.diagnostics.all()[0].message, HasSubstr("truncated"));
    }
  }
}

TEST(Containers, CorruptionNamesTheFileAndThePlace) {
  const std::string stream = counting_stream(300);
  std::string gzip = gzip_file(stream);
  gzip[gzip.size() - 6] ^= 1;
  EXPECT_THAT(error_of(gzip), AllOf(HasSubstr("x.trace"), HasSubstr("gzip"), HasSubstr("byte")));
  EXPECT_THAT(error_of(snappy_file(stream) + "\3\0\0\0\x40\xFF\xFF"s),
              AllOf(HasSubstr("call 299"), HasSubstr("Snappy chunk is corrupt")));
  EXPECT_THAT(error_of(zstd_file(stream) + "rubbish"), HasSubstr("Zstandard"));
  EXPECT_THAT(error_of(brotli_file(stream) + "rubbish"), HasSubstr("other data follows"));
}

TEST(Containers, ACutChunkMayNotHoldMoreThanItDeclares) {
  const std::string packed_length = "\x64\0\0\0"s;
  const std::string declares_four_bytes = "\4";
  const std::string literals_of_two_and_six = "\4\0\0\x14\0\0\0\0\0\0"s;
  EXPECT_THAT(error_of(snappy_file(counting_stream(3)) + packed_length + declares_four_bytes +
                       literals_of_two_and_six),
              HasSubstr("Snappy chunk is corrupt"));
}

TEST(Containers, OtherFilesAreRefused) {
  for (const std::string& file : {""s, "at"s, "clear 0xFF000000\n"s, "\x89PNG\r\n\x1a\n"s}) {
    EXPECT_THAT(error_of(file), HasSubstr("x.trace: byte 0: not a readable apitrace capture"));
  }
  EXPECT_THAT(error_of(CaptureBuilder(7).file()), HasSubstr("version is 7"));
}

TEST(Reader, ReadsEveryVersion) {
  for (uint64_t version = 0; version <= 6; ++version) {
    const std::string name = text("MINUS_FIVE") + Arg(-5).bytes;
    const std::string value = version < 3 ? "" : Arg(-5).bytes;
    std::string first = "\x09\x07";
    if (version >= 3) first += number(2) + text("ONE") + Arg(1).bytes;
    first += name;
    CaptureBuilder capture(version);
    capture.leave(capture.enter("f", {Arg::raw(first + value), Arg::raw("\x09\x07" + value)}, 3));
    const Contents contents(capture.file());
    ASSERT_EQ(contents.calls.size(), 1);
    EXPECT_EQ(contents.reader.version(), version);
    EXPECT_EQ(contents.calls[0].thread, 3);
    EXPECT_EQ(contents.calls[0][0].i32(), -5);
    EXPECT_EQ(contents.calls[0][1].i32(), -5);
  }
}

TEST(Reader, ReadsEveryKindOfValue) {
  CaptureBuilder capture;
  capture.call("f", {{},
                     Arg::raw("\x02"),
                     1.5,
                     Arg::raw("\x06\0\0\0\0\0\0\x04\x40"s),
                     Arg::raw('\x07' + text("abc")),
                     Arg::raw("\x0A\x01\x01" + text("BIT") + number(4) + number(260)),
                     Arg::raw("\x0C\x01" + text("S") + number(2) + text("x") + text("y") + "\1\2"),
                     Arg::raw("\x0C\x01\x02\x01"),
                     Arg::raw('\x0D' + number(0x7FFF12345678)),
                     Arg::raw("\x0E\x07" + text("shown") + Arg(9).bytes),
                     Arg::raw("\x0F\x02" + number(0x3B1) + number('b'))});
  const Contents contents(capture.file());
  const Call& call = contents.calls.at(0);
  EXPECT_TRUE(call[0].is_null());
  EXPECT_EQ(call[1].u32(), 1);
  EXPECT_EQ(call[2].real(), 1.5);
  EXPECT_EQ(call[3].real(), 2.5);
  EXPECT_EQ(call[4].data, "abc");
  EXPECT_EQ(call[5].u32(), 260);
  EXPECT_EQ(call[6][1].u32(), 1);
  EXPECT_EQ(call[7][1].u32(), 0);
  EXPECT_EQ(call[8].u64(), 0x7FFF12345678);
  EXPECT_EQ(call[9].u32(), 9);
  EXPECT_EQ(call[10][0].u32(), 0x3B1);
  EXPECT_TRUE(call[11].is_null());
  EXPECT_THROW(call[4].u32(), InputError);
}

TEST(Reader, SkipsBacktracesAndFlags) {
  const std::string frame =
      '\x01' + text("d3d9.dll") + '\x03' + text("a.c") + "\x04\x07\x05\x09\0"s;
  CaptureBuilder capture;
  capture.leave(capture.enter("f", {1}, 0, "\x04\x02\x08" + frame + "\x08\x05\x01"));
  capture.leave(capture.enter("f", {2}, 0, "\x04\x01\x08"));
  const Contents contents(capture.file());
  ASSERT_EQ(contents.calls.size(), 2);
  EXPECT_EQ(contents.calls[1][0].u32(), 2);
}

TEST(Reader, InterleavedCallsComeAsTheyReturnAndUnfinishedOnesLast) {
  CaptureBuilder capture;
  capture.enter("hangs", {}, 1);
  const uint64_t slow = capture.enter("slow", {{}}, 2);
  capture.call("quick", {}, 7);
  capture.leave(slow, 8, "\x01\0"s + Arg(42).bytes);
  const Contents contents(capture.file());
  ASSERT_EQ(contents.calls.size(), 3);
  EXPECT_EQ(contents.calls[0].function->name, "quick");
  EXPECT_EQ(contents.calls[0].number, 2);
  EXPECT_EQ(contents.calls[1][0].u32(), 42);
  EXPECT_EQ(contents.calls[1].result.u32(), 8);
  EXPECT_TRUE(contents.calls[1].returned);
  EXPECT_EQ(contents.calls[2].function->name, "hangs");
  EXPECT_FALSE(contents.calls[2].returned);
}

TEST(Reader, BadEventsNameTheCall) {
  EXPECT_THAT(error_of_value("\x63"),
              AllOf(HasSubstr("x.trace"), HasSubstr("call 1"), HasSubstr("unknown tag 99")));
  EXPECT_THAT(error_of_value('\x04' + std::string(11, '\xFF')), HasSubstr("64 bits"));
  EXPECT_THAT(error_of_value("\0\x01\x05\0"s), HasSubstr("second has no argument 5"));
  EXPECT_THAT(error_of(snappy_file(counting_stream(2) + "\x01\x01")), HasSubstr("not in progress"));
  EXPECT_THAT(error_of(snappy_file(counting_stream(2) + "\x07")), HasSubstr("unknown type 7"));
}

TEST(Reader, LimitsAreRefusedFromTheSizeAlone) {
  EXPECT_THAT(error_of_value('\x08' + number(apitrace::kMaxBlobBytes + 1)), HasSubstr("blob"));
  EXPECT_THAT(error_of_value('\x0B' + number(uint64_t{1} << 60)), HasSubstr("array"));
  EXPECT_THAT(error_of("at\xFF\xFF\xFF\x7F"), HasSubstr("limit of 16 MiB"));
  std::string deep;
  std::string wide;
  for (int i = 0; i < 10000; ++i) deep += "\x0B\x01";
  for (int i = 0; i < 10; ++i) wide += '\x0B' + number(apitrace::kMaxItems);
  EXPECT_THAT(error_of_value(deep), HasSubstr("nesting"));
  EXPECT_THAT(error_of_value(wide), HasSubstr("size of the calls in progress"));
  CaptureBuilder capture;
  for (size_t i = 0; i <= apitrace::kMaxCallsInProgress; ++i) capture.enter("f", {});
  EXPECT_THAT(error_of(capture.file()), HasSubstr("calls in progress exceed"));
}

TEST(Reader, ReadsACaptureByApitrace) {
  std::ostringstream bytes;
  bytes << std::ifstream(ROPSIM_SOURCE_DIR "/traces/own-separate-alpha.trace").rdbuf();
  const Contents contents(bytes.str());
  EXPECT_EQ(contents.calls.at(0).function->name, "Direct3DCreate9");
  EXPECT_EQ(
      std::count_if(contents.calls.begin(), contents.calls.end(),
                    [](const Call& call) { return call.function->name.ends_with("Present"); }),
      3);
  EXPECT_TRUE(contents.diagnostics.all().empty());
}

}  // namespace
}  // namespace ropsim::test
