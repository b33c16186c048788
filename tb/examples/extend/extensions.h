#pragma once

#include "narrow_link.h"
#include "ring_bus.h"
#include "ropsim/config/added_keys.h"

/// Call it once, before loading a configuration.
inline void add_extensions() {
  using namespace ropsim;
  const AddedKey ring =
      add_config_key({"ring.bytes_per_cycle", 1024, "bytes/cycle", "Width of the ring bus"});
  add_line_block<RingBus>(ring);

  const AddedKey link = add_config_key(
      {"link.pixels_per_cycle", 4, "pixels/cycle", "Width of the link to the blender"});
  sc::add_stage<NarrowLink>(sc::StagePlace::kBeforeBlend, link);
}
