#include "ropsim/trace/rop_recorder.h"

#include <zlib.h>

#include <utility>

#include "ropsim/driver/quad_filters.h"

namespace ropsim {

void Recorder::execute(std::span<const Command> commands) {
  for (const Command& command : commands) {
    const auto* draw = std::get_if<DrawPrimitives>(&command);
    if (draw == nullptr) {
      record(command);
      continue;
    }
    state_.apply(command);
    const std::unique_ptr<QuadStream> quads = draw->primitives->rasterize(state_.quad_format());
    StoppableQuads stoppable(*quads, keep_going_, stopped_);
    while (const QuadBatch* batch = stoppable.next()) {
      record(DrawQuads{std::shared_ptr<const QuadBatch>(draw->primitives, batch)});
    }
  }
}

Counters Recorder::drain() {
  record(ReadSurface{kNoSurface, nullptr});
  return engine_ != nullptr ? engine_->drain() : Counters{};
}

void Recorder::finish() {
  if (engine_ != nullptr) engine_->finish();
  record_diagnostics();
  writer_.finish();
}

void Recorder::record(const Command& command) {
  state_.apply(command);
  if (engine_ != nullptr) engine_->submit(command);
  if (std::holds_alternative<EndFrame>(command)) record_diagnostics();
  const auto* read = std::get_if<ReadSurface>(&command);
  const bool unanswered = read != nullptr && engine_ == nullptr;
  writer_.write(unanswered ? ReadSurface{read->id, nullptr, read->resolve} : command, state_);
}

void Recorder::record_diagnostics() {
  recorded_counts_.resize(diagnostics_.all().size());
  for (size_t i = 0; i < recorded_counts_.size(); ++i) {
    if (diagnostics_.all()[i].count == recorded_counts_[i]) continue;
    Diagnostic fresh = diagnostics_.all()[i];
    fresh.count -= std::exchange(recorded_counts_[i], fresh.count);
    writer_.write(fresh);
  }
}

std::optional<uint32_t> read_checksum(const ReadSurface& read) {
  if (!read.into) return std::nullopt;
  return crc32_z(0, read.into->bytes.data(), read.into->bytes.size());
}

}  // namespace ropsim
