#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tb/check/random/generator.h"
#include "tb/check/random/reproducer.h"
#include "tb/check/random/shrinker.h"
#include "tb/rtl/builds.h"
#include "tests/check/runs.h"

namespace ropsim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// A real engine whose input is tampered with on the way in.
class FaultyUnit final : public Unit, private QuadStream {
 public:
  using Fault = std::function<void(const RegisterFile&, QuadHeader&, Word& color, Word& depth)>;

  FaultyUnit(std::unique_ptr<Unit> unit, Fault fault)
      : unit_(std::move(unit)), fault_(std::move(fault)) {}

  /// Also changes each batch as a whole, or tells the observer something about it.
  std::function<void(QuadBatch&, QuadObserver*)> batch_fault;

  void write_register(Reg reg, uint32_t value) override {
    registers_.write(reg, value);
    unit_->write_register(reg, value);
  }
  void begin(uint32_t value, const WorkLabel& label) override {
    unit_->observe(observer());
    unit_->begin(value, label);
  }
  void draw(QuadStream& quads) override {
    quads_ = &quads;
    unit_->draw(*this);
  }
  std::vector<Counters> flush() override { return unit_->flush(); }
  uint32_t read_register(Reg reg) override { return unit_->read_register(reg); }
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    unit_->read_memory(address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    unit_->write_memory(address, bytes);
  }
  void mark_cleared(uint32_t address, uint32_t bytes) override {
    unit_->mark_cleared(address, bytes);
  }

 private:
  const QuadBatch* next() override {
    const QuadBatch* batch = quads_->next();
    if (batch == nullptr) return nullptr;
    batch_ = *batch;
    for (size_t i = 0; i < batch_.size; ++i)
      fault_(registers_, batch_.headers[i], batch_.colors[i], batch_.depths[i]);
    if (batch_fault) batch_fault(batch_, observer());
    return &batch_;
  }

  std::unique_ptr<Unit> unit_;
  Fault fault_;
  RegisterFile registers_;
  QuadStream* quads_ = nullptr;
  QuadBatch batch_;
};

enum Victim : uint8_t { kKernels, kTlm, kRtl };

std::vector<Contender> contenders_with(Victim victim, const FaultyUnit::Fault& fault,
                                       const Config& config = {}, const UnitOptions& options = {}) {
  std::vector<Contender> contenders = all_contenders(config, options);
  contenders[victim].unit = std::make_unique<FaultyUnit>(std::move(contenders[victim].unit), fault);
  return contenders;
}

std::vector<Contender> contenders_with_batch_fault(
    const std::function<void(QuadBatch&, QuadObserver*)>& fault, const Config& config = {},
    const UnitOptions& options = {}) {
  std::vector<Contender> contenders = contenders_with(
      kTlm, [](const RegisterFile&, QuadHeader&, Word&, Word&) {}, config, options);
  static_cast<FaultyUnit&>(*contenders[kTlm].unit).batch_fault = fault;
  return contenders;
}

void check_with_batch_fault(const std::string& rop,
                            const std::function<void(QuadBatch&, QuadObserver*)>& fault) {
  run_text(std::make_unique<LockstepUnit>(Config{}, contenders_with_batch_fault(fault)), {}, rop);
}

void check_scene(std::vector<Contender> contenders, bool exact_timing = false) {
  run_text(std::make_unique<LockstepUnit>(Config{}, std::move(contenders),
                                          LockstepOptions{"line", exact_timing}),
           {},
           "target A8R8G8B8 64 64 D24S8\nfill color FF000040\nset ZENABLE=TRUE ZFUNC=ALWAYS "
           "ALPHABLENDENABLE=TRUE DESTBLEND=ONE\n"
           "rect 0 0 8 8 00000001\nrect 0 0 64 64 00102030 z 0.5\n");
}

void flip_green_at_37_21(const RegisterFile& /*registers*/, QuadHeader& quad, Word& color,
                         Word& /*depth*/) {
  if (quad.x == 36 && quad.y == 20) color[3] ^= 0x100;
}

TEST(Lockstep, PassesWithoutAFault) { EXPECT_NO_THROW(check_scene(all_contenders({}, {}), true)); }

