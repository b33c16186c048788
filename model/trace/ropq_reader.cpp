#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/trace/rop_playback.h"
#include "ropsim/trace/ropq.h"
#include "ropsim/trace/ropq_blocks.h"
#include "ropsim/trace/ropq_planes.h"
#include "ropsim/trace/ropq_records.h"

namespace ropsim {
namespace ropq {
namespace {

uint32_t read_count(BlockReader& in, uint32_t limit, std::string_view what) {
  const auto count = in.get<uint32_t>();
  if (count > limit)
    throw InputError(fmt::format("{} {} are beyond the limit of {}", count, what, limit));
  return count;
}

std::string read_text(BlockReader& in) {
  std::string text(read_count(in, kMaxTextBytes, "bytes of text"), '\0');
  in.bytes(text.data(), text.size());
  return text;
}

/// Runs `action`, and puts the place before the message of any refusal.
template <typename Action>
auto in_file(const BlockReader& in, const std::string& name, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: byte {}: {}", name, in.block_offset(), error.what()));
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("{}: byte {}: out of memory", name, in.block_offset()));
  }
}

TraceHeader read_header(BlockReader& in, const std::string& name) {
  TraceHeader header;
  try {
    in(header.stall_seed);
    header.calls_are_lines = in.get<uint8_t>() != 0;
    for (uint32_t left = read_count(in, kMaxSettings, "settings"); left > 0; --left) {
      const std::string text = read_text(in);
      if (text.starts_with(kResolutionSetting)) {
        header.workload.set_resolution(text.substr(kResolutionSetting.size()));
      } else if (text.starts_with(kSamplesSetting)) {
        header.workload.set_samples(text.substr(kSamplesSetting.size()));
      } else {
        header.settings.push_back({text, name});
      }
    }
  } catch (const Truncated&) {
    throw InputError("the file is truncated within its header");
  }
  return header;
}

class Player {
 public:
  Player(BlockReader& in, uint64_t total_bytes, Playback& playback)
      : in_(in), total_bytes_(std::max<uint64_t>(total_bytes, 1)), playback_(playback) {}

  void play() {
    try {
      for (Tag tag = in_.get<Tag>(); tag != Tag::kEnd; tag = in_.get<Tag>()) {
        play_record(tag);
        if (!playback_.keep_going(
                std::min(1.0, static_cast<double>(in_.block_offset()) / total_bytes_)))
          return;
      }
      if (!in_.at_end()) throw InputError("there is more data after the end of the recording");
      playback_.end_call();
    } catch (const Truncated&) {
      playback_.diagnostics().incomplete(
          playback_.last_call(),
          fmt::format("the recording is truncated: nothing from byte {} on was played",
                      in_.block_offset()));
    }
  }

 private:
  void play_record(Tag tag) {
    switch (tag) {
      case Tag::kQuads:
        return play_quads();
      case Tag::kCreate:
      case Tag::kCreateWithSamples:
        return play_create(tag == Tag::kCreateWithSamples);
      case Tag::kUpload:
        return play_upload();
      case Tag::kRead:
      case Tag::kReadResolved:
        return play_read(tag == Tag::kReadResolved);
      case Tag::kBindFurther:
        return play_bind();
      case Tag::kBeginShadedDraw:
        return play_shaded_draw();
      case Tag::kLabel:
        label_ = read_text(in_);
        return;
      case Tag::kClear:
        return play_clear();
      case Tag::kDiagnostic:
        return play_diagnostic();
      default:
        return play_plain(static_cast<size_t>(tag));
    }
  }

  template <size_t kIndex = 0>
  void play_plain(size_t tag) {
    if constexpr (kIndex == std::tuple_size_v<PlainCommands>) {
      throw InputError(fmt::format("a record has the unknown tag {}", tag));
    } else if (tag == static_cast<size_t>(Tag::kFirstPlain) + kIndex) {
      std::tuple_element_t<kIndex, PlainCommands> command{};
      transfer(in_, command);
      if constexpr (std::is_same_v<decltype(command), BeginDraw>) {
        begin_draw(command);
      } else {
        send(command);
      }
    } else {
      play_plain<kIndex + 1>(tag);
    }
  }

  void play_quads() {
    QuadBatch& batch = *quads_;
    batch.size = in_.get<uint16_t>();
    if (batch.size > QuadBatch::kCapacity) throw InputError("a record holds too many quads");
    const bool depths_vary = in_.get<uint8_t>() != 0;
    std::array<uint64_t, QuadBatch::kCapacity> steps;
    in_.bytes(steps.data(), batch.size * sizeof(uint64_t));
    uint64_t header = 0;
    for (size_t i = 0; i < batch.size; ++i)
      batch.headers[i] = std::bit_cast<QuadHeader>(header += steps[i]);
    planes_.read(in_, batch.colors, batch.size);
    planes_.read(in_, batch.depths, depths_vary ? batch.size : 1);
    if (!depths_vary) std::fill_n(batch.depths.begin(), batch.size, Word(batch.depths[0]));
    read_samples_and_outputs(batch, depths_vary);
    playback_.send(draw_quads_);
  }

