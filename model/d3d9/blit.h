#pragma once

#include "ropsim/d3d9/surface.h"

// Copies and fills. An empty rectangle does nothing, and one that overhangs its surface is cut.
// Rectangles are in the pixels that the program knows.
namespace ropsim::d3d9 {

/// Copies `box` so that its corner lands on (x, y) of the same slices. Converts between formats.
void copy_box(Surface& source, const Box& box, Surface& destination, int32_t x, int32_t y);

/// StretchRect, with a bilinear or a point filter.
void stretch_rect(Surface& source, const Rect& from, Surface& destination, const Rect& to,
                  bool bilinear);

/// ColorFill. On a render target it is a clear, and so takes time in the unit.
void fill_rect(Surface& surface, const Rect& wanted, uint32_t argb);

}  // namespace ropsim::d3d9
