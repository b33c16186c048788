// The Verilog depth codec against the model's, bit for bit.
#include <gtest/gtest.h>

#include <bit>

#include "Vdepth_codec.h"
#include "tests/memory/lines.h"

namespace ropsim {
namespace {

/// What a channel carries in one cycle: a run of pixels or a beat of code.
struct Item {
  std::array<uint8_t, 16> bytes{};
  bool last = false;

  bool operator==(const Item&) const = default;
};

using Items = std::vector<Item>;

void append(Items& items, std::span<const std::byte> bytes, size_t item_bytes) {
  for (size_t at = 0; at < bytes.size(); at += item_bytes)
    std::memcpy(items.emplace_back().bytes.data(), &bytes[at], item_bytes);
  items.back().last = true;
}

/// Lines of one shape, and their codes by the model.
struct Lines {
  LineShape shape;
  uint32_t runs_in_a_line = 0;
  Items runs = {};
  Items beats = {};

  void add(const Bytes& line) {
    BitWriter code;
    depth_codecs().make("plane")->encode(line, shape, code);
    append(runs, std::as_bytes(std::span(line)), shape.run_bytes());
    append(beats, std::as_bytes(code.words()), sizeof(uint64_t));
  }
};

/// One end of a valid/ready channel, which holds back now and then.
struct Port {
  const Items& items;
  uint32_t stall_percent = 0;
  size_t next = 0;
  bool is_offering = false;

  bool is_done() const { return next == items.size(); }

  /// Junk while there is no offer.
  Item offer(Random& random) {
    is_offering = is_offering || (!is_done() && !random.percent(stall_percent));
    if (is_offering) return items[next];
    return {std::bit_cast<std::array<uint8_t, 16>>(std::array{random.next(), random.next()}),
            random.percent(50)};
  }

  void hand_over(bool is_ready) {
    if (!is_offering || !is_ready) return;
    is_offering = false;
    ++next;
  }

  bool takes_rightly(bool is_taken, const void* data, size_t bytes, bool last) {
    if (!is_taken) return true;
    Item item{.last = last};
    std::memcpy(item.bytes.data(), data, bytes);
    return !is_done() && item == items[next++];
  }
};

class DepthCodecRtl : public testing::Test {
 protected:
  DepthCodecRtl() {
    constexpr int kRandomBits = 2;
    context.threads(1);
    context.randReset(kRandomBits);
    context.randSeed(1);
  }

  /// From any power-up values.
  void power_up() {
    codec.reset();
    codec = std::make_unique<Vdepth_codec>(&context);
    codec->rst_ni = 0;
    clock();
    codec->rst_ni = 1;
  }

  void clock() {
    for (const uint8_t level : {0, 1, 0}) {
      codec->clk_i = level;
      codec->eval();
    }
  }

  /// Encodes and decodes the lines back to back. Leaves the cycles that it took in `cycles`.
  void expect_equal_to_the_model(const Lines& lines, std::array<uint32_t, 2> stall_percents) {
    Vdepth_codec& pins = *codec;
    pins.has_stencil_i = lines.shape.pixel_bytes == 4 ? 1 : 0;
    pins.samples_log2_i = std::countr_zero(lines.shape.samples);
    pins.runs_log2_i = std::countr_zero(lines.runs_in_a_line);
    Port runs_in{lines.runs, stall_percents[0]};
    Port beats_in{lines.beats, stall_percents[0]};
    Port runs_out{lines.runs};
    Port beats_out{lines.beats};
    for (cycles = 0; !runs_out.is_done() || !beats_out.is_done(); ++cycles) {
      ASSERT_LT(cycles, 50 * (lines.runs.size() + lines.beats.size()) + 500) << "a hang";
      const Item run = runs_in.offer(random);
      std::memcpy(pins.encode_run_i.data(), run.bytes.data(), run.bytes.size());
      pins.encode_run_valid_i = runs_in.is_offering ? 1 : 0;
      pins.encode_run_last_i = run.last ? 1 : 0;
      const Item beat = beats_in.offer(random);
      std::memcpy(&pins.decode_beat_i, beat.bytes.data(), sizeof(uint64_t));
      pins.decode_beat_valid_i = beats_in.is_offering ? 1 : 0;
      pins.decode_beat_last_i = beat.last ? 1 : 0;
      pins.encode_beat_ready_i = random.percent(stall_percents[1]) ? 0 : 1;
      pins.decode_run_ready_i = random.percent(stall_percents[1]) ? 0 : 1;
      pins.eval();
      runs_in.hand_over(pins.encode_run_ready_o != 0);
      beats_in.hand_over(pins.decode_beat_ready_o != 0);
      ASSERT_TRUE(
          beats_out.takes_rightly((pins.encode_beat_valid_o & pins.encode_beat_ready_i) != 0,
                                  &pins.encode_beat_o, 8, pins.encode_beat_last_o != 0))
          << "the encoder's beat " << beats_out.next;
      ASSERT_TRUE(runs_out.takes_rightly((pins.decode_run_valid_o & pins.decode_run_ready_i) != 0,
                                         pins.decode_run_o.data(), 16, pins.decode_run_last_o != 0))
          << "the decoder's run " << runs_out.next;
      clock();
    }
  }

  Random random{1};
  VerilatedContext context;
  std::unique_ptr<Vdepth_codec> codec;
  size_t cycles = 0;
};

TEST_F(DepthCodecRtl, WritesAndReadsTheCodeOfTheModel) {
  for (int round = 0; round < 600 && !HasFailure(); ++round) {
    if (round % 10 == 0) power_up();
    const uint32_t runs = 1U << random.below(8);
    Lines lines{{random.pick({2U, 4U, 4U}), std::min(runs, random.pick({1U, 2U, 4U, 8U}))}, runs};
    for (int line = 0; line < 5; ++line)
      lines.add(random_depth_line(random, runs * lines.shape.run_bytes(), lines.shape));
    SCOPED_TRACE(round);
    expect_equal_to_the_model(lines, {random.pick({0U, 30U, 80U}), random.pick({0U, 30U, 80U})});
  }
}

TEST_F(DepthCodecRtl, TakesARunAClockOnAPlane) {
  constexpr uint32_t kLines = 20;
  constexpr uint32_t kRuns = 16;
  power_up();
  Lines lines{{4, 1}, kRuns};
  for (uint32_t line = 0; line < kLines; ++line) {
    lines.add(depth_line(kRuns * 16, lines.shape, [&](uint32_t x, uint32_t y, uint32_t) {
      return (0x400000 + 999 * line + 300 * x + 70 * y) << 8;
    }));
  }
  expect_equal_to_the_model(lines, {0, 0});
  // The decoder's buffer starts each line empty, and its first code is longer than a beat.
  EXPECT_LE(cycles, kLines * (kRuns + 2) + 3);
}

}  // namespace
}  // namespace ropsim
