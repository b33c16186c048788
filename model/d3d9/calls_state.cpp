// The calls that set the state that a state block can hold, and those of state blocks.

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/d3d9/buffer_record.h"
#include "ropsim/d3d9/invocation.h"

namespace ropsim::d3d9 {
namespace {

using In = const Invocation&;
using enum StateKind;

/// From a colour, a vector, a plane or a matrix row.
Vec4 vector_of(const Value& members) {
  return {members[0].real(), members[1].real(), members[2].real(), members[3].real()};
}

Matrix matrix_of(const Value& pointer) {
  if (pointer.is_null()) return kIdentity;
  const Value& members = pointer[0];
  // Tracers have written it as one array of rows, and as sixteen members.
  const bool has_rows = members.list().size() == 1;
  Matrix matrix;
  for (size_t i = 0; i < 16; ++i) {
    matrix[i / 4][i % 4] = (has_rows ? members[0][i / 4][i % 4] : members[i]).real();
  }
  return matrix;
}

/// A state's DWORD, even if the tracer has shown it as the float that it holds.
uint32_t state_value(const Value& value) {
  return value.kind == Value::Kind::kReal ? std::bit_cast<uint32_t>(value.real()) : value.u32();
}

/// ATI's R2VB feeds vertex streams from textures. Returns whether `value` is one of its commands.
bool note_vertices_from_textures(In in, uint32_t value) {
  constexpr uint32_t kSwitch = 0x70FF;
  constexpr uint32_t kMapStream = 0x71FF;
  constexpr uint32_t kNoSampler = 5;
  const uint32_t command = value >> 16;
  if (command != kSwitch && command != kMapStream) return false;
  const uint32_t state =
      command == kSwitch ? kRsAmdVerticesFromTextures : kRsAmdStreamsFromTextures;
  uint32_t& latch = in.device().edit({kRender, state}).render[state];
  const uint32_t stream = 1U << (value & 15);
  if (command == kSwitch) {
    latch = value & 1;
  } else {
    latch = (value >> 4 & 7) < kNoSampler ? latch | stream : latch & ~stream;
  }
  return true;
}

/// Vendors take some point sizes as commands. Returns whether `value` is one.
bool run_vendor_command(In in, uint32_t value) {
  constexpr uint32_t kResolveDepth = 0x7FA05000;
  if (value == kResolveDepth) {
    if (!in.device().is_recording()) in.device().resolve_depth();
    return true;
  }
  if (value == four_cc("A2M0") || value == four_cc("A2M1")) {
    in.device().edit({kRender, kRsAmdAlphaToCoverage}).render[kRsAmdAlphaToCoverage] =
        value == four_cc("A2M1") ? 1 : 0;
    return true;
  }
  if (note_vertices_from_textures(in, value)) return true;
  // These switch on instancing and centroid sampling, which are always there.
  return value == four_cc("INST") || value == four_cc("CENT");
}

void set_render_state(In in) {
  const uint32_t state = in[1].u32();
  uint32_t value = state_value(in[2]);
  if (!is_render_state(state)) {
    // Drivers drop these too; programs ported from older versions still set them.
    return in.context().warn("a render state that Direct3D 9 does not have is ignored");
  }
  if (state == kRsPointSize && run_vendor_command(in, value)) return;
  // Drivers look only at the low bits of a fog mode.
  if (state == kRsFogVertexMode || state == kRsFogTableMode) value &= 3;
  in.device().edit({kRender, state}).render[state] = value;
}

void set_stage_state(In in) {
  const uint32_t stage = std::min(in[1].u32(), raster::kMaxStages - 1);
  const uint32_t type = std::min<uint32_t>(in[2].u32(), kTssConstant);
  in.device().edit({kStage, stage, type}).stages[stage][type] = state_value(in[3]);
}

void set_sampler_state(In in) {
  const uint32_t sampler = in.sampler(1);
  uint32_t type = in.index(2, kSamplerStateCount);
  uint32_t value = state_value(in[3]);
  if (type < kSampAddressU) return;
  if (type == kSampMipMapLodBias && (value == four_cc("GET4") || value == four_cc("GET1"))) {
    type = kSampFetch4;
    value = value == four_cc("GET4") ? 1 : 0;
  }
  in.device().edit({kSampler, sampler, type}).samplers[sampler][type] = value;
}

/// Whether an argument points at no live object. That changes pixels only if a draw uses it.
template <typename Kind>
bool dangles(In in, size_t argument) {
  if (in[argument].u64() == 0 || in.find<Kind>(argument)) return false;
  in.context().warn(in.call().function->name + " names an object that does not exist");
  return true;
}

std::shared_ptr<Texture> texture_to_bind(In in, size_t argument) {
  if (!dangles<Texture>(in, argument)) return in.find<Texture>(argument);
  auto stand_in = std::make_shared<Texture>(
      in.context(), TextureDesc{raster::TextureKind::k2d, {}, 1, 0, kFormatX8R8G8B8, 0});
  stand_in->level(0, 0)->spoil("its texels: SetTexture named an object that does not exist");
  return stand_in;
}

std::shared_ptr<Buffer> buffer_to_bind(In in, size_t argument) {
  if (!dangles<Buffer>(in, argument)) return in.find<Buffer>(argument);
  auto stand_in = std::make_shared<Buffer>(in.context(), 0, 0);
  stand_in->record->start_as(BufferRecord::kDangling);
  return stand_in;
}

void set_declaration(In in) {
  in.device().edit({kLayout}).layout =
      dangles<VertexLayout>(in, 1) ? nullptr : in.find<VertexLayout>(1);
}

void set_texture(In in) {
  const uint32_t sampler = in.sampler(1);
  in.device().edit({kTexture, sampler}).textures[sampler] = texture_to_bind(in, 2);
}

void set_palette(In in) {
  raster::Palette palette;
  for (size_t i = 0; i < palette.size(); ++i) {
    const Value& entry = in[2][i];
    const auto byte = [&](size_t member) { return entry[member].u32() & 255; };
    palette[i] = byte(3) << 24 | byte(0) << 16 | byte(1) << 8 | byte(2);
  }
  in.device().set_palette(in[1].u32(), palette, in[2].list().size() >= palette.size());
}

void set_transform(In in) {
  const uint32_t index = in.index(1, kTransformCount);
  in.device().edit({kTransform, index}).transforms[index] = matrix_of(in[2]);
}

void multiply_transform(In in) {
  const uint32_t index = in.index(1, kTransformCount);
  DeviceState& state = in.device().state();
  const Matrix product = matrix_of(in[2]) * state.transform(index);
  state.transforms[index] = product;
}

void set_viewport(In in) {
  const Value& members = in[1][0];
  in.device().edit({kViewport}).viewport = {members[0].u32(), members[1].u32(),  members[2].u32(),
                                            members[3].u32(), members[4].real(), members[5].real()};
}

void set_clip_plane(In in) {
  const uint32_t index = std::min(in[1].u32(), in.program().clip_planes - 1);
  in.device().edit({kClipPlane, index}).clip_planes[index] =
      in[2].list().size() < 4 ? lost_plane() : vector_of(in[2]);
}

void set_material(In in) {
  const Value& members = in[1][0];
  in.device().edit({kMaterial}).material = {vector_of(members[0]), vector_of(members[1]),
                                            vector_of(members[2]), vector_of(members[3]),
                                            members[4].real()};
}

/// Also creates the light that argument 1 names.
DeviceState& edit_light(In in, StateKind kind) {
  DeviceState& state = in.device().edit({kind, in[1].u32()});
  state.lights.try_emplace(in[1].u32());
  if (const uint32_t limit = in.context().limits().lights; state.lights.size() > limit) {
    throw InputError(fmt::format("the lights exceed the limit of {}", limit));
  }
  return state;
}

void set_light(In in) {
  const Value& members = in[2][0];
  edit_light(in, kLight).lights[in[1].u32()] = {
      .type = members[0].u32(),
      .diffuse = vector_of(members[1]),
      .specular = vector_of(members[2]),
      .ambient = vector_of(members[3]),
      .position = vector_of(members[4]),
      .direction = vector_of(members[5]),
      .range = members[6].real(),
      .falloff = members[7].real(),
      .attenuation = {members[8].real(), members[9].real(), members[10].real()},
      .theta = members[11].real(),
      .phi = members[12].real()};
}

void enable_light(In in) {
  std::set<uint32_t>& enabled = edit_light(in, kLightEnable).enabled_lights;
  enabled.erase(in[1].u32());
  if (in[2].u32() == 0) return;
  if (enabled.size() >= in.device().most_active_lights()) {
    throw SkipCall{"enables more lights than the hardware has", Severity::kWarning};
  }
  enabled.insert(in[1].u32());
}

void create_declaration(In in) {
  constexpr uint32_t kEndStream = 0xFF;
  std::vector<VertexElement> elements;
  for (const Value& members : in[1].list()) {
    const uint32_t stream = members[0].u32();
    if (stream == kEndStream) break;
    // No buffer can be bound to a higher stream, and the type UNUSED feeds only the tessellator.
    if (stream >= kStreamCount || members[2].u32() >= kElementTypeCount) continue;
    if (elements.size() == VertexLayout::kMaxElements) {
      throw SkipCall{"has too many elements", Severity::kWarning};
    }
    elements.push_back({stream, members[1].u32(), static_cast<ElementType>(members[2].u32()),
                        static_cast<Usage>(members[4].u32()), members[5].u32()});
  }
  in.create<VertexLayout>(2, std::move(elements));
}

void set_fvf(In in) {
  Device& device = in.device();
  if (in[1].u32() != 0) device.edit({kLayout}).layout = device.layout_of(in[1].u32());
}

void set_stream(In in) {
  const uint32_t index = in.index(1, kStreamCount);
  in.device().edit({kStream, index}).streams[index] = {buffer_to_bind(in, 2), in[3].u32(),
                                                       in[4].u32()};
}

void get_stream(In in) {
  in.hand_out(2, in.device().state().streams[in.index(1, kStreamCount)].buffer);
}

void set_stream_frequency(In in) {
  const uint32_t index = in.index(1, kStreamCount);
  in.device().edit({kStreamFrequency, index}).stream_frequencies[index] = in[2].u32();
}

void create_state_block(In in) {
  const uint32_t type = in[1].u32();
  if (type < kBlockAll || type > kBlockVertexState)
    throw SkipCall{"has an unknown type", Severity::kWarning};
  Device& device = in.device();
  in.create<StateBlock>(2, device.weak_from_this(), static_cast<StateBlockType>(type),
                        device.state());
}

DeviceState& state_behind(const StateBlock& block) {
  if (const auto device = block.device()) return device->state();
  throw SkipCall{"belongs to a device that no longer exists", Severity::kWarning};
}

void capture_block(In in) {
  const auto block = in.object<StateBlock>(0);
  block->capture(state_behind(*block));
}

void apply_block(In in) {
  const auto block = in.object<StateBlock>(0);
  block->apply(state_behind(*block));
}

constexpr Handler kStateHandlers[] = {
    {"Device::SetRenderState", set_render_state},
    {"Device::SetTextureStageState", set_stage_state},
    {"Device::SetSamplerState", set_sampler_state},
    {"Device::SetTexture", set_texture},
    {"Device::GetTexture",
     [](In in) { in.hand_out(2, in.device().state().textures[in.sampler(1)]); }},
    {"Device::SetPaletteEntries", set_palette},
    {"Device::SetCurrentTexturePalette",
     [](In in) { in.device().edit({kPalette}).palette = in[1].u32(); }},
    {"Device::SetTransform", set_transform},
    {"Device::MultiplyTransform", multiply_transform},
    {"Device::SetViewport", set_viewport},
    {"Device::SetScissorRect",
     [](In in) { in.device().edit({kScissor}).scissor = rect_of(in[1][0]); }},
    {"Device::SetClipPlane", set_clip_plane},
    {"Device::SetMaterial", set_material},
    {"Device::SetLight", set_light},
    {"Device::LightEnable", enable_light},
    {"Device::CreateVertexDeclaration", create_declaration},
    {"Device::SetVertexDeclaration", set_declaration},
    {"Device::GetVertexDeclaration", [](In in) { in.hand_out(1, in.device().state().layout); }},
    {"Device::SetFVF", set_fvf},
    {"Device::SetStreamSource", set_stream},
    {"Device::GetStreamSource", get_stream},
    {"Device::SetStreamSourceFreq", set_stream_frequency},
    {"Device::SetIndices",
     [](In in) { in.device().edit({kIndices}).indices = buffer_to_bind(in, 1); }},
    {"Device::GetIndices", [](In in) { in.hand_out(1, in.device().state().indices); }},
    {"Device::SetNPatchMode",
     [](In in) { in.device().edit({kPatchSegments}).patch_segments = in[1].real(); }},
    {"Device::CreateStateBlock", create_state_block},
    {"Device::BeginStateBlock", [](In in) { in.device().begin_state_block(); }},
    {"Device::EndStateBlock", [](In in) { in.hand_out(1, in.device().end_state_block()); }},
    {"StateBlock::Capture", capture_block},
    {"StateBlock::Apply", apply_block},
};

}  // namespace

std::span<const Handler> state_handlers() { return kStateHandlers; }

}  // namespace ropsim::d3d9
