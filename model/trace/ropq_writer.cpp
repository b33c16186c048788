#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/base/error.h"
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
    std::vector<TraceHeader::Setting> settings = header.settings;
    const Workload& workload = header.workload;
    if (workload.has_resolution())
      settings.push_back({fmt::format("{}{}", kResolutionSetting, workload.resolution_text())});
    if (workload.samples != 0)
      settings.push_back({fmt::format("{}{}", kSamplesSetting, workload.samples)});
    if (settings.size() > kMaxSettings)
      throw InputError(fmt::format("a recording holds at most {} settings", kMaxSettings));
    out_(header.stall_seed, uint8_t{header.calls_are_lines},
         static_cast<uint32_t>(settings.size()));
    for (const TraceHeader::Setting& setting : settings) add_text(setting.assignment);
    out_.flush();
  }

  void write(const Command& command, const StreamState& state) override {
    if (std::holds_alternative<BeginDraw>(command)) format_ = state.quad_format();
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
    const SurfaceDesc& desc = create.desc;
    out_(desc.samples == 1 ? Tag::kCreate : Tag::kCreateWithSamples, create.id,
         info(desc.format).d3d_format, desc.width, desc.height);
    if (desc.samples != 1) out_(desc.samples);
  }

  void add(const BindTargets& targets) {
    if (targets.further_colors == BindTargets{}.further_colors) return add<BindTargets>(targets);
    out_(Tag::kBindFurther, targets.color, targets.depth, targets.further_colors);
  }

  void add(const BeginDraw& draw) {
    add_label(draw.label);
    const uint8_t flags = (draw.shader_depth ? kShaderDepth : 0) |
                          (draw.shader_kills ? kShaderKills : 0) |
                          (draw.second_source ? kSecondSource : 0);
    if (flags == 0) return add<BeginDraw>(draw);
    out_(Tag::kBeginShadedDraw, draw.call, flags);
  }

  void add(const UploadSurface& upload) {
    out_(Tag::kUpload, upload.id);
    out_.bytes(upload.image->bytes.data(), upload.image->bytes.size());
  }

  void add(const ReadSurface& read) {
    const std::optional<uint32_t> checksum = read_checksum(read);
    out_(read.resolve ? Tag::kReadResolved : Tag::kRead, read.id, uint8_t{checksum.has_value()},
         checksum.value_or(0));
  }

  void add(const Clear& clear) {
    add_label(clear.label);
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
      for (uint32_t sample = 1; sample < format_.samples; ++sample)
        depths_vary |= batch.depths_of(sample)[i] != batch.depths[0];
    }
    out_(Tag::kQuads, static_cast<uint16_t>(batch.size), uint8_t{depths_vary});
    out_.bytes(steps.data(), batch.size * sizeof(uint64_t));
    planes_.write(out_, batch.colors, batch.size);
    planes_.write(out_, batch.depths, depths_vary ? batch.size : 1);
    if (format_.samples > 1) out_.bytes(batch.coverage.data(), batch.size * sizeof(SampleCoverage));
    for (uint32_t output = 1; output < kMaxColorOutputs; ++output) {
      if (!format_.has_output(output)) continue;
      planes_.write(out_,
                    std::span<const Word, QuadBatch::kCapacity>(batch.colors_of(output),
                                                                QuadBatch::kCapacity),
                    batch.size);
    }
    for (uint32_t sample = 1; depths_vary && sample < format_.samples; ++sample)
      add_depth_steps(batch, sample);
  }

  /// From sample 0 to another sample, depth takes nearly the same step all over a triangle.
  void add_depth_steps(const QuadBatch& batch, uint32_t sample) {
    Planes::Words steps;
    for (size_t i = 0; i < batch.size; ++i) {
      for (size_t pixel = 0; pixel < 4; ++pixel)
        steps[i][pixel] = batch.depths_of(sample)[i][pixel] - batch.depths[i][pixel];
    }
    planes_.write(out_, steps, batch.size);
  }

  void add_label(const std::string& label) {
    if (label == label_) return;
    out_(Tag::kLabel);
    add_text(label_ = label);
  }

  void add_text(std::string_view text) {
    if (text.size() > kMaxTextBytes) {
      throw InputError(
          fmt::format("a label or message of {} bytes is beyond a recording's limit of {}",
                      text.size(), kMaxTextBytes));
    }
    out_(static_cast<uint32_t>(text.size()));
    out_.bytes(text.data(), text.size());
  }

  BlockWriter out_;
  Planes planes_;
  QuadFormat format_;  // Of the open draw.
  std::string label_;
};

}  // namespace
}  // namespace ropq

std::unique_ptr<TraceWriter> make_ropq_writer(std::ostream& out, const TraceHeader& header) {
  return std::make_unique<ropq::Writer>(out, header);
}

}  // namespace ropsim