TEST(Lockstep, ReportsOneWrongBitAtItsPixel) {
  for (const auto& [victim, name] : {std::pair(kTlm, "tlm"), std::pair(kRtl, "rtl")}) {
    EXPECT_THAT(
        [victim = victim] { check_scene(contenders_with(victim, flip_green_at_37_21)); },
        ThrowsMessage<Mismatch>(AllOf(
            HasSubstr("line 6, draw 1, pixel (37, 21)"), HasSubstr("blend ONE/ONE ADD"),
            HasSubstr("source       ARGB 00102030"), HasSubstr("destination  colour FF000040"),
            HasSubstr("golden       colour FF102070"),
            testing::ContainsRegex(std::string(name) +
                                   " +colour FF102170[^\n]*cycle [1-9][0-9]*  <- differs"))));
  }
}

TEST(Lockstep, FindsAWrongBitInAFinishedSurface) {
  EXPECT_THAT([] { check_scene(contenders_with(kKernels, flip_green_at_37_21)); },
              ThrowsMessage<Mismatch>(AllOf(HasSubstr("pixel (37, 21) of the finished A8R8G8B8"),
                                            HasSubstr("kernels      FF102170"))));
}

TEST(Lockstep, FindsAWrongDepthAndALostQuad) {
  const auto wrong_depth = [](const RegisterFile&, QuadHeader& quad, Word&, Word& depth) {
    depth[2] ^= quad.x == 62 && quad.y == 10 ? 1 : 0;
  };
  EXPECT_THAT([&] { check_scene(contenders_with(kRtl, wrong_depth)); },
              ThrowsMessage<Mismatch>(HasSubstr("pixel (62, 11)")));
  const auto lose_last = [](const RegisterFile&, QuadHeader& quad, Word&, Word&) {
    quad.mask &= quad.x == 62 && quad.y == 62 ? 0 : 15;
  };
  EXPECT_THAT([&] { check_scene(contenders_with(kRtl, lose_last)); },
              ThrowsMessage<SimulationError>(HasSubstr("were due")));
}

TEST(Lockstep, NamesTheSampleAndTheTarget) {
  const std::string rop =
      "target A8R8G8B8 2 2 D16 samples 4\nsurface b R16F 2 2 samples 4\nbind color depth none b\n"
      "set ZENABLE=1 ZFUNC=ALWAYS\nrect 1 1 1 1 FFFFFFFF coverage FF00\n";
  EXPECT_THAT(
      [&] {
        check_with_batch_fault(
            rop, [](QuadBatch& batch, QuadObserver*) { batch.colors_of(2)[0][3] ^= 1; });
      },
      ThrowsMessage<Mismatch>(AllOf(HasSubstr("pixel (1, 1), sample 2, target 2"),
                                    HasSubstr("tlm          colour 3C01"))));
  EXPECT_THAT(
      [&] {
        check_with_batch_fault(
            rop, [](QuadBatch& batch, QuadObserver*) { batch.depths_of(3)[0][3] ^= 1; });
      },
      ThrowsMessage<Mismatch>(HasSubstr("pixel (1, 1), sample 3, target 0")));
}

TEST(Lockstep, FindsThatHierarchicalZDroppedAVisibleQuad) {
  const auto reject_second = [](QuadBatch& batch, QuadObserver* observer) {
    batch.headers[1].mask = 0;
    observer->rejected(1);
  };
  EXPECT_THAT(
      [&] { check_with_batch_fault("target A8 6 2\nrect 0 0 6 2 FFFFFFFF\n", reject_second); },
      ThrowsMessage<Mismatch>(AllOf(HasSubstr("pixel (2, 0)"),
                                    HasSubstr("hierarchical Z dropped the quad  <- differs"))));
}

TEST(Lockstep, FindsOtherTimingOnlyIfAsked) {
  const auto slow = [](const RegisterFile&, QuadHeader& quad, Word&, Word&) { quad.setups = 5; };
  EXPECT_NO_THROW(check_scene(contenders_with(kRtl, slow), false));
  EXPECT_THAT([&] { check_scene(contenders_with(kRtl, slow), true); },
              ThrowsMessage<SimulationError>(HasSubstr("cycles")));
}

