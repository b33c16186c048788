// What a seek needs of the Driver: passing over work, and changing the unit between frames.
#include <algorithm>

#include "ropsim/driver/driver.h"
#include "ropsim/driver/fast_clear.h"

namespace ropsim {

void Driver::pass_over(const Command& command) {
  if (std::holds_alternative<BeginDraw>(command)) {
    stream_.apply(command);
    program_state(stream_.draw_targets(), stream_.quad_format().samples);
    program_miss_latency();
  } else if (const auto* clear = std::get_if<Clear>(&command)) {
    for (const ClearPass& pass : plan_clear(*clear, stream_, config_).through_pipes) {
      program_state(pass.targets, pass.format.samples);
      program_miss_latency();
    }
  } else if (const auto* read = std::get_if<ReadSurface>(&command)) {
    if (read->resolve) prepare_resolve(read->id);
  } else if (const auto* end = std::get_if<EndFrame>(&command)) {
    prepare_resolve(end->presented);
    submit(EndFrame{end->call, kNoSurface});
  }
}

void Driver::exchange_unit(Spare& spare) {
  flush();
  constexpr uint64_t kChunkBytes = 1 << 20;
  std::vector<uint8_t> chunk;
  for (const auto& [start, end] : address_space_.ranges()) {
    for (uint64_t address = start; address < end; address += chunk.size()) {
      chunk.resize(std::min(kChunkBytes, end - address));
      unit_->read_memory(address, chunk);
      spare.unit->write_memory(address, chunk);
    }
  }
  spare.unit->adopt_knowledge(unit_->knowledge());
  for (const RegisterInfo& entry : register_map()) {
    const Reg reg = entry.reg;
    if (entry.holds_state() && reg != Reg::kBegin && spare.registers[reg] != programmed_[reg])
      spare.unit->preset_register(reg, programmed_[reg]);
  }
  spare.registers = programmed_;
  std::swap(unit_, spare.unit);
}

}  // namespace ropsim
