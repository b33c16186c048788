// The calls that create devices, bind targets, draw and present.

#include "ropsim/d3d9/buffer_record.h"
#include "ropsim/d3d9/event_stack.h"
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
  parameters.multisampling = {members[4].u32(), members[5].u32()};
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
  if (in[1].u32() != 0) throw SkipCall{"asks for a second display", Severity::kWarning};
  return in.device().swap_chain();
}

void set_render_target(In in) {
  in.device().set_target(in.index(1, kRenderTargetCount), in.object_or_null<Surface>(2));
}

void clear(In in) {
  Clear clear{in.context().call(),          in[3].u32(),  {},
              color_from_argb(in[4].u32()), in[5].real(), static_cast<uint8_t>(in[6].u32())};
  const std::span<const Value> given = in[2].list();
  const uint32_t count = in[1].u32();
  for (const Value& rect : given.first(std::min<size_t>(count, given.size()))) {
    clear.rects.push_back(rect_of(rect));
  }
  if (in[2].is_null()) {
    clear.rects.push_back({0, 0, kMaxSurfaceSide, kMaxSurfaceSide});
  } else if (count > given.size()) {
    const Rect area = in.device().state().drawable_area();
    if (clear.rects.empty() || clear.rects[0].intersect(area) != area) {
      in.context().incomplete(
          "a Clear lacks rectangles: apitrace 6.1 and older record only the first");
    }
  }
  in.device().clear(std::move(clear));
}

// Windows returns at once from a draw of no vertices or no primitives, whatever the other count is.

void draw_indexed(In in) {
  Device& device = in.device();
  if (in[4].u32() == 0 || in[6].u32() == 0) return;
  Buffer* buffer = device.state().indices.get();
  if (buffer == nullptr) return in.context().warn("a draw does nothing: it has no index buffer");
  const uint64_t index_bytes = buffer->format == kFormatIndex32 ? 4 : 2;
  const uint64_t start = std::min<uint64_t>(in[5].u32() * index_bytes, buffer->bytes.size());
  const IndexData indices{std::span(buffer->bytes).subspan(start), index_bytes == 4};
  const Topology topology{in[1].u32(), in[6].u32(), in[2].i32(), indices};
  const uint64_t read = std::min<uint64_t>(topology.places() * index_bytes, indices.bytes.size());
  const uint8_t doubts = buffer->record->read(start, start + std::max<uint64_t>(read, 1));
  report_doubts(in.context(), read != 0 ? doubts : doubts & BufferRecord::kDangling,
                "index buffer");
  device.draw(topology);
}

void draw_from_memory(In in) {
  Device& device = in.device();
  if (in[2].u32() == 0) return;
  device.draw({in[1].u32(), in[2].u32(), 0, {}}, UserVertices{in[3].bytes(), in[4].u32()});
  device.state().streams[0] = {};
}

void draw_indexed_from_memory(In in) {
  Device& device = in.device();
  if (in[3].u32() == 0 || in[4].u32() == 0) return;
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
  const std::optional<uint32_t> id = in.object<Query>(0, Severity::kWarning)->occlusion_id;
  if (!id) return;
  CommandSink& engine = in.context().engine();
  if ((in[1].u32() & kBegin) != 0) engine.submit(BeginQuery{*id});
  if ((in[1].u32() & kEnd) != 0) engine.submit(EndQuery{*id, in.context().call()});
}

/// The one cap that decides what a call does.
void note_caps(In in, size_t argument) {
  constexpr size_t kMaxUserClipPlanes = 41;
  const uint32_t planes = in[argument][0][kMaxUserClipPlanes].u32();
  if (planes != 0) in.program().clip_planes = std::min(planes, kClipPlaneCount);
}

constexpr Handler kDeviceHandlers[] = {
    {"Device::GetDeviceCaps", [](In in) { note_caps(in, 1); }},
    {"::GetDeviceCaps", [](In in) { note_caps(in, 3); }},
    {"::CreateDevice", [](In in) { create_device(in, 6); }},
    {"::CreateDeviceEx", [](In in) { create_device(in, 7); }},
    {"Device::Reset", reset},
    {"Device::ResetEx", reset},
    {"Device::Present", present},
    {"Device::PresentEx", present},
    {"SwapChain::Present", [](In in) { in.object<SwapChain>(0)->present(); }},
    {"Device::CreateAdditionalSwapChain",
     [](In in) { in.create<SwapChain>(2, present_parameters(in, 1), in.scaler()); }},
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
    {"D3DPERF_BeginEvent", [](In in) { in.context().events().begin(in[1]); }},
    {"D3DPERF_EndEvent", [](In in) { in.context().events().end(); }},
};

}  // namespace

std::span<const Handler> device_handlers() { return kDeviceHandlers; }

}  // namespace ropsim::d3d9
