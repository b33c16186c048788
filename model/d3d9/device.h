#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>

#include "ropsim/d3d9/assembler.h"
#include "ropsim/d3d9/state_block.h"
#include "ropsim/d3d9/swap_chain.h"

namespace ropsim::d3d9 {

/// Vertices that a draw takes from the program's memory.
struct UserVertices {
  std::span<const uint8_t> bytes;
  uint32_t stride;
};

/// What the shading of a draw hands to the unit. The defaults are those of fixed function.
struct PixelOutputs {
  uint8_t colors = 1;  ///< Bit n is set if it writes oCn.
  bool depth = false;
  bool kills = false;
};

/// What the rasteriser must know of the surfaces that a draw has bound.
struct DrawTargets {
  bool tests_depth = false;
  uint32_t samples = 1;
  uint32_t sample_mask = 1;  ///< The samples that MULTISAMPLEMASK leaves.
};

class Device final : public Object, public std::enable_shared_from_this<Device> {
 public:
  struct Traits {
    bool is_extended;  ///< Direct3D 9Ex keeps its state through a reset.
    bool has_only_hardware_vertices;
  };

  Device(Context& context, const PresentParameters& parameters, const Traits& traits);

  /// How many lights can be enabled at once.
  size_t most_active_lights() const { return traits_.has_only_hardware_vertices ? 8 : SIZE_MAX; }

  void reset(const PresentParameters& parameters);
  const std::shared_ptr<SwapChain>& swap_chain() const { return swap_chain_; }
  const std::shared_ptr<Scaler>& scaler() const { return scaler_; }

  bool is_recording() const { return recording_ != nullptr; }
  /// The state in effect.
  DeviceState& state() { return state_; }
  /// Where a call that sets `key` writes: the state block being recorded, or else the device.
  DeviceState& edit(const StateKey& key) { return recording_ ? recording_->record(key) : state_; }
  void begin_state_block();
  /// Null if none was begun.
  std::shared_ptr<StateBlock> end_state_block() { return std::move(recording_); }
  /// The layout that an FVF code stands for.
  std::shared_ptr<VertexLayout> layout_of(uint32_t fvf);
  void set_palette(uint32_t number, const raster::Palette& palette, bool is_whole = true);

  const std::shared_ptr<Surface>& target(uint32_t index) const { return targets_.at(index); }
  void set_target(uint32_t index, std::shared_ptr<Surface> surface);
  const std::shared_ptr<Surface>& depth_surface() const { return depth_; }
  void set_depth_surface(std::shared_ptr<Surface> surface) { depth_ = std::move(surface); }

  /// RESZ: copies sample 0 of the depth surface into the texture of sampler 0.
  void resolve_depth();
  /// Takes the rectangles as the program gave them.
  void clear(Clear clear);
  void draw(const Topology& topology, const std::optional<UserVertices>& vertices = {});

 private:
  struct StoredPalette {
    explicit StoredPalette(Context& context) : allocation(context, sizeof(StoredPalette)) {}

    Allocation allocation;
    raster::Palette colors{};
    bool is_whole = true;
  };

  void restore_defaults(const PresentParameters& parameters);
  void bind_implicit_surfaces(const PresentParameters& parameters);
  /// Null, and reported, if the bound surface cannot serve.
  Surface* usable_depth_surface();
  /// Why Direct3D itself draws nothing.
  const char* idle_reason(bool has_user_vertices) const;
  std::optional<std::string> obstacle_to(const Topology& topology) const;
  void report_approximations(const Topology& topology);
  /// Names what the capture has lost of the state that a draw uses.
  void report_losses();
  /// Whether target 0 is bound only because something must be, so that its size means nothing.
  bool first_target_is_a_dummy(const PixelOutputs& outputs) const;
  /// The bound surface whose size and samples a draw or clear goes by.
  Surface& leading_surface() const;
  /// Lets the bound surfaces take the samples of a Workload.
  void settle_samples();
  /// Null if the draw has no use for one, or if Direct3D would leave it out.
  Surface* depth_surface_for_draw(const PixelOutputs& outputs);
  /// Binds the surfaces, writes the registers and opens the draw. Textures must be read before.
  DrawTargets begin_draw(const PixelOutputs& outputs);

  Traits traits_;
  DeviceState state_;
  std::shared_ptr<StateBlock> recording_;
  std::map<uint32_t, StoredPalette> palettes_;
  std::map<uint32_t, std::shared_ptr<VertexLayout>> fvf_layouts_;
  std::shared_ptr<Scaler> scaler_;
  std::shared_ptr<SwapChain> swap_chain_;
  std::shared_ptr<Surface> automatic_depth_;
  std::array<std::shared_ptr<Surface>, kRenderTargetCount> targets_;
  std::shared_ptr<Surface> depth_;
  Assembler assembler_;
};

}  // namespace ropsim::d3d9
