#include "ropsim/core/stream_state.h"

#include <fmt/format.h>

#include <bit>

#include "ropsim/base/error.h"
#include "ropsim/core/tiling.h"

namespace ropsim {
namespace {

std::string size_text(const SurfaceDesc& desc) {
  return fmt::format("{}x{} with {} sample{}", desc.width, desc.height, desc.samples,
                     desc.samples == 1 ? "" : "s");
}

/// Null if the covered quad suits the format.
const char* fault_of(const QuadBatch& batch, size_t index, const QuadFormat& format,
                     Precision part_precision) {
  const QuadHeader& quad = batch.headers[index];
  const uint32_t right = quad.x + ((quad.mask & 0b1010) != 0 ? 1 : 0);
  const uint32_t bottom = quad.y + ((quad.mask & 0b1100) != 0 ? 1 : 0);
  if ((quad.x | quad.y) % 2 != 0) return "is not on even coordinates";
  if (right >= format.width || bottom >= format.height) return "lies outside the bound surfaces";
  if (!fits_word(quad.mask, part_precision) || quad.back_face > 1) {
    return "has a coverage mask or face that the target cannot take";
  }
  if (format.samples > 1) {
    const SampleCoverage coverage = batch.coverage[index];
    if ((coverage & ~cover_samples(15, format.samples)) != 0)
      return "covers a sample that the surfaces lack";
    if (covered_pixels(coverage) != quad.mask) return "has samples that do not match its mask";
  }
  for (uint32_t sample = 0; sample < format.samples; ++sample) {
    const Word& depths = batch.depths_of(sample)[index];
    if ((depths[0] | depths[1] | depths[2] | depths[3]) > format.depth_max) {
      return "has a depth beyond the depth surface's range";
    }
  }
  return nullptr;
}

}  // namespace

void StreamState::apply(const Command& command) {
  const auto* quads = std::get_if<DrawQuads>(&command);
  if (quads != nullptr || std::holds_alternative<DrawPrimitives>(command)) {
    if (!in_draw_) throw InputError("quads or primitives arrived outside a draw");
    if (quads != nullptr) check(*quads);
    return;
  }
  std::visit([this](const auto& alternative) { this->update(alternative); }, command);
  in_draw_ = std::holds_alternative<BeginDraw>(command);
  second_source_ = in_draw_ && std::get<BeginDraw>(command).second_source;
}

SurfaceDesc StreamState::surface(SurfaceId id) const {
  if (id == kNoSurface) return {};
  const auto found = surfaces_.find(id);
  if (found == surfaces_.end()) throw InputError(fmt::format("there is no surface {}", id));
  return found->second;
}

bool StreamState::uses_depth_surface() const {
  return is_on(Reg::kZEnable) || is_on(Reg::kStencilEnable) || is_on(Reg::kDepthBounds);
}

bool StreamState::is_dual_source() const {
  if (!second_source_ || !is_on(Reg::kAlphaBlendEnable)) return false;
  const auto asks = [this](Reg reg) {
    const auto factor = static_cast<BlendFactor>(registers_[reg]);
    return factor == BlendFactor::kSrcColor2 || factor == BlendFactor::kInvSrcColor2;
  };
  return asks(Reg::kSrcBlend) || asks(Reg::kDestBlend) ||
         (is_on(Reg::kSeparateAlphaBlendEnable) &&
          (asks(Reg::kSrcBlendAlpha) || asks(Reg::kDestBlendAlpha)));
}

/// An empty NULL surface if no render target has memory.
SurfaceDesc StreamState::first_stored_target(const BindTargets& targets) const {
  if (const SurfaceDesc desc = surface(targets.color); desc.format != Format::kNull) return desc;
  for (const SurfaceId id : targets.further_colors) {
    if (const SurfaceDesc desc = surface(id); desc.format != Format::kNull) return desc;
  }
  return {};
}

BindTargets StreamState::draw_targets(std::vector<std::string>* reasons) const {
  BindTargets used{targets_.color, targets_.depth};
  const SurfaceDesc first = first_stored_target(targets_);
  if (first.format == Format::kNull) return used;
  for (uint32_t n = 1; n < kMaxColorOutputs; ++n) {
    const SurfaceId id = targets_.further_colors[n - 1];
    const SurfaceDesc desc = surface(id);
    if (desc.format == Format::kNull) continue;
    std::string fault;
    if (desc.bounds() != first.bounds() || desc.samples != first.samples) {
      fault = fmt::format("it is {}, and the first is {}", size_text(desc), size_text(first));
    } else if (id == used.color ||
               std::count(used.further_colors.begin(), used.further_colors.end(), id) != 0) {
      fault = "the same surface is bound before it";
    } else if (is_dual_source()) {
      fault = "dual-source blending writes only render target 0";
    } else {
      used.further_colors[n - 1] = id;
    }
    if (reasons != nullptr && !fault.empty() && is_on(kTargetRegisters[n].write_enable)) {
      reasons->push_back(fmt::format("render target {} is left out of the draw: {}", n, fault));
    }
  }
  if (const SurfaceDesc depth = surface(used.depth);
      used.depth != kNoSurface && depth.samples != first.samples) {
    used.depth = kNoSurface;
    if (reasons != nullptr && uses_depth_surface()) {
      reasons->push_back(fmt::format(
          "the depth surface is left out of the draw: it is {}, and the render target is {}",
          size_text(depth), size_text(first)));
    }
  }
  return used;
}

QuadFormat StreamState::quad_format() const {
  const BindTargets targets = draw_targets();
  QuadFormat format = format_for(targets, uses_depth_surface(), is_on(Reg::kZEnable));
  for (uint32_t n = 1; n < kMaxColorOutputs; ++n) {
    const SurfaceId id = targets.further_colors[n - 1];
    if (id == kNoSurface || !is_on(kTargetRegisters[n].write_enable)) continue;
    format.outputs |= 1U << n;
    format.further_precisions[n - 1] =
        source_precision(surface(id).format, is_on(Reg::kSrgbWriteEnable));
  }
  if (is_dual_source()) {
    format.outputs |= 2;
    format.further_precisions[0] = format.precision;
  }
  return format;
}

QuadFormat StreamState::clear_format(uint32_t flags) const {
  return clear_passes(flags).front().format;
}

std::vector<ClearPass> StreamState::clear_passes(uint32_t flags) const {
  constexpr uint32_t kDepthFlags = kClearDepth | kClearStencil;
  std::vector<ClearPass> passes;
  const auto add = [&](SurfaceId color, SurfaceId depth, uint32_t what) {
    passes.push_back(
        {{color, depth},
         what & kClearAll,
         format_for({color, depth}, (what & kDepthFlags) != 0, (what & kClearDepth) != 0)});
  };
  const SurfaceDesc color = surface(targets_.color);
  if (color.format == Format::kNull || targets_.depth == kNoSurface ||
      surface(targets_.depth).samples == color.samples) {
    add(targets_.color, targets_.depth, flags);
  } else {
    add(targets_.color, kNoSurface, flags & kClearColor);
    add(kNoSurface, targets_.depth, flags & kDepthFlags);
  }
  for (const SurfaceId id : targets_.further_colors) {
    if (surface(id).format != Format::kNull) add(id, kNoSurface, flags & kClearColor);
  }
  return passes;
}

QuadFormat StreamState::format_for(const BindTargets& targets, bool uses_depth,
                                   bool needs_depths) const {
  const SurfaceDesc color = surface(targets.color);
  const SurfaceDesc depth = surface(targets.depth);
  const SurfaceDesc stored = first_stored_target(targets);
  const bool has_stored = stored.format != Format::kNull;
  const SurfaceDesc& area = targets.color != kNoSurface ? color : has_stored ? stored : depth;
  QuadFormat format{source_precision(color.format, is_on(Reg::kSrgbWriteEnable)), 0, area.width,
                    area.height};
  const auto cut_to = [&format](const SurfaceDesc& desc) {
    format.width = std::min(format.width, desc.width);
    format.height = std::min(format.height, desc.height);
  };
  if (has_stored) cut_to(stored);
  if (uses_depth && targets.depth != kNoSurface) cut_to(depth);
  if (needs_depths) format.depth_max = (1U << info(depth.format).depth_bits) - 1;
  format.samples = (has_stored ? stored : targets.depth != kNoSurface ? depth : color).samples;
  return format;
}

void StreamState::check(const DrawQuads& draw) const {
  const QuadFormat format = quad_format();
  const QuadBatch& batch = *draw.quads;
  constexpr size_t kCapacity = QuadBatch::kCapacity;
  if ((format.samples > 1 && batch.coverage.size() < kCapacity) ||
      batch.further_depths.size() < (format.samples - 1) * kCapacity ||
      (format.outputs > 1 && batch.further_colors.size() < (kMaxColorOutputs - 1) * kCapacity)) {
    throw InputError("a batch of quads lacks the samples or colours that the bound surfaces need");
  }
  const Precision part_precision = format.part_precision();
  for (size_t i = 0; i < batch.size; ++i) {
    const QuadHeader& quad = batch.headers[i];
    if (quad.mask == 0) continue;
    if (const char* fault = fault_of(batch, i, format, part_precision)) {
      throw InputError(fmt::format("the quad at ({}, {}) {}", quad.x, quad.y, fault));
    }
  }
}

void StreamState::update(const WriteRegister& write) {
  const auto index = static_cast<uint32_t>(write.reg);
  const RegisterInfo* reg = find_register(index);
  if (reg == nullptr || !reg->is_draw_state()) {
    throw InputError(fmt::format("register {} is not a render state of the unit", index));
  }
  registers_.write(write.reg, write.value);
}

void StreamState::update(const CreateSurface& create) {
  const SurfaceDesc& desc = create.desc;
  if (create.id == kNoSurface || surfaces_.contains(create.id)) {
    throw InputError(fmt::format("surface number {} is taken", create.id));
  }
  if (std::min(desc.width, desc.height) == 0 ||
      std::max(desc.width, desc.height) > kMaxSurfaceSide) {
    throw InputError(fmt::format("a surface of {}x{} is outside the limits of 1x1 to {}x{}",
                                 desc.width, desc.height, kMaxSurfaceSide, kMaxSurfaceSide));
  }
  if (!std::has_single_bit(desc.samples) || desc.samples > kMaxSamples) {
    throw InputError(fmt::format("a surface has 1, 2, 4 or 8 samples, not {}", desc.samples));
  }
  if (surface_bytes_ + tiled_bytes(desc) > kMaxSurfaceMemory) {
    throw InputError(fmt::format("render targets and depth surfaces exceed the limit of {} MiB",
                                 kMaxSurfaceMemory >> 20));
  }
  if (surfaces_.size() == kMaxSurfaces) {
    throw InputError(fmt::format(
        "the number of render targets and depth surfaces exceeds the limit of {}", kMaxSurfaces));
  }
  surface_bytes_ += tiled_bytes(desc);
  surfaces_[create.id] = desc;
}

void StreamState::update(const DestroySurface& destroy) {
  surface_bytes_ -= tiled_bytes(surface(destroy.id));
  surfaces_.erase(destroy.id);
  if (targets_.color == destroy.id) targets_.color = kNoSurface;
  if (targets_.depth == destroy.id) targets_.depth = kNoSurface;
  std::replace(targets_.further_colors.begin(), targets_.further_colors.end(), destroy.id,
               kNoSurface);
}

void StreamState::update(const UploadSurface& upload) {
  const Image& image = *upload.image;
  if (upload.id == kNoSurface || image.desc != surface(upload.id) ||
      image.bytes.size() != image.offset(0, image.desc.height * image.desc.samples)) {
    throw InputError(fmt::format("an upload differs from surface {} in size or format", upload.id));
  }
}

void StreamState::update(const BindTargets& targets) {
  const auto is_depth = [this](SurfaceId id) { return info(surface(id).format).is_depth(); };
  if (is_depth(targets.color) ||
      std::any_of(targets.further_colors.begin(), targets.further_colors.end(), is_depth)) {
    throw InputError("a depth surface cannot be the render target");
  }
  if (targets.depth != kNoSurface && !is_depth(targets.depth)) {
    throw InputError("a colour surface cannot be the depth surface");
  }
  targets_ = targets;
}

}  // namespace ropsim
