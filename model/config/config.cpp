#include "ropsim/config/config.h"

#include <algorithm>

namespace ropsim {

double Config::peak_bytes_per_cycle() const {
  if (!memory.is_dram()) return memory.bytes_per_cycle;
  constexpr double kTransfersPerClock = 2;
  return kTransfersPerClock * memory.bus_bits / 8 * memory.clock_mhz / clock_mhz;
}

double Config::texture_load_mb_per_s() const {
  return memory.texture_mb_per_s +
         memory.texture_percent / 100 * peak_bytes_per_cycle() * clock_mhz;
}

double Config::row_change_cycles() const {
  if (!memory.is_dram()) return memory.row_miss_cycles + memory.turnaround_cycles;
  const auto longer = [this](uint32_t clocks, double ns) {
    return std::max<double>(clocks, ns * memory.clock_mhz / 1000);
  };
  const double clocks = longer(dram.precharge_clocks, dram.precharge_ns) +
                        longer(dram.activate_clocks, dram.activate_ns) + dram.write_to_read_clocks +
                        dram.read_latency_clocks;
  return clocks * clock_mhz / memory.clock_mhz;
}

}  // namespace ropsim
