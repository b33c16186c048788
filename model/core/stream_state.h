#pragma once

#include <map>

#include "ropsim/core/commands.h"

namespace ropsim {

/// Of all live surfaces together.
inline constexpr uint64_t kMaxSurfaceMemory = uint64_t{2} << 30;
inline constexpr size_t kMaxSurfaces = 8192;

/// The registers, surfaces and bindings that a command stream has set up so far.
class StreamState {
 public:
  /// Throws InputError, and changes nothing, if the command does not fit the state.
  void apply(const Command& command);

  const RegisterFile& registers() const { return registers_; }
  const std::map<SurfaceId, SurfaceDesc>& surfaces() const { return surfaces_; }
  const BindTargets& targets() const { return targets_; }
  /// An empty NULL surface for kNoSurface.
  SurfaceDesc surface(SurfaceId id) const;

  /// Of the quads of a draw with this state.
  QuadFormat quad_format() const;
  /// Of the quads of a clear with these flags.
  QuadFormat clear_format(uint32_t flags) const;

 private:
  QuadFormat format_for(bool uses_depth_surface, bool needs_depths) const;
  void check(const DrawQuads& draw) const;

  void update(const WriteRegister& write);
  void update(const CreateSurface& create);
  void update(const DestroySurface& destroy);
  void update(const UploadSurface& upload);
  void update(const BindTargets& targets);
  template <typename Other>
  void update(const Other& /*command*/) {}

  RegisterFile registers_;
  std::map<SurfaceId, SurfaceDesc> surfaces_;
  uint64_t surface_bytes_ = 0;
  BindTargets targets_{kNoSurface, kNoSurface};
  bool in_draw_ = false;
};

}  // namespace ropsim
