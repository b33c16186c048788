#include "ropsim/d3d9/vertex_input.h"

#include <algorithm>

namespace ropsim::d3d9 {

VertexInput::VertexInput(const DeviceState& state) : layout_(*state.layout) {
  for (uint32_t i = 0; i < kStreamCount; ++i) {
    const StreamSource& source = state.streams[i];
    if (!source.buffer) continue;
    const std::span<const uint8_t> bytes = source.buffer->bytes;
    streams_[i] = {true, bytes.subspan(std::min<size_t>(source.offset, bytes.size())),
                   source.stride};
  }
}

void VertexInput::use_memory(std::span<const uint8_t> bytes, uint32_t stride) {
  streams_[0] = {true, bytes, stride};
}

bool VertexInput::has_any_stream() const {
  return std::any_of(streams_.begin(), streams_.end(),
                     [](const Stream& stream) { return stream.is_bound; });
}

Attribute VertexInput::attribute(Usage usage, uint32_t index) {
  static constexpr std::array<uint8_t, sizeof(Vec4)> kZeros{};
  const VertexElement* element = layout_.find(usage, index);
  if (element == nullptr) return {};
  const Stream& stream = streams_[element->stream];
  if (!stream.is_bound) return {element->type, kZeros.data(), 0};

  const uint64_t end = uint64_t{element->offset} + byte_size(element->type);
  if (end > stream.bytes.size()) {
    vertex_count_ = 0;
    return {};
  }
  if (stream.stride != 0) {
    vertex_count_ = std::min(vertex_count_, (stream.bytes.size() - end) / stream.stride + 1);
  }
  return {element->type, &stream.bytes[element->offset], stream.stride};
}

}  // namespace ropsim::d3d9
