#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/core/seek_state.h"
#include "ropsim/core/workload.h"
#include "ropsim/d3d9/capture_limits.h"

namespace ropsim::d3d9 {

class EventStack;

/// Thrown to leave a long call when the user has asked to stop.
struct Stopped {};

using RenderStates = std::array<uint32_t, kRenderStateLimit>;

/// What all objects of one replay share: the engine, the diagnostics and the memory budget.
class Context {
 public:
  Context(CommandSink& engine, Diagnostics& diagnostics, const Limits& limits,
          const Workload& workload = {});
  ~Context();

  CommandSink& engine() { return engine_; }
  const Limits& limits() const { return limits_; }
  const Workload& workload() const { return workload_; }

  uint64_t call() const { return call_; }
  void begin_call(uint64_t number) {
    call_ = number;
    seek_->used = lacks_of_buffers_;
  }
  EventStack& events() { return *events_; }
  /// Destroys the surfaces that the call has retired.
  void end_call();

  /// Without a seek, nothing is skipped and no pixel lacks anything.
  SeekState& seek() { return *seek_; }
  void follow(SeekState& seek) { seek_ = &seek; }
  /// For a call that may have put pixels into a buffer: every later call counts as using them.
  void keep_used() { lacks_of_buffers_ = seek_->used; }

  void report(Severity severity, const std::string& message) {
    diagnostics_.report(severity, call_, message);
  }
  void warn(const std::string& message) { diagnostics_.warn(call_, message); }
  void note(const std::string& message) { diagnostics_.note(call_, message); }
  void incomplete(const std::string& message) { diagnostics_.incomplete(call_, message); }
  void skip_draw(const std::string& reason);
  /// Throws InputError if one call asks for too many.
  void check_primitive_count(uint32_t count) const;

  /// Work that can take long calls this now and then. Throws Stopped once `keep_going` says no.
  void check_for_stop() const {
    if (keep_going && !keep_going()) throw Stopped{};
  }
  std::function<bool()> keep_going;

  SurfaceId create_surface(const SurfaceDesc& desc);
  /// For destructors, which must not run the engine.
  void retire_surface(SurfaceId id) { retired_.push_back(id); }
  uint32_t new_query_id() { return ++last_query_; }
  /// Managed textures that were loaded in an earlier epoch have to be loaded again.
  uint64_t eviction_epoch() const { return eviction_epoch_; }
  void evict_managed_textures() { ++eviction_epoch_; }

  // These send only what differs from the last time, whichever device that was for.
  void bind(const BindTargets& targets);
  void bind(SurfaceId color, SurfaceId depth) { bind({color, depth}); }
  void write_register(Reg reg, uint32_t value);
  void write_registers(const RenderStates& states);

 private:
  friend class Allocation;

  CommandSink& engine_;
  Diagnostics& diagnostics_;
  Limits limits_;
  Workload workload_;
  uint64_t call_ = 0;
  std::unique_ptr<EventStack> events_;
  SeekState no_seek_;
  SeekState* seek_ = &no_seek_;
  FrameSet lacks_of_buffers_;
  uint64_t allocated_bytes_ = 0;
  SurfaceId last_surface_ = kNoSurface;
  uint32_t last_query_ = 0;
  uint64_t eviction_epoch_ = 0;
  std::vector<SurfaceId> retired_;
  BindTargets bound_{kNoSurface, kNoSurface};
  std::array<std::optional<uint32_t>, kStateRegisterLimit> registers_;
};

/// A share of Limits::resource_bytes, taken before the memory itself.
class Allocation {
 public:
  /// Throws InputError if the budget does not have that much left.
  Allocation(Context& context, uint64_t bytes);
  Allocation(const Allocation&) = delete;
  Allocation& operator=(const Allocation&) = delete;
  ~Allocation() { context_.allocated_bytes_ -= bytes_; }

 private:
  Context& context_;
  uint64_t bytes_;
};

}  // namespace ropsim::d3d9