TEST(RtlEngine, TurnsAFailedAssertionIntoAnError) {
  const auto model = rtl::build_for({}).make({});
  const rtl::Pins pins = model->pins();
  model->clock(0, false);
  pins.rst_n = 1;
  pins.quad.valid = pins.quad.mask = 1;
  model->clock(1, false);
  pins.quad.valid = 0;
  EXPECT_THAT([&] { model->clock(2, false); },
              ThrowsMessage<SimulationError>(HasSubstr("u_quad_check.OfferStands")));
}

TEST(RtlEngine, RefusesWhatItWasNotBuiltFor) {
  EXPECT_THAT([] { make_unit(EngineKind::kRtl, load_config("", {"color_cache.kib=512"})); },
              ThrowsMessage<InputError>(
                  AllOf(HasSubstr("color_cache.kib = 512"), HasSubstr("./run build --rtl"))));
}

TEST(Reproducer, IsAFewLinesThatFailAgain) {
  random::Bench bench;
  bench.contenders = [](const Config& config, const UnitOptions& options) {
    const auto subtract_is_off_by_one = [](const RegisterFile& registers, QuadHeader&, Word& color,
                                           Word&) {
      if (registers[Reg::kBlendOp] == static_cast<uint32_t>(BlendOp::kRevSubtract) &&
          registers[Reg::kAlphaBlendEnable] != 0)
        color[1] ^= 1;
    };
    return contenders_with(kRtl, subtract_is_off_by_one, config, options);
  };
  const random::Constraints constraints{.formats = {Format::kA8R8G8B8}};
  uint64_t index = 0;
  EXPECT_THROW(for (; index < 20; ++index) bench.run(random::generate(constraints, 3, index)),
               Mismatch);

  const std::filesystem::path stem =
      testing::TempDir() + "ropsim-reproducer-" + std::to_string(getpid());
  const random::Reproducer small =
      random::write_reproducer(bench, random::generate(constraints, 3, index), stem);
  EXPECT_LE(small.lines, 8) << std::ifstream(small.trace).rdbuf();
  EXPECT_THAT(small.failure, HasSubstr("the engines disagree at line"));
  std::ostringstream text;
  text << std::ifstream(small.trace).rdbuf();
  EXPECT_THAT(text.str(), HasSubstr("BLENDOP=REVSUBTRACT"));
  EXPECT_GT(std::filesystem::file_size(small.wave), 1000);
  std::filesystem::remove(small.trace);
  std::filesystem::remove(small.wave);
}

TEST(Reproducer, KeepsOnlyTheSamplesAndTargetsThatMatter) {
  random::Bench bench;
  bench.exact_timing = false;
  bench.contenders = [](const Config& config, const UnitOptions& options) {
    const auto spoil_output_2 = [](QuadBatch& batch, QuadObserver*) {
      if (batch.further_colors.empty() || batch.further_depths.empty()) return;
      for (size_t i = 0; i < batch.size; ++i) batch.colors_of(2)[i] = {};
    };
    return contenders_with_batch_fault(spoil_output_2, config, options);
  };
  const auto fails = [&bench](const random::TestCase& test) {
    try {
      bench.run(test);
    } catch (const Mismatch&) {
      return true;
    } catch (const InputError&) {
      return false;
    }
    return false;
  };
  const auto is_promising = [](const random::TestCase& test) {
    const std::string rop = test.to_rop();
    return rop.find("samples 8") != std::string::npos && rop.find("color2") != std::string::npos;
  };
  for (uint64_t index = 0; index < 500; ++index) {
    const random::TestCase test = random::generate({}, 3, index);
    if (!is_promising(test) || !fails(test)) continue;
    const std::string rop = random::shrink(test, fails).to_rop();
    EXPECT_LE(std::count(rop.begin(), rop.end(), '\n'), 7) << rop;
    EXPECT_THAT(
        rop, AllOf(HasSubstr("samples 2"), HasSubstr("color2"), testing::Not(HasSubstr("color3"))));
    return;
  }
  FAIL() << "no case met the fault";
}

}  // namespace
}  // namespace ropsim
