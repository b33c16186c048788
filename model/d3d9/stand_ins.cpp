#include "ropsim/d3d9/stand_ins.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "ropsim/d3d9/blit.h"
#include "ropsim/d3d9/constants.h"
#include "ropsim/d3d9/scaler.h"

namespace ropsim::d3d9 {
namespace {

bool goes_with(const Extent& depth, uint32_t depth_samples, const Extent& target,
               uint32_t target_samples) {
  return depth.width >= target.width && depth.height >= target.height &&
         depth_samples == target_samples;
}

bool was_parted_from(const Surface& depth, const Surface& target) {
  const Surface::Captured& before = depth.captured();
  return !goes_with(depth.extent(), depth.samples(), target.extent(), target.samples()) &&
         goes_with(before.extent, before.multisampling.samples(), target.captured().extent,
                   target.captured().multisampling.samples());
}

}  // namespace

Surface& StandIns::depth_for(Surface& depth, const Surface& target, Access access) {
  const bool is_parted = was_parted_from(depth, target);
  if (!is_parted && depth.place.texture != nullptr && depth.is_resized() != target.is_resized()) {
    depth.context().warn(fmt::format(
        "{} is drawn with {}, and only one of them is scaled: if the program samples those depths, "
        "they lie in the wrong place",
        text_of(depth), text_of(target)));
  }
  if (!is_parted && !depth.stand_ins) return depth;
  if (!is_parted && access == Access::kReplace && depth.bounds() != target.bounds())
    access = Access::kWrite;
  StandIns& stand_ins = of(depth);
  return stand_ins.use(is_parted ? stand_ins.depth_like(target) : stand_ins.original_, access);
}

void StandIns::update(Surface& depth) {
  if (depth.stand_ins) depth.stand_ins->use(depth.stand_ins->original_, Access::kRead);
}

std::shared_ptr<Surface> StandIns::begin_lock(Surface& surface, const Box& box) {
  StandIns& stand_ins = of(surface);
  std::shared_ptr<Surface>& copy = stand_ins.locked_copy_;
  copy =
      std::make_shared<Surface>(surface.context(), surface.format(), surface.captured().extent, 0);
  copy_box(surface, copy->bounds(), *copy, 0, 0);
  stand_ins.locked_box_ = box.intersect(copy->bounds());
  stand_ins.version_at_lock_ = copy->version();
  return copy;
}

Surface* StandIns::locked_copy(const Surface& surface) {
  return surface.stand_ins ? surface.stand_ins->locked_copy_.get() : nullptr;
}

void StandIns::end_lock(Surface& surface) {
  StandIns& stand_ins = of(surface);
  const std::shared_ptr<Surface> copy = std::move(stand_ins.locked_copy_);
  if (!copy->spoiled_by().empty()) surface.spoil(copy->spoiled_by());
  if (copy->version() == stand_ins.version_at_lock_) return;
  const Box& box = stand_ins.locked_box_;
  copy_box(*copy, box, surface, box.rect.left, box.rect.top);
  surface.context().note(
      fmt::format("what the program writes to {} through a lock has the captured resolution and "
                  "one sample, and is stretched to fit",
                  text_of(surface)));
}

StandIns& StandIns::of(Surface& surface) {
  if (!surface.stand_ins) surface.stand_ins = std::make_unique<StandIns>(surface);
  return *surface.stand_ins;
}

StandIns::Depth& StandIns::depth_like(const Surface& target) {
  for (Depth& depth : depths_) {
    const Surface& surface = *depth.surface;
    if (surface.bounds() == target.bounds() && surface.samples() == target.samples() &&
        surface.captured_bounds() == target.captured_bounds()) {
      return depth;
    }
  }
  const Surface& original = *original_.surface;
  auto made = std::make_unique<Surface>(original.context(), original.format(), target.extent(),
                                        kUsageDepthStencil, target.multisampling());
  made->stand_for(target.captured());
  original.context().note(fmt::format("{} no longer fits {}, which gets a depth surface of its own",
                                      text_of(original), text_of(target)));
  return depths_.emplace_back(Depth{made.get(), 0, 0, std::move(made)});
}

Surface& StandIns::use(Depth& depth, Access access) {
  std::vector<const Depth*> newer;
  const auto consider = [&](const Depth& other) {
    if (&other != &depth && other.written > depth.updated) newer.push_back(&other);
  };
  if (access != Access::kReplace) {
    consider(original_);
    std::ranges::for_each(depths_, consider);
  }
  std::ranges::sort(newer, {}, &Depth::written);
  for (const Depth* other : newer) {
    const Box shared =
        depth.surface->captured_bounds().intersect(other->surface->captured_bounds());
    copy_box(*other->surface, shared, *depth.surface, 0, 0);
  }
  depth.updated = ++uses_;
  if (access != Access::kRead) depth.written = uses_;
  return *depth.surface;
}

}  // namespace ropsim::d3d9
