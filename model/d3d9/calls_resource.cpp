// The calls that create, lock, copy and release resources.

#include <bit>
#include <utility>

#include "ropsim/d3d9/blit.h"
#include "ropsim/d3d9/buffer_record.h"
#include "ropsim/d3d9/invocation.h"
#include "ropsim/d3d9/scaler.h"
#include "ropsim/d3d9/stand_ins.h"

namespace ropsim::d3d9 {
namespace {

using In = const Invocation&;
using raster::TextureKind;

void release(In in) {
  if (in.call().result.u32() == 0) in.program().objects.release(in[0].u64(), in.call().number);
}

void add_reference(In in) {
  in.program().objects.hand_out(in[0].u64(), in.find<Object>(0), in.call().next_number);
}

void query_interface(In in) { in.hand_out(2, in.find<Object>(0)); }

void get_container(In in) {
  const auto surface = in.find<Surface>(0);
  if (!surface) return;
  if (surface->place.texture != nullptr) {
    return in.hand_out(2, std::shared_ptr<Object>(surface, surface->place.texture));
  }
  // Any other container is a device or a swap chain, and only an implicit one can be new.
  const auto device = in.program().current_device.lock();
  if (device && !in.program().objects.find(in[2][0].u64())) in.hand_out(2, device->swap_chain());
}

/// In system memory, pSharedHandle gives the program's own pixels, packed without gaps. Elsewhere
/// it names a resource that other devices can open. Returns whether it was the former.
bool apply_shared_handle(In in, size_t argument, uint32_t pool,
                         const std::shared_ptr<Surface>& surface) {
  constexpr uint32_t kPoolSystemMemory = 2;
  if (in[argument].kind != Value::Kind::kList) return false;
  const Value& handle = in[argument][0];
  if (handle.kind == Value::Kind::kBytes) {
    write_mapped(*surface, surface->bounds(), {0, surface->row_pitch(), 0}, 0, handle.bytes());
    return true;
  }
  if (handle.u64() == 0) return false;
  auto& shared = in.program().shared_surfaces;
  if (const auto known = shared.find(handle.u64());
      known != shared.end() && known->second.expired())
    shared.erase(known);
  // Sweeping at each doubling keeps many live handles from taking quadratic time.
  if (std::has_single_bit(shared.size()))
    std::erase_if(shared, [](const auto& entry) { return entry.second.expired(); });
  // A handle that goes in is being opened. Some captures show only the one that comes out.
  const Value& given = in.call().on_entry(argument)[0];
  const bool is_opened = given.u64() != 0 || !shared.try_emplace(handle.u64(), surface).second;
  if (pool == kPoolSystemMemory || is_opened) {
    surface->spoil("the pixels that it shares through a handle");
  }
  return pool == kPoolSystemMemory;
}

/// `levels` is the argument after the size; the usage, format, pool and outputs follow it.
void create_texture(In in, TextureKind kind, const Extent& extent, size_t levels) {
  constexpr uint32_t kOkButNoAutoGen = 0x0876086F;
  TextureDesc desc{kind,
                   extent,
                   in[levels].u32(),
                   in[levels + 1].u32(),
                   in[levels + 2].u32(),
                   in[levels + 3].u32()};
  if (in.call().result.u32() == kOkButNoAutoGen) {
    desc.usage &= ~kUsageAutoGenMipMap;
    desc.levels = 1;
  }
  const auto texture = in.create<Texture>(levels + 4, desc, in.scaler().get());
  texture->is_in_program_memory =
      apply_shared_handle(in, levels + 5, desc.pool, share_level(texture, 0, 0));
}

void create_plain_surface(In in) {
  const auto surface =
      in.create<Surface>(5, SurfaceFormat(in[3].u32()), Extent{in[1].u32(), in[2].u32()}, 0);
  apply_shared_handle(in, 6, in[4].u32(), surface);
}

void create_target(In in, uint32_t usage) {
  const auto surface = in.scaler()->make_target(
      SurfaceFormat(in[3].u32()), {in[1].u32(), in[2].u32()}, usage, {in[4].u32(), in[5].u32()});
  in.hand_out(7, surface);
  apply_shared_handle(in, 8, 0, surface);
}

void create_depth_surface(In in) { create_target(in, kUsageDepthStencil); }
void create_render_target(In in) { create_target(in, kUsageRenderTarget); }

void create_buffer(In in) {
  in.create<Buffer>(5, in[1].u32(), in[3].u32())->record->start_as(BufferRecord::kNeverFilled);
}

std::shared_ptr<Surface> level_of(In in, uint32_t face, uint32_t level) {
  if (auto surface = share_level(in.object<Texture>(0, Severity::kWarning), face, level))
    return surface;
  throw SkipCall{"names a level that does not exist", Severity::kWarning};
}
std::shared_ptr<Surface> mip_level(In in) { return level_of(in, 0, in[1].u32()); }
std::shared_ptr<Surface> cube_level(In in) { return level_of(in, in[1].u32(), in[2].u32()); }

/// From a pointer to a RECT or a D3DBOX; null is the whole surface.
Box box_or_all(const Value& pointer, const Surface& surface) {
  if (pointer.is_null()) return surface.captured_bounds();
  const Value& members = pointer[0];
  if (members.list().size() <= 4) return {rect_of(members)};
  return {rect_of(members), members[4].i32(), members[5].i32()};
}

constexpr uint32_t kLockReadOnly = 0x10;
constexpr uint32_t kLockNoDirtyUpdate = 0x8000;

/// The locked rectangle or box is argument `first`; the area and the flags follow it.
void lock_surface(In in, const std::shared_ptr<Surface>& surface, size_t first) {
  if (surface->captured().multisampling.samples() > 1)
    throw SkipCall{"locks a multisampled surface"};
  const Value& locked = in[first][0];
  const bool is_volume = locked.list().size() > 2;
  const Mapping mapping{locked[is_volume ? 2 : 1].u64(), locked[0].u32(),
                        is_volume ? locked[1].u32() : 0};
  const Box box = box_or_all(in[first + 1], *surface);
  const uint32_t flags = in[first + 2].u32();
  const bool writes = (flags & kLockReadOnly) == 0;
  if (surface->is_resized() || surface->samples() > 1)
    return in.program().locks.lock(StandIns::begin_lock(*surface, box), box, mapping, writes);
  in.program().locks.lock(surface, box, mapping, writes);
  // The program now sees the pixels, so the unit must have finished them.
  if (surface->is_target()) surface->read();
  const Surface::Place& place = surface->place;
  if (place.texture == nullptr || !writes) return;
  if ((flags & kLockNoDirtyUpdate) != 0) {
    place.texture->hold_back(*surface);
  } else {
    place.texture->add_dirty_box(place.face, place.level, box);
  }
}

void unlock(In in, Object& resource) {
  auto* const surface = dynamic_cast<Surface*>(&resource);
  const Surface* const copy = surface != nullptr ? StandIns::locked_copy(*surface) : nullptr;
  in.program().locks.unlock(copy != nullptr ? *copy : std::as_const(resource));
  if (copy != nullptr) StandIns::end_lock(*surface);
}

// What is written to an object that does not exist matters only once something uses that object.
void lock_itself(In in) { lock_surface(in, in.object<Surface>(0, Severity::kWarning), 1); }
void lock_level(In in) { lock_surface(in, mip_level(in), 2); }
void unlock_itself(In in) { unlock(in, *in.object<Object>(0, Severity::kWarning)); }
void unlock_level(In in) { unlock(in, *mip_level(in)); }

void lock_buffer(In in) {
  const auto buffer = in.object<Buffer>(0, Severity::kWarning);
  const uint64_t offset = in[1].u32();
  in.program().locks.lock(buffer, offset, in[3][0].u64());
  if ((in[4].u32() & kLockReadOnly) != 0) return;
  const uint64_t size = in[2].u32() != 0 ? in[2].u32() : UINT32_MAX;
  buffer->record->lock(offset, std::min<uint64_t>(offset + size, buffer->bytes.size()));
}

void copy_memory(In in) {
  std::span<const uint8_t> data = in[1].bytes();
  data = data.first(std::min<uint64_t>(data.size(), in[2].u64()));
  if (!data.empty() && !in.program().locks.write(in[0].u64(), data)) {
    in.program().stray_copies[in.call().thread] = in.call().number;
  }
}

void preload(In in) {
  if (const auto texture = in.find<Texture>(0)) texture->load();
}

void add_dirty(In in, uint32_t face, size_t area) {
  const auto top = level_of(in, face, 0);
  Texture& texture = *top->place.texture;
  texture.add_dirty_box(face, 0, box_or_all(in[area], *top));
  if (texture.is_in_program_memory) top->spoil("what the program wrote to it without a lock");
}

void update_surface(In in) {
  const auto source = in.object<Surface>(1);
  const Value& corner = in[4][0];
  copy_box(*source, {in.rect_or_all(2, *source)}, *in.object<Surface>(3), corner[0].i32(),
           corner[1].i32());
}

void get_render_target_data(In in) {
  const auto source = in.object<Surface>(1);
  copy_box(*source, source->captured_bounds(), *in.object<Surface>(2), 0, 0);
}

void stretch(In in) {
  const auto source = in.object<Surface>(1);
  const auto destination = in.object<Surface>(3);
  StandIns::update(*source);
  stretch_rect(*source, in.rect_or_all(2, *source), *destination, in.rect_or_all(4, *destination),
               in[5].u32() >= raster::kFilterLinear);
}

void color_fill(In in) {
  const auto surface = in.object<Surface>(1);
  fill_rect(*surface, in.rect_or_all(2, *surface), in[3].u32());
}

void get_front_buffer(In in, size_t destination) {
  in.object<Surface>(destination)->spoil("the desktop's pixels from GetFrontBufferData");
}

constexpr Handler kResourceHandlers[] = {
    {"::AddRef", add_reference},
    {"::Release", release},
    {"::QueryInterface", query_interface},
    {"::GetContainer", get_container},
    {"Device::CreateTexture",
     [](In in) {
       create_texture(in, TextureKind::k2d, {in[1].u32(), in[2].u32()}, 3);
     }},
    {"Device::CreateCubeTexture",
     [](In in) {
       create_texture(in, TextureKind::kCube, {in[1].u32(), in[1].u32()}, 2);
     }},
    {"Device::CreateVolumeTexture",
     [](In in) {
       create_texture(in, TextureKind::kVolume, {in[1].u32(), in[2].u32(), in[3].u32()}, 4);
     }},
    {"Device::CreateOffscreenPlainSurface", create_plain_surface},
    {"Device::CreateOffscreenPlainSurfaceEx", create_plain_surface},
    {"Device::CreateRenderTarget", create_render_target},
    {"Device::CreateRenderTargetEx", create_render_target},
    {"Device::CreateDepthStencilSurface", create_depth_surface},
    {"Device::CreateDepthStencilSurfaceEx", create_depth_surface},
    {"Device::CreateVertexBuffer", create_buffer},
    {"Device::CreateIndexBuffer", create_buffer},
    {"Texture::GetSurfaceLevel", [](In in) { in.hand_out(2, mip_level(in)); }},
    {"VolumeTexture::GetVolumeLevel", [](In in) { in.hand_out(2, mip_level(in)); }},
    {"CubeTexture::GetCubeMapSurface", [](In in) { in.hand_out(3, cube_level(in)); }},
    {"::SetLOD", [](In in) { in.object<Texture>(0, Severity::kWarning)->set_lod(in[1].u32()); }},
    {"::PreLoad", preload},
    {"Device::EvictManagedResources", [](In in) { in.context().evict_managed_textures(); }},
    {"::SetAutoGenFilterType",
     [](In in) { in.object<Texture>(0, Severity::kWarning)->mip_generation_filter = in[1].u32(); }},
    {"Surface::LockRect", lock_itself},
    {"Volume::LockBox", lock_itself},
    {"Texture::LockRect", lock_level},
    {"VolumeTexture::LockBox", lock_level},
    {"CubeTexture::LockRect", [](In in) { lock_surface(in, cube_level(in), 3); }},
    {"::Lock", lock_buffer},
    {"Surface::UnlockRect", unlock_itself},
    {"Volume::UnlockBox", unlock_itself},
    {"Texture::UnlockRect", unlock_level},
    {"VolumeTexture::UnlockBox", unlock_level},
    {"CubeTexture::UnlockRect", [](In in) { unlock(in, *cube_level(in)); }},
    {"::Unlock", unlock_itself},
    {"memcpy", copy_memory},
    {"Texture::AddDirtyRect", [](In in) { add_dirty(in, 0, 1); }},
    {"VolumeTexture::AddDirtyBox", [](In in) { add_dirty(in, 0, 1); }},
    {"CubeTexture::AddDirtyRect", [](In in) { add_dirty(in, in[1].u32(), 2); }},
    {"Surface::ReleaseDC", [](In in) { in.object<Surface>(0)->spoil("what GDI drew on it"); }},
    {"Device::UpdateTexture",
     [](In in) { in.object<Texture>(2)->update_from(*in.object<Texture>(1)); }},
    {"Device::UpdateSurface", update_surface},
    {"Device::GetRenderTargetData", get_render_target_data},
    {"Device::StretchRect", stretch},
    {"Device::ColorFill", color_fill},
    {"Device::GetFrontBufferData", [](In in) { get_front_buffer(in, 2); }},
    {"SwapChain::GetFrontBufferData", [](In in) { get_front_buffer(in, 1); }},
};

}  // namespace

std::span<const Handler> resource_handlers() { return kResourceHandlers; }

}  // namespace ropsim::d3d9
