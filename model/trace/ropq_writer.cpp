#include <algorithm>
#include <bit>

#include "ropsim/trace/ropq.h"
#include "ropsim/trace/ropq_blocks.h"
#include "ropsim/trace/ropq_planes.h"
#include "ropsim/trace/ropq_records.h"

namespace ropsim {
namespace ropq {
namespace {

template <typename Plain, size_t kIndex = 0>
constexpr uint8_t plain_tag() {
  if constexpr (std::is_same_v<Plain, std::tuple_element_t<kIndex, PlainCommands>>) {
    return static_cast<uint8_t>(Tag::kFirstPlain) + kIndex;
  } else {
    return plain_tag<Plain, kIndex + 1>();
  }
}

class Writer final : public TraceWriter {
 public:
  Writer(std::ostream& out, const TraceHeader& header) : out_(out) {
    out_(header.stall_seed, uint8_t{header.calls_are_lines},
         static_cast<uint32_t>(header.settings.size()));
    for (const TraceHeader::Setting& setting : header.settings) add_text(setting.assignment);
    out_.flush();
  }

  void write(const Command& command, const StreamState& /*state*/) override {
    std::visit([this](const auto& alternative) { this->add(alternative); }, command);
    if (std::holds_alternative<EndFrame>(command)) out_.flush();
  }

  void write(const Diagnostic& note) override {
    out_(Tag::kDiagnostic, note.severity, note.first_call, note.count);
    add_text(note.message);
  }

  void finish() override {
    out_(Tag::kEnd);
    out_.flush();
  }

 private:
  template <typename Plain>
  void add(const Plain& command) {
    out_(plain_tag<Plain>());
    transfer(out_, command);
  }

  void add(const CreateSurface& create) {
    out_(Tag::kCreate, create.id, info(create.desc.format).d3d_format, create.desc.width,
         create.desc.height);
  }

  void add(const UploadSurface& upload) {
    out_(Tag::kUpload, upload.id);
    out_.bytes(upload.image->bytes.data(), upload.image->bytes.size());
  }

  void add(const ReadSurface& read) {
    const std::optional<uint32_t> checksum = read_checksum(read);
    out_(Tag::kRead, read.id, uint8_t{checksum.has_value()}, checksum.value_or(0));
  }

  void add(const Clear& clear) {
    out_(Tag::kClear, clear.call, clear.flags, clear.color, clear.depth, clear.stencil,
         static_cast<uint32_t>(clear.rects.size()));
    for (const Rect& rect : clear.rects) out_(rect);
  }

  void add(const DrawPrimitives& /*draw*/) {}

  /// Each header is stored as its difference from the one before, which mostly repeats.
  void add(const DrawQuads& draw) {
    const QuadBatch& batch = *draw.quads;
    if (batch.size == 0) return;
    std::array<uint64_t, QuadBatch::kCapacity> steps;
    uint64_t previous = 0;
    bool depths_vary = false;
    for (size_t i = 0; i < batch.size; ++i) {
      const auto header = std::bit_cast<uint64_t>(batch.headers[i]);
      steps[i] = header - std::exchange(previous, header);
      depths_vary |= batch.depths[i] != batch.depths[0];
    }
    out_(Tag::kQuads, static_cast<uint16_t>(batch.size), uint8_t{depths_vary});
    out_.bytes(steps.data(), batch.size * sizeof(uint64_t));
    planes_.write(out_, batch.colors, batch.size);
    planes_.write(out_, batch.depths, depths_vary ? batch.size : 1);
  }

  void add_text(std::string_view text) {
    text = text.substr(0, kMaxTextBytes);
    out_(static_cast<uint32_t>(text.size()));
    out_.bytes(text.data(), text.size());
  }

  BlockWriter out_;
  Planes planes_;
};

}  // namespace
}  // namespace ropq

std::unique_ptr<TraceWriter> make_ropq_writer(std::ostream& out, const TraceHeader& header) {
  return std::make_unique<ropq::Writer>(out, header);
}

}  // namespace ropsim
