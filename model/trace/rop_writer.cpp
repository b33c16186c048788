#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <sstream>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/trace/rop.h"
#include "ropsim/trace/rop_text.h"
#include "ropsim/trace/rop_words.h"

namespace ropsim {
namespace rop {
namespace {

constexpr size_t kLineWidth = 100;

/// The pixel that fills more than half of the image, if there is one.
const uint8_t* background(const Image& image, size_t bytes) {
  const uint8_t* leader = nullptr;
  size_t lead = 0;
  for (size_t at = 0; at < image.bytes.size(); at += bytes) {
    if (lead == 0) leader = &image.bytes[at];
    lead += std::memcmp(leader, &image.bytes[at], bytes) == 0 ? 1 : -1;
  }
  return leader;
}

class Writer final : public TraceWriter {
 public:
  Writer(std::ostream& out, const TraceHeader& header)
      : out_(out), keeps_calls_(!header.calls_are_lines) {
    out_ << fmt::format("rop {}{}\n", kRopVersion, keeps_calls_ ? " recorded" : "");
    std::vector<std::string> assignments;
    for (const TraceHeader::Setting& setting : header.settings)
      assignments.push_back(setting.assignment);
    write_wrapped("config", assignments);
    if (header.stall_seed != 0) out_ << fmt::format("stalls {}\n", header.stall_seed);
    if (const Workload& workload = header.workload; !workload.is_as_captured()) {
      out_ << fmt::format(
          "workload{}{}\n",
          workload.has_resolution() ? " resolution " + workload.resolution_text() : "",
          workload.samples != 0 ? fmt::format(" samples {}", workload.samples) : "");
    }
  }

  void write(const Command& command, const StreamState& state) override {
    state_ = &state;
    if (!std::holds_alternative<DrawQuads>(command)) close_draw();
    std::visit([this](const auto& alternative) { this->add(alternative); }, command);
  }

  void write(const Diagnostic& note) override {
    close_draw();
    line(note.first_call,
         fmt::format("note {} {} {}", kSeverityWords[static_cast<size_t>(note.severity)],
                     quoted_text(note.message), note.count));
  }

  void finish() override {
    close_draw();
    write_first_surfaces();
  }

 private:
  void add(const WriteRegister& write) { pending_states_[write.reg] = write.value; }

  void add(const CreateSurface& create) {
    names_[create.id] = fmt::format("s{}", create.id);
    if (has_lines_) return line(surface_text(create));
    first_surfaces_.push_back(create);
  }

  void add(const DestroySurface& destroy) {
    if (destroy.id != kNoSurface) line("destroy " + name(destroy.id));
  }

  void add(const UploadSurface& upload) {
    const Image& image = *upload.image;
    const size_t bytes = info(image.desc.format).bytes;
    if (bytes == 0) return line("flush");
    const uint8_t* fill = background(image, bytes);
    line(fmt::format("fill {} {}", name(upload.id), raw_text(fill, bytes)));
    const size_t count = image.bytes.size() / bytes;
    const auto is_fill = [&](size_t i) {
      return std::memcmp(fill, &image.bytes[i * bytes], bytes) == 0;
    };
    for (size_t i = 0; i < count; ++i) {
      if (is_fill(i)) continue;
      size_t last = std::min(count, i + 32 / bytes) - 1;
      while (is_fill(last)) --last;
      const size_t row = i / image.desc.width;
      const size_t sample = row / image.desc.height;
      std::string text = fmt::format("pixels {}{} {} {}", name(upload.id),
                                     sample != 0 ? fmt::format(" sample {}", sample) : "",
                                     i % image.desc.width, row % image.desc.height);
      for (; i <= last; ++i) text += " " + raw_text(&image.bytes[i * bytes], bytes);
      i = last;
      line(text);
    }
  }

  void add(const ReadSurface& read) {
    const std::optional<uint32_t> checksum = read_checksum(read);
    if (!state_->surfaces().contains(read.id)) return line("flush");
    line("flush " + name(read.id) + (read.resolve ? " resolve" : "") +
         (checksum ? fmt::format(" crc {:08X}", *checksum) : ""));
  }

  void add(const BindTargets& targets) {
    if (write_target(targets)) return;
    std::vector<SurfaceId> ids = {targets.color, targets.depth};
    ids.insert(ids.end(), targets.further_colors.begin(), targets.further_colors.end());
    while (ids.size() > 1 && ids.back() == kNoSurface) ids.pop_back();
    std::string text = "bind";
    for (const SurfaceId id : ids) text += " " + name(id);
    line(text);
  }

  void add(const BeginDraw& draw) {
    write_states();
    write_label(draw.label);
    draw_call_ = draw.call;
    draw_flags_ = flags_text(draw);
    draw_quads_ = 0;
    stands_alone_ = state_->quad_format().width != 0 && draw_flags_.empty();
  }

  void add(const DrawPrimitives& /*draw*/) {}

  /// The first quad waits, since a draw of one quad needs no block.
  void add(const DrawQuads& draw) {
    const QuadFormat format = state_->quad_format();
    for (size_t i = 0; i < draw.quads->size; ++i) {
      const std::string text = quad_text(*draw.quads, i, format);
      if (++draw_quads_ == 1) {
        first_quad_ = text;
        continue;
      }
      if (draw_quads_ == 2) open_block();
      line("  " + text);
    }
  }

  void add(const SkipDraw& skip) { line(skip.call, "skip"); }

