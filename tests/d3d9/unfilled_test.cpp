// Texture levels, faces and slices that a draw can sample although the capture never filled them.

#include "tests/d3d9/scene.h"

namespace ropsim::test {
namespace {

class Unfilled : public Scene {
 protected:
  std::vector<std::string> warnings_on_sampling(Address sampled) {
    const CaptureBuilder before = capture_;
    device("SetTexture", {0, sampled});
    cover_textured();
    std::vector<std::string> found = warnings();
    capture_ = before;
    return found;
  }
};

TEST_F(Unfilled, OnlyLevelsThatTheSamplerCanReachCount) {
  const Address mips = texture(2, 2, 2);
  fill(mips, 2, Pixels(4, kWhite));
  EXPECT_THAT(warnings_on_sampling(mips), IsEmpty());
  set_sampler(kSampMipFilter, raster::kFilterPoint);
  EXPECT_THAT(warnings_on_sampling(mips), ElementsAre(HasSubstr("mip level 1 of a 2x2 A8R8G8B8")));
  fill(mips, 1, {kWhite}, 1);
  EXPECT_THAT(warnings_on_sampling(mips), IsEmpty());
}

TEST_F(Unfilled, ACopyPassesOnWhatItsSourceLacks) {
  const Address source = texture(2, 2, 2, 0, kArgb, kSystemPool);
  const Address copy = texture(2, 2, 2, 0, kArgb, kDefaultPool);
  fill(source, 2, Pixels(4, kWhite));
  device("UpdateTexture", {source, copy});
  EXPECT_THAT(warnings_on_sampling(copy), IsEmpty());
  set_sampler(kSampMipFilter, raster::kFilterLinear);
  EXPECT_THAT(warnings_on_sampling(copy), ElementsAre(HasSubstr("mip level 1")));
}

TEST_F(Unfilled, FacesSlicesAndTargetsAreNamed) {
  const Address cube = make("CreateCubeTexture", {1, 1, 0, kArgb, kManagedPool});
  method("CubeTexture", "LockRect", cube, {0, 0, members({4, kMapped}), {}, 0});
  write(kMapped, blob(Pixels{kWhite}));
  method("CubeTexture", "UnlockRect", cube, {0, 0});
  EXPECT_THAT(warnings_on_sampling(cube), ElementsAre(HasSubstr("face 1 of mip level 0")));

  const Address volume = make("CreateVolumeTexture", {1, 1, 4, 1, 0, kArgb, kManagedPool});
  method("VolumeTexture", "LockBox", volume, {0, members({4, 4, kMapped}), {}, 0});
  write(kMapped, blob(Pixels(2, kWhite)));
  method("VolumeTexture", "UnlockBox", volume, {0});
  EXPECT_THAT(warnings_on_sampling(volume), ElementsAre(HasSubstr("slice 2 of mip level 0")));

  const Address target = texture(4, 4, 1, kUsageRenderTarget, kArgb, kDefaultPool);
  EXPECT_THAT(warnings_on_sampling(target), ElementsAre(HasSubstr("never filled")));
  device("ColorFill", {level(target), {}, kWhite});
  EXPECT_THAT(warnings_on_sampling(target), IsEmpty());
}

}  // namespace
}  // namespace ropsim::test
