#pragma once

#include "ropsim/config/config.h"
#include "ropsim/cost/pipe_structure.h"
#include "ropsim/cost/table.h"

// The shapes of what lies around the pipes, which both area and energy need. Areas are in µm² at
// 180 nm.
namespace ropsim::cost {

/// In front of each pipe.
Array input_queue(const Config& config, const Table& table);
Array hiz_bounds(const Config& config, const Table& table);

/// An encoder and a decoder, or 0 for no codec.
Amount depth_codec_um2(const Config& config, const Table& table);
Amount color_codec_um2(const Config& config, const Table& table);

/// The simple memory counts as DRAM of the same bandwidth, at the unit's clock.
double bus_bits(const Config& config);

}  // namespace ropsim::cost
