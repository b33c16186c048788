#pragma once

#include "ropsim/blocks/hierarchical_z.h"
#include "ropsim/memory/line_tags.h"

namespace ropsim {

/// What a flushed unit knows of its surfaces beyond their pixels: the content of Unit::knowledge().
struct SurfaceKnowledge {
  HierarchicalZ::Bounds bounds;
  LineTags tags;

  /// If not, a unit has none, and a frame's cycles do not depend on the frames before.
  static bool is_kept(const Config& config) {
    return config.hiz.enabled || config.memory.fast_clear || !config.bus.byte_enables ||
           config.compression.depth != kNoCodec || config.compression.color != kNoCodec;
  }
};

}  // namespace ropsim
