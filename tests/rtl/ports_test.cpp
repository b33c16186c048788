// The pipe's ports, driven pin by pin.
#include <gmock/gmock.h>

#include "ropsim/base/error.h"
#include "ropsim/core/format.h"
#include "ropsim/core/registers.h"
#include "tb/rtl/builds.h"
#include "tb/rtl/parameters.h"

namespace ropsim::rtl {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr uint16_t kNoRegister = 0xFFC;

class Ports : public testing::Test {
 protected:
  Ports() {
    pins.straps = straps_for({});
    clock();
    pins.rst_n = 1;
  }

  void clock() { model->clock(0, false); }

  void drive(bool selected, bool enabled) {
    pins.apb.sel = selected ? 1 : 0;
    pins.apb.enable = enabled ? 1 : 0;
  }

  void set_up(uint32_t address, std::optional<uint32_t> value, bool selected = true) {
    drive(selected, false);
    pins.apb.addr = address;
    pins.apb.write = value ? 1 : 0;
    pins.apb.wdata = value.value_or(0);
    clock();
    drive(selected, true);
  }

  void finish() {
    clock();
    drive(false, false);
  }

  uint32_t read(Reg reg) {
    set_up(offset_of(reg), std::nullopt);
    const uint32_t value = pins.apb.rdata;
    finish();
    return value;
  }

  void write(Reg reg, uint32_t value) {
    set_up(offset_of(reg), value);
    finish();
  }

  /// Blends a quad, and so asks for its line, and then flushes, which writes the line back.
  void blend_last_quad_of_a_page() {
    write(Reg::kColorFormat, static_cast<uint32_t>(Format::kA8R8G8B8));
    write(Reg::kAlphaBlendEnable, 1);
    write(Reg::kDestBlend, 2);
    write(Reg::kBegin, 0);
    pins.quad.x = 31;
    pins.quad.y = 7;
    pins.quad.mask = 15;
    wait_for(pins.quad.ready);
    pins.quad.valid = 1;
    clock();
    pins.quad.valid = 0;
    write(Reg::kFlush, 1);
  }

  void wait_for(const uint8_t& pin) {
    for (int cycle = 0; cycle < 2000 && pin == 0; ++cycle) clock();
    ASSERT_NE(pin, 0);
  }

  std::unique_ptr<PipeModel> model = build_for({}).make({});
  Pins pins = model->pins();
};

TEST_F(Ports, IgnoreTransfersToOtherSlaves) {
  write(Reg::kAlphaRef, 7);
  set_up(offset_of(Reg::kAlphaRef), 9, false);
  clock();  // That slave has a wait state.
  finish();
  EXPECT_EQ(read(Reg::kAlphaRef), 7);
}

TEST_F(Ports, RaiseSlaveErrorOnlyInTheRefusedAccess) {
  EXPECT_EQ(pins.apb.slverr, 0) << "after reset";
  set_up(kNoRegister, 1);
  EXPECT_EQ(pins.apb.slverr, 1);
  finish();
  EXPECT_EQ(pins.apb.slverr, 0) << "on an idle bus";
  set_up(kNoRegister, 1, false);
  EXPECT_EQ(pins.apb.slverr, 0) << "in another slave's access";
}

TEST_F(Ports, LetWriteDataChangeInARead) {
  set_up(offset_of(Reg::kStencilMask), std::nullopt);
  pins.apb.wdata = 1;
  EXPECT_EQ(pins.apb.rdata, 0xFF);
  EXPECT_NO_THROW(finish());
}

TEST_F(Ports, ReportAnAccessWithoutASetup) {
  drive(true, true);
  EXPECT_THAT([&] { clock(); }, ThrowsMessage<SimulationError>(HasSubstr("AccessFollowsSetup")));
}

TEST_F(Ports, ReportWriteDataThatChangesInAWrite) {
  set_up(offset_of(Reg::kAlphaRef), 7);
  pins.apb.wdata = 8;
  EXPECT_THAT([&] { clock(); }, ThrowsMessage<SimulationError>(HasSubstr("OfferIsStable")));
}

TEST_F(Ports, SendProtectedBurstsThatEndAtThePageBoundary) {
  blend_last_quad_of_a_page();
  const auto expect_last_line = [&](const Pins::Address& channel) {
    wait_for(channel.valid);
    EXPECT_EQ(channel.addr + ((channel.len + 1U) << channel.size), 4096);
    EXPECT_EQ(channel.prot, 2) << "unprivileged, non-secure data";
  };
  expect_last_line(pins.ar);
  pins.ar.ready = 1;
  clock();
  pins.r.valid = pins.r.id = 1;
  for (int beat = pins.ar.len; beat >= 0; --beat) clock();
  pins.r.valid = 0;
  expect_last_line(pins.aw);
}

}  // namespace
}  // namespace ropsim::rtl
