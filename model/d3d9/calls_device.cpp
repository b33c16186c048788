// The calls that create devices, bind targets, draw and present.

#include "ropsim/d3d9/invocation.h"
#include "ropsim/d3d9/process_vertices.h"

namespace ropsim::d3d9 {
namespace {

using In = const Invocation&;

PresentParameters present_parameters(In in, size_t argument) {
  constexpr uint32_t kSwapFlip = 2;
  constexpr uint32_t kSwapFlipEx = 5;
  const Value& members = in[argument][0];
  PresentParameters parameters;
  parameters.extent = {members[0].u32(), members[1].u32()};
  parameters.format = members[2].u32() != 0 ? members[2].u32() : kFormatX8R8G8B8;
  parameters.back_buffer_count = members[3].u32();
  parameters.is_multisampled = members[4].u32() != 0;
  parameters.flips = members[6].u32() == kSwapFlip || members[6].u32() == kSwapFlipEx;
  if (members[9].u32() != 0) parameters.depth_format = members[10].u32();
  if (parameters.extent.texels() == 0) {
    in.context().incomplete("the capture does not give the window's size; 1024x768 is assumed");
    parameters.extent = {1024, 768};
  }
  return parameters;
}

void create_device(In in, size_t output) {
  constexpr uint32_t kHardwareVertexProcessing = 0x40;
  const Device::Traits traits{in.call().function->name.starts_with("IDirect3D9Ex"),
                              (in[4].u32() & kHardwareVertexProcessing) != 0};
  in.program().current_device = in.create<Device>(output, present_parameters(in, 5), traits);
}

void reset(In in) { in.device().reset(present_parameters(in, 1)); }
void present(In in) { in.device().swap_chain()->present(); }

/// A device has one implicit swap chain for each display of its adapter group.
std::shared_ptr<SwapChain> implicit_swap_chain(In in) {
  if (in[1].u32() != 0) throw SkipCall{"asks for a second display"};
  return in.device().swap_chain();
}

void set_render_target(In in) {
  in.device().set_target(in.index(1, kRenderTargetCount), in.object_or_null<Surface>(2));
}

void clear(In in) {
  Clear clear{in.context().call(),          in[3].u32(),  {},
              color_from_argb(in[4].u32()), in[5].real(), static_cast<uint8_t>(in[6].u32())};
  for (const Value& rect : in[2].list()) clear.rects.push_back(rect_of(rect));
  if (in[2].is_null()) clear.rects.push_back({0, 0, kMaxSurfaceSide, kMaxSurfaceSide});
  in.device().clear(std::move(clear));
}

void draw_indexed(In in) {
  Device& device = in.device();
  const Buffer* buffer = device.state().indices.get();
  if (buffer == nullptr) return in.context().skip_draw("it has no index buffer");
  IndexData indices{buffer->bytes, buffer->format == kFormatIndex32};
  const uint64_t start = uint64_t{in[5].u32()} * (indices.is_32_bit ? 4 : 2);
  indices.bytes = indices.bytes.subspan(std::min<uint64_t>(start, indices.bytes.size()));
  device.draw({in[1].u32(), in[6].u32(), in[2].i32(), indices});
}

void draw_from_memory(In in) {
  Device& device = in.device();
  device.draw({in[1].u32(), in[2].u32(), 0, {}}, UserVertices{in[3].bytes(), in[4].u32()});
  device.state().streams[0] = {};
}

void draw_indexed_from_memory(In in) {
  Device& device = in.device();
  const IndexData indices{in[5].bytes(), in[6].u32() == kFormatIndex32};
  device.draw({in[1].u32(), in[4].u32(), 0, indices}, UserVertices{in[7].bytes(), in[8].u32()});
  device.state().streams[0] = {};
  device.state().indices = nullptr;
}

void draw_patch(In in) { in.context().skip_draw("it is a higher-order patch"); }

void process(In in) {
  Device& device = in.device();
  const auto destination = in.object<Buffer>(4);
  auto layout = in.object_or_null<VertexLayout>(5);
  if (!layout) layout = device.layout_of(destination->format);
  process_vertices(device.state(), {in[1].u32(), in[2].u32(), in[3].u32(), (in[6].u32() & 1) == 0},
                   *destination, *layout);
}

void create_query(In in) {
  constexpr uint32_t kOcclusion = 9;
  const auto query = in.create<Query>(2);
  if (in[1].u32() == kOcclusion) query->occlusion_id = in.context().new_query_id();
}

void issue_query(In in) {
  constexpr uint32_t kEnd = 1;
  constexpr uint32_t kBegin = 2;
  const std::optional<uint32_t> id = in.object<Query>(0)->occlusion_id;
  if (!id) return;
  Engine& engine = in.context().engine();
  if ((in[1].u32() & kBegin) != 0) engine.submit(BeginQuery{*id});
  if ((in[1].u32() & kEnd) != 0) engine.submit(EndQuery{*id, in.context().call()});
}

constexpr Handler kHandlers[] = {
    {"::CreateDevice", [](In in) { create_device(in, 6); }},
    {"::CreateDeviceEx", [](In in) { create_device(in, 7); }},
    {"Device::Reset", reset},
    {"Device::ResetEx", reset},
    {"Device::Present", present},
    {"Device::PresentEx", present},
    {"SwapChain::Present", [](In in) { in.object<SwapChain>(0)->present(); }},
    {"Device::CreateAdditionalSwapChain",
     [](In in) { in.create<SwapChain>(2, present_parameters(in, 1)); }},
    {"Device::GetSwapChain", [](In in) { in.hand_out(2, implicit_swap_chain(in)); }},
    {"Device::GetBackBuffer",
     [](In in) { in.hand_out(4, implicit_swap_chain(in)->back_buffer(in[2].u32())); }},
    {"SwapChain::GetBackBuffer",
     [](In in) { in.hand_out(3, in.object<SwapChain>(0)->back_buffer(in[1].u32())); }},
    {"Device::SetRenderTarget", set_render_target},
    {"Device::GetRenderTarget",
     [](In in) { in.hand_out(2, in.device().target(in.index(1, kRenderTargetCount))); }},
    {"Device::SetDepthStencilSurface",
     [](In in) { in.device().set_depth_surface(in.object_or_null<Surface>(1)); }},
    {"Device::GetDepthStencilSurface", [](In in) { in.hand_out(1, in.device().depth_surface()); }},
    {"Device::Clear", clear},
    {"Device::DrawPrimitive",
     [](In in) {
       in.device().draw({in[1].u32(), in[3].u32(), in[2].u32(), {}});
     }},
    {"Device::DrawIndexedPrimitive", draw_indexed},
    {"Device::DrawPrimitiveUP", draw_from_memory},
    {"Device::DrawIndexedPrimitiveUP", draw_indexed_from_memory},
    {"Device::DrawRectPatch", draw_patch},
    {"Device::DrawTriPatch", draw_patch},
    {"Device::ProcessVertices", process},
    {"Device::CreateQuery", create_query},
    {"Query::Issue", issue_query},
};

}  // namespace

std::span<const Handler> device_handlers() { return kHandlers; }

}  // namespace ropsim::d3d9