  void read_samples_and_outputs(QuadBatch& batch, bool depths_vary) {
    using Words = std::span<Word, QuadBatch::kCapacity>;
    if (format_.samples > 1) in_.bytes(batch.coverage.data(), batch.size * sizeof(SampleCoverage));
    for (uint32_t output = 1; output < kMaxColorOutputs; ++output) {
      if (format_.has_output(output))
        planes_.read(in_, Words(batch.colors_of(output), QuadBatch::kCapacity), batch.size);
    }
    for (uint32_t sample = 1; sample < format_.samples; ++sample) {
      const Words depths(batch.depths_of(sample), QuadBatch::kCapacity);
      if (!depths_vary) {
        std::fill_n(depths.begin(), batch.size, batch.depths[0]);
        continue;
      }
      planes_.read(in_, depths, batch.size);
      for (size_t i = 0; i < batch.size; ++i) {
        for (size_t pixel = 0; pixel < 4; ++pixel) depths[i][pixel] += batch.depths[i][pixel];
      }
    }
  }

  void begin_draw(BeginDraw draw) {
    draw.label = label_;
    send(draw);
    format_ = state_.quad_format();
    quads_->shape_for(format_);
  }

  void play_shaded_draw() {
    const auto call = in_.get<uint64_t>();
    const auto flags = in_.get<uint8_t>();
    if ((flags & ~(kShaderDepth | kShaderKills | kSecondSource)) != 0)
      throw InputError(fmt::format("a draw has the unknown flags {:#x}", flags));
    begin_draw({call, (flags & kShaderDepth) != 0, (flags & kShaderKills) != 0,
                (flags & kSecondSource) != 0});
  }

  void play_bind() {
    BindTargets targets{};
    in_(targets.color, targets.depth, targets.further_colors);
    send(targets);
  }

  void play_create(bool has_samples) {
    CreateSurface create{};
    uint32_t d3d_format = 0;
    in_(create.id, d3d_format, create.desc.width, create.desc.height);
    if (has_samples) in_(create.desc.samples);
    const std::optional<Format> format = format_from_d3d(d3d_format);
    if (!format) throw InputError(fmt::format("the unit has no format {}", d3d_format));
    create.desc.format = *format;
    send(create);
  }

  void play_upload() {
    const auto id = in_.get<SurfaceId>();
    const auto image = std::make_shared<Image>(state_.surface(id));
    if (!image->bytes.empty()) in_.bytes(image->bytes.data(), image->bytes.size());
    send(UploadSurface{id, image});
  }

  void play_read(bool resolve) {
    const auto id = in_.get<SurfaceId>();
    const bool has_checksum = in_.get<uint8_t>() != 0;
    const auto checksum = in_.get<uint32_t>();
    playback_.read_back(id, has_checksum ? std::optional(checksum) : std::nullopt, resolve);
  }

  void play_clear() {
    Clear clear{};
    in_(clear.call, clear.flags, clear.color, clear.depth, clear.stencil);
    for (uint32_t left = read_count(in_, kMaxClearRects, "rectangles"); left > 0; --left) {
      clear.rects.push_back(in_.get<Rect>());
    }
    clear.label = label_;
    send(clear);
  }

  void play_diagnostic() {
    const auto stored = in_.get<Severity>();
    const Severity severity = stored <= Severity::kNote ? stored : Severity::kIncomplete;
    const auto call = in_.get<uint64_t>();
    const auto count = in_.get<uint64_t>();
    playback_.diagnostics().report(severity, call, read_text(in_), count);
  }

  /// Quads bypass this: the engine checks them, and once is enough.
  void send(const Command& command) {
    state_.apply(command);
    playback_.send(command);
  }

  BlockReader& in_;
  uint64_t total_bytes_;
  Playback& playback_;
  StreamState state_;
  Planes planes_;
  QuadFormat format_;  // Of the last draw.
  std::string label_;
  std::shared_ptr<QuadBatch> quads_ = std::make_shared<QuadBatch>();
  Command draw_quads_ = DrawQuads{quads_};
};

}  // namespace
}  // namespace ropq

TraceHeader read_ropq_header(std::istream& file, const std::string& name) {
  ropq::BlockReader in(file);
  return ropq::in_file(in, name, [&] { return ropq::read_header(in, name); });
}

void play_ropq(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
               const PlayOptions& options) {
  std::ifstream file = open_for_reading(path);
  play_ropq(file, path.string(), engine, diagnostics, options);
}

void play_ropq(std::istream& file, const std::string& name, CommandSink& engine,
               Diagnostics& diagnostics, const PlayOptions& options) {
  const uint64_t total_bytes = bytes_left(file);
  ropq::BlockReader in(file);
  Playback playback(engine, diagnostics, options);
  ropq::in_file(in, name, [&] {
    ropq::read_header(in, name);
    ropq::Player(in, total_bytes, playback).play();
  });
}

}  // namespace ropsim
