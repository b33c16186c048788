#include "ropsim/d3d9/context.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ropsim/base/error.h"
#include "ropsim/d3d9/event_stack.h"

namespace ropsim::d3d9 {

Context::Context(CommandSink& engine, Diagnostics& diagnostics, const Limits& limits,
                 const Workload& workload)
    : engine_(engine),
      diagnostics_(diagnostics),
      limits_(limits),
      workload_(workload),
      events_(std::make_unique<EventStack>()) {}

Context::~Context() = default;

void Context::end_call() {
  for (const SurfaceId id : std::exchange(retired_, {})) {
    engine_.submit(DestroySurface{id});
    if (bound_.color == id) bound_.color = kNoSurface;
    if (bound_.depth == id) bound_.depth = kNoSurface;
    std::ranges::replace(bound_.further_colors, id, kNoSurface);
  }
}

void Context::skip_draw(const std::string& reason) {
  incomplete("a draw was skipped: " + reason);
  engine_.submit(SkipDraw{call_});
}

void Context::check_primitive_count(uint32_t count) const {
  if (count <= limits_.primitives_per_draw) return;
  throw InputError(fmt::format("{} primitives or vertices exceed the limit of {}", count,
                               limits_.primitives_per_draw));
}

SurfaceId Context::create_surface(const SurfaceDesc& desc) {
  engine_.submit(CreateSurface{++last_surface_, desc});
  return last_surface_;
}

void Context::bind(const BindTargets& targets) {
  if (bound_.color == targets.color && bound_.depth == targets.depth &&
      bound_.further_colors == targets.further_colors) {
    return;
  }
  bound_ = targets;
  engine_.submit(bound_);
}

void Context::write_register(Reg reg, uint32_t value) {
  if (std::exchange(registers_[static_cast<size_t>(reg)], value) == value) return;
  engine_.submit(WriteRegister{reg, value});
}

void Context::write_registers(const RenderStates& states) {
  for (const RegisterInfo& entry : register_map()) {
    if (entry.is_render_state()) write_register(entry.reg, states[static_cast<size_t>(entry.reg)]);
  }
}

Allocation::Allocation(Context& context, uint64_t bytes) : context_(context), bytes_(bytes) {
  const uint64_t limit = context.limits_.resource_bytes;
  if (bytes > limit - context.allocated_bytes_) {
    throw InputError(fmt::format("{} more bytes would take the resources past the limit of {} MiB",
                                 bytes, limit >> 20));
  }
  context.allocated_bytes_ += bytes;
}

}  // namespace ropsim::d3d9
