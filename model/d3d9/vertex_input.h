#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "ropsim/d3d9/device_state.h"

namespace ropsim::d3d9 {

/// One element of every vertex in a stream.
class Attribute {
 public:
  Attribute() = default;
  Attribute(ElementType type, const uint8_t* first, size_t stride)
      : type_(type), first_(first), stride_(stride) {}

  /// Whether the vertices have it.
  explicit operator bool() const { return first_ != nullptr; }
  ElementType type() const { return type_; }
  Vec4 at(uint32_t vertex, const Vec4& if_missing = {}) const {
    return *this ? load_element(type_, first_ + vertex * stride_) : if_missing;
  }

 private:
  ElementType type_ = kFloat4;
  const uint8_t* first_ = nullptr;
  size_t stride_ = 0;
};

/// The vertices of one draw. It refers to the state's layout and buffers.
class VertexInput {
 public:
  /// The state must have a layout.
  explicit VertexInput(const DeviceState& state);

  /// Takes stream 0 from the program's memory.
  void use_memory(std::span<const uint8_t> bytes, uint32_t stride);

  const VertexLayout& layout() const { return layout_; }
  bool has_any_stream() const;
  /// An element whose stream has no buffer reads as zeros.
  Attribute attribute(Usage usage, uint32_t index = 0);
  /// The attributes handed out so far can be read for the vertices below this.
  uint64_t vertex_count() const { return vertex_count_; }

 private:
  struct Stream {
    bool is_bound = false;
    std::span<const uint8_t> bytes;
    uint32_t stride = 0;
  };

  const VertexLayout& layout_;
  std::array<Stream, kStreamCount> streams_;
  uint64_t vertex_count_ = UINT32_MAX;
};

}  // namespace ropsim::d3d9
