#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <numeric>
#include <set>
#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/blocks/interpolator_timing.h"
#include "ropsim/core/stream_state.h"
#include "ropsim/core/tiling.h"
#include "ropsim/driver/address_space.h"
#include "ropsim/memory/simple_memory.h"

namespace ropsim {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(RegisterMap, KeepsTheReleasedCountersInTheirRegisters) {
  for (uint32_t i = 0; i < kPipeCounterCount; ++i) {
    EXPECT_EQ(find_counter(kFirstCounterRegister + i), &all_counters()[i]);
  }
  EXPECT_EQ(find_counter(0x55C / 4)->name, "cycles_drain");
  EXPECT_EQ(find_counter(0x564 / 4)->name, "samples_passed");
  EXPECT_EQ(find_counter(0), nullptr);
}

TEST(RegisterMap, ShowsTheDefaultCapsAsResetValues) {
  for (const RegisterInfo& entry : register_map()) {
    if (entry.access != Access::kReadOnly) continue;
    EXPECT_EQ(caps_register({}, entry.reg), entry.reset) << entry.name;
  }
}

TEST(FormatCodes, AreThoseInTheManual) {
  std::ostringstream manual;
  manual << std::ifstream(ROPSIM_SOURCE_DIR "/docs/reference/registers.md").rdbuf();
  for (size_t code = 0; code < all_formats().size(); ++code) {
    EXPECT_THAT(manual.str(),
                HasSubstr(fmt::format("| {} | {} |", code, all_formats()[code].name)));
  }
}

TEST(Tiling, KeepsEveryPixelOfAnOddSize) {
  for (const Format format :
       {Format::kA8, Format::kR5G6B5, Format::kA8R8G8B8, Format::kA32B32G32R32F}) {
    Image image({format, 37, 19});
    std::iota(image.bytes.begin(), image.bytes.end(), 1);
    std::vector<uint8_t> tiled(tiled_bytes(image.desc));
    tile(image, tiled);
    Image back(image.desc);
    untile(tiled, back);
    EXPECT_EQ(back, image);
  }
}

TEST(Tiling, PutsQuadsInZOrder) {
  constexpr SurfaceLayout kLayout{0x1000, 3, 4};
  EXPECT_EQ(kLayout.quad_address(2, 0), 0x1010);
  EXPECT_EQ(kLayout.quad_address(0, 2), 0x1020);
  EXPECT_EQ(kLayout.quad_address(6, 6), 0x10F0);
  EXPECT_EQ(kLayout.quad_address(16, 16), 0x1000 + 4 * 1024);
}

TEST(PipeMap, GivesEveryPipeAShareOfAnyRowOrColumn) {
  for (uint32_t pipes = 1; pipes <= 32; ++pipes) {
    const PipeMap map(pipes, 8);
    std::set<uint32_t> in_row;
    std::set<uint32_t> in_column;
    for (uint32_t tile = 0; tile < pipes; ++tile) {
      in_row.insert(map.owner(8 * tile, 40));
      in_column.insert(map.owner(40, 8 * tile));
    }
    EXPECT_EQ(in_row.size(), pipes);
    EXPECT_EQ(in_column.size(), pipes);
  }
}

TEST(AddressSpace, ReusesAGapThatIsLargeEnough) {
  AddressSpace space;
  const uint32_t first = space.allocate(5000);
  EXPECT_EQ(space.allocate(1), 8192);
  space.release(first);
  EXPECT_EQ(space.allocate(9000), 12288);
  EXPECT_EQ(space.allocate(8192), 0);
  EXPECT_THROW(space.allocate(uint64_t{4} << 30), InputError);
}

TEST(StreamState, RefusesWhatWouldReachOutsideASurface) {
  StreamState state;
  state.apply(CreateSurface{1, {Format::kA8R8G8B8, 3, 2}});
  state.apply(BindTargets{1, kNoSurface});
  const auto quads = std::make_shared<QuadBatch>();
  quads->push({2, 0, 0b0010}, {}, {});
  EXPECT_THAT([&] { state.apply(DrawQuads{quads}); },
              ThrowsMessage<InputError>(HasSubstr("outside a draw")));
  state.apply(BeginDraw{0});
  EXPECT_THAT([&] { state.apply(DrawQuads{quads}); },
              ThrowsMessage<InputError>(HasSubstr("(2, 0) lies outside")));
  EXPECT_THROW(state.apply(BindTargets{kNoSurface, 1}), InputError);
  EXPECT_THROW(state.apply(CreateSurface{2, {Format::kA8, kMaxSurfaceSide + 1, 1}}), InputError);
  const auto too_wide = std::make_shared<Image>(SurfaceDesc{Format::kA8R8G8B8, 40, 2});
  EXPECT_THROW(state.apply(UploadSurface{1, too_wide}), InputError);
  EXPECT_THROW(state.apply(UploadSurface{kNoSurface, std::make_shared<Image>()}), InputError);
  EXPECT_THROW(state.apply(WriteRegister{Reg::kColorBase, 7}), InputError);
}

TEST(InterpolatorTiming, KeepsToItsRateAndItsSetUpTime) {
  InterpolatorTiming timing({.quads_per_cycle = 2, .setup_cycles = 5});
  timing.set_up(1);
  EXPECT_EQ(timing.send_quad(0), 0);
  EXPECT_EQ(timing.send_quad(0), 0);
  EXPECT_EQ(timing.send_quad(0), 1);
  timing.set_up(2);
  EXPECT_EQ(timing.send_quad(0), 10);
  EXPECT_EQ(timing.send_register_write(), 11);
  EXPECT_EQ(timing.send_quad(30), 30);
}

TEST(SimpleMemory, ChargesLatencyRowsTurnaroundAndBandwidth) {
  SimpleMemory dram({.latency_cycles = 100,
                     .bytes_per_cycle = 32,
                     .channels = 2,
                     .row_miss_cycles = 10,
                     .turnaround_cycles = 3});
  EXPECT_EQ(dram.access(0, 0, 256, false), 10 + 16 + 100);
  EXPECT_EQ(dram.access(0, 256, 256, false), 10 + 16 + 100) << "the other channel";
  EXPECT_EQ(dram.access(0, 512, 256, false), 10 + 32 + 100) << "the open row, behind the first";
  EXPECT_EQ(dram.access(0, 4096, 256, false), 10 + 48 + 100) << "another bank opens meanwhile";
  EXPECT_EQ(dram.access(0, 0, 256, true), 10 + 64 + 3 + 100);
}

}  // namespace
}  // namespace ropsim
