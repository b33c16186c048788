#include <fmt/format.h>
#include <gmock/gmock.h>

#include <deque>

#include "ropsim/base/error.h"
#include "ropsim/config/config_file.h"
#include "ropsim/memory/line_bridge.h"
#include "tests/memory/lines.h"

namespace ropsim {
namespace {

using enum Counter;
using testing::ElementsAre;

/// A bridge in front of a memory that takes 10 cycles.
class Rig final : private LineBridge::Link {
 public:
  explicit Rig(const std::vector<std::string>& settings)
      : bridge_(load_config("", settings), tags, *this) {}

  /// Of the line at 0, in cycle 0. Only its first `enabled` bytes are written.
  void write(const Bytes& data, size_t enabled = 256) {
    Bytes& enables = buffers_.emplace_back(enabled, 0xFF);
    enables.resize(256);
    start(data, true, enabled < 256 ? enables.data() : nullptr);
  }

  Bytes read() { return start(Bytes(256), false, nullptr); }

  /// What memory has seen since the last call.
  std::vector<std::string> settle() {
    while (bridge_.next_step() != LineBridge::kNever) bridge_.step();
    now_ += 1000;
    return std::exchange(log_, {});
  }

  LineTags tags;
  Bytes memory = Bytes(256);
  Counters counters;
  Cycle last_done = 0;

 private:
  const Bytes& start(const Bytes& data, bool is_write, uint8_t* enables) {
    Bytes& buffer = buffers_.emplace_back(data);
    lines_.push_back({0, buffer, enables, is_write, true, &counters, {}, {}});
    bridge_.start(lines_.back(), now_);
    return buffer;
  }

  void send(const LineBridge::Access& access) override {
    log_.push_back(fmt::format("{}: {}{} {}", access.cycle - now_,
                               access.enables != nullptr ? "masked " : "",
                               access.is_write ? "write" : "read", access.data.size()));
    for (uint32_t i = 0; i < access.data.size(); ++i) {
      if (access.enables == nullptr || access.enables[i] != 0)
        copy(access.address + i, access.data.subspan(i, 1), access.is_write);
    }
    bridge_.answered(*access.line, access.cycle + 10);
  }

  bool copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) override {
    uint8_t* stored = &memory.at(address);
    std::copy_n(is_write ? bytes.data() : stored, bytes.size(), is_write ? stored : bytes.data());
    return true;
  }

  void finished(LineTransfer& /*line*/, Cycle done) override { last_done = done - now_; }

  LineBridge bridge_;
  Cycle now_ = 0;  // The cycles that a test sees count from here.
  std::deque<Bytes> buffers_;
  std::deque<LineTransfer> lines_;
  std::vector<std::string> log_;
};

const Bytes kFlat(256, 0x77);

Bytes noise() {
  Random random(2);
  return depth_line(256, {}, [&](uint32_t, uint32_t, uint32_t) { return random.bits(); });
}

TEST(Bridge, MovesAsMuchAsTheCodeHas) {
  Rig rig({"compression.depth=plane"});
  rig.write(kFlat);
  EXPECT_EQ(rig.read(), kFlat);
  EXPECT_THAT(rig.settle(), ElementsAre("0: write 32", "0: read 32"));
  EXPECT_EQ(rig.last_done, 10 + 8);
  rig.write(noise());
  EXPECT_EQ(rig.read(), noise());
  EXPECT_THAT(rig.settle(), ElementsAre("0: write 256", "0: read 256"));
  EXPECT_EQ(rig.counters[kDepthLinesCompressed], 2);
  EXPECT_EQ(rig.counters[kDepthBytesSaved], 2 * (256 - 32));
  EXPECT_EQ(rig.counters[kMemoryReadBytes], 32 + 256);
}

TEST(Bridge, KeepsToTheRatioAndForgetsWhatTheHostOverwrote) {
  Rig rig({"compression.depth=plane", "compression.depth_max_ratio=2"});
  rig.write(kFlat);
  rig.tags.written_by_host(0, 256);
  rig.read();
  EXPECT_THAT(rig.settle(), ElementsAre("0: write 128", "0: read 256"));
}

TEST(Bridge, APartOfALineCostsAReadOnlyIfTheRestIsCompressedAndUnknown) {
  Rig rig({"compression.depth=plane"});
  rig.write(kFlat, 16);
  EXPECT_THAT(rig.settle(), ElementsAre("0: masked write 256"));
  rig.read();
  rig.write(kFlat, 16);
  EXPECT_THAT(rig.settle(), ElementsAre("0: read 256", "0: write 32"));
  rig.write(kFlat, 255);
  EXPECT_THAT(rig.settle(), ElementsAre("0: read 32", "19: write 32"));
  EXPECT_EQ(rig.counters[kMemoryMergeBytes], 32);
}

TEST(Bridge, MergesOfOneLineFollowEachOther) {
  Rig rig({"bus.byte_enables=false", "bus.max_transfer_bytes=128"});
  rig.write(Bytes(256, 1), 2);
  rig.write(Bytes(256, 2), 1);
  EXPECT_THAT(rig.settle(),
              ElementsAre("0: read 128", "0: read 128", "11: write 128", "11: write 128",
                          "22: read 128", "22: read 128", "33: write 128", "33: write 128"));
  EXPECT_THAT(std::vector(rig.memory.begin(), rig.memory.begin() + 3), ElementsAre(2, 1, 0));
}

TEST(Bridge, StopsAtACodecThatLosesData) {
  struct Lossy : LineCodec {
    void encode(std::span<const uint8_t> line, LineShape /*shape*/,
                BitWriter& code) const override {
      code.write(line[0], 8);
    }
    void decode(BitReader& code, LineShape /*shape*/, std::span<uint8_t> line) const override {
      std::ranges::fill(line, code.read(8));
    }
  };
  depth_codecs().add<Lossy>("test-lossy");
  Rig rig({"compression.depth=test-lossy"});
  rig.write(kFlat);
  EXPECT_THAT([&] { rig.write(noise()); }, testing::ThrowsMessage<SimulationError>(
                                               testing::HasSubstr("'test-lossy' is not lossless")));
}

}  // namespace
}  // namespace ropsim
