#pragma once

#include <map>
#include <memory>

#include <span>
#include <string_view>

#include "ropsim/d3d9/device.h"
#include "ropsim/d3d9/lock_table.h"
#include "ropsim/d3d9/object_table.h"
#include "ropsim/trace/apitrace_call.h"

namespace ropsim::d3d9 {

using apitrace::Value;

class ShaderListener;

/// The state of the captured program.
struct Program {
  Program(CommandSink& engine, Diagnostics& diagnostics, const Limits& limits,
          const Workload& workload = {})
      : context(engine, diagnostics, limits, workload) {}

  Context context;  ///< First, as it must outlive every object.
  ObjectTable objects;
  LockTable locks;
  std::map<uint64_t, std::weak_ptr<Surface>> shared_surfaces;  ///< By their shared handles.
  std::weak_ptr<Device> current_device;                        ///< The one that was called last.
  uint32_t clip_planes = kClipPlaneCount;  ///< As the program was told by GetDeviceCaps.
  /// By thread, the call of a copy that met no lock, until the next call tells why.
  std::map<uint64_t, uint64_t> stray_copies;
  ShaderListener* shader_listener = nullptr;
};

/// Thrown to skip a call that cannot be replayed. The reason completes "it ...".
struct SkipCall {
  const char* reason;
  Severity severity = Severity::kIncomplete;  ///< A warning if drivers ignore the call too.
};

/// One call, with access to the objects that its arguments name.
class Invocation {
 public:
  Invocation(Program& program, const apitrace::Call& call) : program_(program), call_(call) {}

  const apitrace::Call& call() const { return call_; }
  const Value& operator[](size_t argument) const { return call_[argument]; }
  Program& program() const { return program_; }
  Context& context() const { return program_.context; }

  /// Null for a null pointer, or if there is no such object.
  template <typename Kind>
  std::shared_ptr<Kind> find(size_t argument) const {
    return std::dynamic_pointer_cast<Kind>(program_.objects.find(call_[argument].u64()));
  }
  /// Throws SkipCall if there is no such object.
  template <typename Kind>
  std::shared_ptr<Kind> object(size_t argument, Severity otherwise = Severity::kIncomplete) const {
    if (auto found = find<Kind>(argument)) return found;
    throw SkipCall{"names an object that does not exist", otherwise};
  }
  /// The same, but takes a null pointer.
  template <typename Kind>
  std::shared_ptr<Kind> object_or_null(size_t argument) const {
    return call_[argument].u64() == 0 ? nullptr : object<Kind>(argument);
  }
  /// The one in `this`, which becomes the current device.
  Device& device() const;
  /// That of the device in `this`, or a new one if the capture lacks the device.
  std::shared_ptr<Scaler> scaler() const;

  /// An argument that must be below `limit`; throws SkipCall otherwise.
  uint32_t index(size_t argument, uint32_t limit, Severity otherwise = Severity::kWarning) const;
  /// The sampler that an argument names, as an index of DeviceState::samplers.
  uint32_t sampler(size_t argument) const;
  /// What a RECT pointer points at, or the whole surface for null.
  Rect rect_or_all(size_t argument, const Surface& surface) const;

  /// Gives `object` the address that the call wrote through an output pointer.
  void hand_out(size_t argument, const std::shared_ptr<Object>& object) const;
  template <typename Kind, typename... Arguments>
  std::shared_ptr<Kind> create(size_t argument, Arguments&&... arguments) const {
    auto created = std::make_shared<Kind>(context(), std::forward<Arguments>(arguments)...);
    hand_out(argument, created);
    return created;
  }

 private:
  Program& program_;
  const apitrace::Call& call_;
  mutable std::shared_ptr<Device> device_;  // Keeps it alive to the end of the call.
};

Rect rect_of(const Value& members);

struct Handler {
  /// "Device::Clear" stands for IDirect3DDevice9 and IDirect3DDevice9Ex, "::Release" for any
  /// interface.
  std::string_view name;
  void (*run)(const Invocation&);
};

std::span<const Handler> device_handlers();
std::span<const Handler> resource_handlers();
std::span<const Handler> shader_handlers();
std::span<const Handler> state_handlers();

}  // namespace ropsim::d3d9
