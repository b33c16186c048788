#include "ropsim/memory/line_bridge.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "ropsim/base/error.h"

namespace ropsim {
namespace {

using enum Counter;

void merge_old_data(LineTransfer& line) {
  const auto word_at = [](const uint8_t* bytes) {
    uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  };
  const std::span<uint8_t> data = line.data;
  const uint8_t *const enables = line.enables, *const old_data = line.old_data.data();
  for (size_t at = 0; at < data.size(); at += sizeof(uint64_t)) {
    const uint64_t old = word_at(old_data + at);
    const uint64_t merged = old ^ ((old ^ word_at(&data[at])) & word_at(enables + at));
    std::memcpy(&data[at], &merged, sizeof merged);
  }
  line.enables = nullptr;
}

}  // namespace

LineBridge::LineBridge(const Config& config, LineTags& tags, Link& link)
    : bus_(config.bus),
      granule_bytes_(config.compression.granule_bytes),
      codec_cycles_(config.compression.latency_cycles),
      depth_{config.compression.depth, depth_codecs().make(config.compression.depth),
             config.compression.depth_max_ratio, kDepthLinesCompressed, kDepthBytesSaved},
      color_{config.compression.color, color_codecs().make(config.compression.color),
             config.compression.color_max_ratio, kColorLinesCompressed, kColorBytesSaved},
      merges_(depth_.codec || color_.codec || !bus_.byte_enables),
      tags_(tags),
      link_(link) {}

void LineBridge::start(LineTransfer& line, Cycle now) {
  line.progress = {};
  if (!line.is_write) return read(line, now);
  std::vector<Hold>& holds = holds_near(line.address);
  std::erase_if(holds,
                [now](const Hold& one) { return one.free_from <= now && one.waiting.empty(); });
  const auto held = std::ranges::find(holds, line.address, &Hold::address);
  if (held == holds.end()) return write(line, now);
  if (held->waiting.empty() && held->free_from != kNever)
    steps_.push({held->free_from, line.address, nullptr});
  held->waiting.push_back(&line);
}

void LineBridge::answered(LineTransfer& line, Cycle done) {
  LineTransfer::Progress& progress = line.progress;
  progress.done = std::max(progress.done, done);
  if (--progress.pieces_left != 0) return;
  const Cycle ready = progress.done + (progress.is_compressed ? codec_cycles_ : 0);
  if (progress.is_merging) return steps_.push({ready + 1, line.address, &line});
  if (progress.holds_line) {
    Hold& held = hold_of(line.address);
    held.free_from = progress.done + 1;
    if (!held.waiting.empty()) steps_.push({held.free_from, line.address, nullptr});
  }
  link_.finished(line, ready);
}

void LineBridge::step() {
  const Step step = steps_.top();
  steps_.pop();
  if (step.merged != nullptr) {
    step.merged->progress = {.holds_line = true};
    merge_old_data(*step.merged);
    return store(*step.merged, step.cycle);
  }
  Hold& held = hold_of(step.address);
  held.free_from = kNever;
  LineTransfer& next = *held.waiting.front();
  held.waiting.erase(held.waiting.begin());
  next.progress.holds_line = true;
  write(next, step.cycle);
}

void LineBridge::read(LineTransfer& line, Cycle now) {
  if (merges_) tags_.mark_fetched(line.address, line.data.size());
  if (tags_.is_cleared(line.address, line.data.size()) &&
      link_.copy(line.address, line.data, false))
    return link_.finished(line, now + ClearTags::kLatencyCycles);
  send(line, line.data.first(fetch(line, line.data)), false, now);
}

/// Reads what compression spares, and returns how many bytes are left to read in time.
size_t LineBridge::fetch(LineTransfer& line, std::span<uint8_t> data) {
  size_t bytes = data.size();
  const size_t stored = merges_ ? in_granules(tags_.stored_bytes(line.address, bytes)) : bytes;
  if (stored < bytes && link_.copy(line.address + stored, data.subspan(stored), false)) {
    count_compressed(line, stored);
    bytes = stored;
  }
  (*line.counters)[kMemoryReadBytes] += bytes;
  return bytes;
}

void LineBridge::write(LineTransfer& line, Cycle now) {
  const size_t bytes = line.data.size();
  if (line.enables == nullptr || (bus_.byte_enables && !can_compress(line)))
    return store(line, now);
  // The rest of the line is at hand if it is the clear value, or if the cache has read it.
  line.old_data.resize(bytes);
  if ((tags_.is_cleared(line.address, bytes) || tags_.was_fetched(line.address, bytes)) &&
      link_.copy(line.address, line.old_data, false)) {
    merge_old_data(line);
    return store(line, now);
  }
  if (bus_.byte_enables && tags_.stored_bytes(line.address, bytes) == bytes)
    return store(line, now);
  hold(line);
  line.progress.is_merging = true;
  const size_t stored = fetch(line, line.old_data);
  (*line.counters)[kMemoryMergeBytes] += stored;
  send(line, std::span(line.old_data).first(stored), false, now);
}

void LineBridge::store(LineTransfer& line, Cycle now) {
  size_t bytes = line.data.size();
  tags_.written(line.address, bytes);
  if (line.enables == nullptr && can_compress(line)) {
    const uint32_t stored = compressed_bytes(line);
    if (stored < bytes && link_.copy(line.address + stored, line.data.subspan(stored), true)) {
      tags_.mark_compressed(line.address, bytes, stored);
      count_compressed(line, stored);
      bytes = stored;
    }
  }
  (*line.counters)[kMemoryWriteBytes] += bytes;
  // One more piece keeps the line from finishing, and being used again, before it is looked at.
  ++line.progress.pieces_left;
  send(line, line.data.first(bytes), true, now);
  if (line.progress.pieces_left > 1) hold(line);
  answered(line, 0);
}

void LineBridge::hold(LineTransfer& line) {
  if (!std::exchange(line.progress.holds_line, true))
    holds_near(line.address).push_back({line.address});
}

LineBridge::Hold& LineBridge::hold_of(uint32_t address) {
  return *std::ranges::find(holds_near(address), address, &Hold::address);
}

void LineBridge::send(LineTransfer& line, std::span<uint8_t> data, bool is_write, Cycle now) {
  const size_t most = bus_.max_transfer_bytes;
  line.progress.pieces_left += data.size() <= most ? 1 : (data.size() + most - 1) / most;
  uint8_t* enables = is_write ? line.enables : nullptr;
  for (size_t at = 0; at < data.size(); at += most) {
    link_.send({now, static_cast<uint32_t>(line.address + at),
                data.subspan(at, std::min(most, data.size() - at)),
                enables != nullptr ? enables + at : nullptr, is_write, &line});
  }
}

bool LineBridge::can_compress(const LineTransfer& line) const {
  return codec_of(line).codec && shape_of(line).samples >= (line.is_depth ? 1 : 2);
}

/// It has no samples if the line is too short for one sample of a quad.
LineShape LineBridge::shape_of(const LineTransfer& line) const {
  LineShape shape = tags_.shape_at(line.address);
  shape.samples = std::min<uint32_t>(shape.samples, line.data.size() / shape.run_bytes());
  return shape;
}

uint32_t LineBridge::in_granules(size_t bytes) const {
  return (bytes + granule_bytes_ - 1) & ~size_t{granule_bytes_ - 1};
}

uint32_t LineBridge::compressed_bytes(const LineTransfer& line) {
  const Codec& codec = codec_of(line);
  const LineShape shape = shape_of(line);
  code_.clear();
  codec.codec->encode(line.data, shape, code_);
  const size_t bits = std::max<size_t>(code_.size(), LineCodec::kTagBits + 1) - LineCodec::kTagBits;
  const uint32_t stored = in_granules(std::max((bits + 7) / 8, line.data.size() / codec.max_ratio));
  if (stored >= line.data.size()) return line.data.size();

  decoded_.assign(line.data.size(), 0);
  BitReader reader(code_);
  codec.codec->decode(reader, shape, decoded_);
  if (!std::equal(decoded_.begin(), decoded_.end(), line.data.begin())) {
    throw SimulationError(fmt::format(
        "the codec '{}' is not lossless: byte {} of the line at {:#x} decodes to another value",
        codec.name, std::ranges::mismatch(decoded_, line.data).in1 - decoded_.begin(),
        line.address));
  }
  return stored;
}

void LineBridge::count_compressed(LineTransfer& line, size_t stored_bytes) const {
  line.progress.is_compressed = true;
  ++(*line.counters)[codec_of(line).lines];
  (*line.counters)[codec_of(line).bytes_saved] += line.data.size() - stored_bytes;
}

}  // namespace ropsim