  void add(const Clear& clear) {
    write_states();
    write_label(clear.label);
    line(clear.call, clear_text(clear, state_->clear_passes(clear.flags)));
  }

  void add(const BeginQuery& query) { line(fmt::format("query begin {}", query.id)); }
  void add(const EndQuery& query) { line(query.call, fmt::format("query end {}", query.id)); }
  void add(const Snapshot& snapshot) {
    line(snapshot.call, "snapshot" + unless_target(snapshot.id));
  }
  void add(const EndFrame& end) { line(end.call, "present" + unless_target(end.presented)); }

  void open_block() {
    line(*draw_call_, "draw" + draw_flags_);
    if (draw_quads_ != 0) line("  " + first_quad_);
  }

  void close_draw() {
    if (!draw_call_) return;
    if (draw_quads_ == 1 && stands_alone_) {
      line(*draw_call_, first_quad_);
    } else {
      if (draw_quads_ < 2) open_block();
      line("end");
    }
    draw_call_.reset();
  }

  void write_label(const std::string& label) {
    if (label != label_) line("label " + quoted_text(label_ = label));
  }

  /// Leaves out writes that change nothing. An invalid value stays, since each use is reported.
  void write_states() {
    std::vector<std::string> assignments;
    for (const auto& [reg, value] : std::exchange(pending_states_, {})) {
      const RegisterInfo& entry = info(reg);
      uint32_t& written = written_states_.try_emplace(reg, entry.reset).first->second;
      const bool is_invalid = !entry.values.empty() && name_of(entry.values, value).empty();
      if (std::exchange(written, value) == value && !is_invalid) continue;
      assignments.push_back(fmt::format("{}={}", entry.name, value_text(entry, value)));
    }
    write_first_surfaces();
    write_wrapped("set", assignments);
  }

  /// One line makes and binds the first surfaces, if they are a plain pair.
  bool write_target(const BindTargets& targets) {
    const std::vector<CreateSurface>& made = first_surfaces_;
    const bool has_depth = targets.depth != kNoSurface;
    if (made.size() != (has_depth ? 2 : 1) || made[0].id != targets.color ||
        made[0].desc.bounds() != made.back().desc.bounds() ||
        made[0].desc.samples != made.back().desc.samples ||
        targets.further_colors != BindTargets{}.further_colors) {
      return false;
    }
    std::string text = "target " + desc_text(made[0].desc);
    if (has_depth) text += fmt::format(" {}", info(made[1].desc.format).name);
    text += samples_text(made[0].desc);
    names_[targets.depth] = "depth";
    names_[targets.color] = "color";
    first_surfaces_.clear();
    line(text);
    return true;
  }

  void write_first_surfaces() {
    has_lines_ = true;
    for (const CreateSurface& create : std::exchange(first_surfaces_, {}))
      out_ << surface_text(create) << '\n';
  }

  void write_wrapped(const std::string& keyword, const std::vector<std::string>& items) {
    std::string text;
    for (const std::string& item : items) {
      if (!text.empty() && keyword.size() + text.size() + item.size() >= kLineWidth) {
        out_ << keyword << std::exchange(text, "") << '\n';
      }
      text += " " + item;
    }
    if (!text.empty()) out_ << keyword << text << '\n';
  }

  void line(const std::string& text) {
    if (text.size() >= LineReader::kMaxLineBytes) {
      throw InputError("this is too long for a line of a .rop file; record a .ropq instead");
    }
    write_first_surfaces();
    out_ << text << '\n';
  }

  void line(uint64_t call, const std::string& text) {
    line(keeps_calls_ ? fmt::format("@{} {}", call, text) : text);
  }

  static std::string desc_text(const SurfaceDesc& desc) {
    return fmt::format("{} {} {}", info(desc.format).name, desc.width, desc.height);
  }

  static std::string samples_text(const SurfaceDesc& desc) {
    return desc.samples == 1 ? "" : fmt::format(" samples {}", desc.samples);
  }

  static std::string surface_text(const CreateSurface& create) {
    return fmt::format("surface s{} {}{}", create.id, desc_text(create.desc),
                       samples_text(create.desc));
  }

  std::string name(SurfaceId id) const { return id == kNoSurface ? "none" : names_.at(id); }

  std::string unless_target(SurfaceId id) const {
    return id == state_->targets().color ? "" : " " + name(id);
  }

  std::ostream& out_;
  bool keeps_calls_;
  const StreamState* state_ = nullptr;
  std::map<SurfaceId, std::string> names_;
  std::vector<CreateSurface> first_surfaces_;
  bool has_lines_ = false;
  std::map<Reg, uint32_t> pending_states_;
  std::map<Reg, uint32_t> written_states_;
  std::optional<uint64_t> draw_call_;
  std::string draw_flags_;
  std::string label_;
  uint64_t draw_quads_ = 0;
  bool stands_alone_ = false;
  std::string first_quad_;
};

}  // namespace
}  // namespace rop

std::unique_ptr<TraceWriter> make_rop_writer(std::ostream& out, const TraceHeader& header) {
  return std::make_unique<rop::Writer>(out, header);
}

std::string to_rop(std::span<const Command> commands, TraceHeader header) {
  header.calls_are_lines = true;
  std::ostringstream text;
  rop::Writer writer(text, header);
  const Diagnostics none;
  Recorder recorder(writer, nullptr, none);
  recorder.execute(commands);
  recorder.finish();
  return text.str();
}

}  // namespace ropsim
