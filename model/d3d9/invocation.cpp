#include "ropsim/d3d9/invocation.h"

#include "ropsim/d3d9/scaler.h"

namespace ropsim::d3d9 {

Device& Invocation::device() const {
  if (!device_) program_.current_device = device_ = object<Device>(0);
  return *device_;
}

std::shared_ptr<Scaler> Invocation::scaler() const {
  const auto found = find<Device>(0);
  return found ? found->scaler() : std::make_shared<Scaler>(context());
}

uint32_t Invocation::index(size_t argument, uint32_t limit, Severity otherwise) const {
  const uint32_t value = call_[argument].u32();
  if (value >= limit) throw SkipCall{"has an index out of range", otherwise};
  return value;
}

uint32_t Invocation::sampler(size_t argument) const {
  constexpr uint32_t kPixelSamplers = 16;
  constexpr uint32_t kFirstOtherSampler = 256;
  const uint32_t other = call_[argument].u32() - kFirstOtherSampler;
  if (other < kSamplerCount - kPixelSamplers) return kPixelSamplers + other;
  return index(argument, kPixelSamplers);
}

Rect Invocation::rect_or_all(size_t argument, const Surface& surface) const {
  return call_[argument].is_null() ? surface.captured_bounds().rect : rect_of(call_[argument][0]);
}

void Invocation::hand_out(size_t argument, const std::shared_ptr<Object>& object) const {
  program_.objects.hand_out(call_[argument][0].u64(), object, call_.next_number);
}

Rect rect_of(const Value& members) {
  return {members[0].i32(), members[1].i32(), members[2].i32(), members[3].i32()};
}

}  // namespace ropsim::d3d9
