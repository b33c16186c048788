#include "ropsim/run/pass_log.h"

#include <algorithm>

namespace ropsim {
namespace {

constexpr std::string_view kLevel = " / ";

std::string_view outermost(std::string_view label) { return label.substr(0, label.find(kLevel)); }

template <typename Item>
bool holds(const std::vector<Item>& items, const Item& item) {
  return std::ranges::find(items, item) != items.end();
}

}  // namespace

std::string common_name(const std::vector<std::string>& labels) {
  constexpr size_t kMostNames = 3;
  std::vector<std::string_view> rests(labels.begin(), labels.end());
  std::string name;
  while (!rests.empty()) {
    std::vector<std::string_view> heads;
    for (const std::string_view rest : rests) {
      if (!holds(heads, outermost(rest))) heads.push_back(outermost(rest));
    }
    if (heads.size() == 1 && heads[0].empty()) break;
    // Work that is in no deeper event ends the name, unless there is none yet.
    if (!name.empty() && std::erase(heads, "") != 0) break;
    if (!name.empty()) name += kLevel;
    for (size_t i = 0; i < std::min(heads.size(), kMostNames); ++i)
      name.append(i == 0 ? "" : ", ").append(heads[i]);
    if (heads.size() > kMostNames) name += ", ...";
    if (heads.size() > 1) break;
    for (std::string_view& rest : rests)
      rest.remove_prefix(std::min(rest.size(), heads[0].size() + kLevel.size()));
  }
  return name;
}

void PassLog::note(const Command& command) {
  if (const auto* draw = std::get_if<BeginDraw>(&command)) add_work(true, draw->call, draw->label);
  if (const auto* clear = std::get_if<Clear>(&command)) add_work(false, clear->call, clear->label);
  if (const auto* destroy = std::get_if<DestroySurface>(&command)) save_before_loss(destroy->id);
  if (const auto* upload = std::get_if<UploadSurface>(&command)) save_before_loss(upload->id);
  if (const auto* end = std::get_if<EndFrame>(&command)) note_read(end->presented);
  if (const auto* snapshot = std::get_if<Snapshot>(&command)) note_read(snapshot->id);
  if (const auto* read = std::get_if<ReadSurface>(&command); read != nullptr && read->resolve)
    note_read(read->id);
}

void PassLog::complete(FrameResult& frame) {
  take_thumbnails(entries_.size());
  for (Entry& entry : entries_) {
    // The flush before a fast clear writes back what the pass before has drawn.
    size_t& first = entry.pass.first_work;
    while (first < frame.work.size() && frame.work[first].kind == WorkKind::kFlush) ++first;
    if (frame.passes.empty()) first = 0;
    entry.pass.name = common_name(entry.labels);
    frame.passes.push_back(std::move(entry.pass));
  }
  if (frame.passes.empty() && !frame.work.empty())
    frame.passes.push_back({0, "Resolves", resolved_, {}, {}});
  // They never reached a target.
  if (frame.counters[Counter::kDrawsSkipped] != 0)
    frame.passes.push_back({frame.work.size(), "Skipped draws", {}, {}, {}});
  resolved_.clear();
  entries_.clear();
  pictured_ = 0;
  thumbnails_ = 0;
}

bool PassLog::continues(const Entry& open, const Work& work) {
  const bool has_colors = !work.colors.empty();
  const bool has_its_depth = work.depth == open.depth;
  if (has_colors && (work.colors == open.colors || work.colors == open.last_colors)) return true;
  // A clear of depth alone goes with the colour that is drawn beside it.
  if (!has_colors && has_its_depth && (open.colors.empty() || !work.is_draw)) return true;
  if (open.has_draws) return false;
  // Surfaces are cleared one by one, before the draws that bind them together.
  if (open.colors.empty() && has_its_depth) return true;
  if (work.is_draw)
    return std::ranges::any_of(work.colors, [&](SurfaceId id) { return holds(open.colors, id); });
  return work.call == open.last_call || (!has_colors && open.depth == kNoSurface) ||
         (open.colors.empty() && work.depth == kNoSurface);
}

void PassLog::add_work(bool is_draw, uint64_t call, const std::string& label) {
  constexpr size_t kMostLabels = 64;
  const BindTargets& targets = stream_.targets();
  std::vector<SurfaceId> colors{targets.color};
  colors.insert(colors.end(), targets.further_colors.begin(), targets.further_colors.end());
  std::erase_if(colors,
                [this](SurfaceId id) { return stream_.surface(id).format == Format::kNull; });

  if (entries_.empty() || !continues(entries_.back(), {is_draw, call, colors, targets.depth})) {
    if (entries_.size() == kMaxWorkInFrame) return;  // Only fast clears can come this far.
    entries_.emplace_back().pass.first_work = driver_.open_frame().work.size();
  }
  pictured_ = std::min(pictured_, entries_.size() - 1);
  if (is_flushed()) take_thumbnails(entries_.size() - 1);

  Entry& entry = entries_.back();
  for (const SurfaceId id : colors) {
    if (holds(entry.colors, id)) continue;
    entry.colors.push_back(id);
    entry.pass.colors.push_back(stream_.surface(id));
  }
  if (!colors.empty()) entry.last_colors = std::move(colors);
  entry.last_call = call;
  if (targets.depth != kNoSurface) {
    entry.depth = targets.depth;
    entry.pass.depth = stream_.surface(targets.depth);
  }
  // A clear names its pass only until a draw does.
  if (is_draw && !label.empty() && !std::exchange(entry.has_named_draws, true))
    entry.labels.clear();
  entry.has_draws |= is_draw;
  if (!label.empty() && (is_draw || !entry.has_named_draws) && entry.labels.size() < kMostLabels &&
      !holds(entry.labels, label)) {
    entry.labels.push_back(label);
  }
}

void PassLog::note_read(SurfaceId id) {
  if (!stream_.surfaces().contains(id) || resolved_.size() == kMaxColorOutputs) return;
  const SurfaceDesc desc = stream_.surface(id);
  if (desc.samples > 1 && !holds(resolved_, desc)) resolved_.push_back(desc);
}

void PassLog::save_before_loss(SurfaceId id) {
  const auto shows_it = [id](const Entry& entry) {
    return entry.colors.empty() ? entry.depth == id : holds(entry.colors, id);
  };
  if (!takes_thumbnails_ || id == kNoSurface ||
      std::ranges::none_of(std::span(entries_).subspan(pictured_), shows_it)) {
    return;
  }
  driver_.submit(ReadSurface{kNoSurface, nullptr});  // The flush that the command begins with.
  take_thumbnails(entries_.size());
}

void PassLog::take_thumbnails(size_t end) {
  for (; pictured_ < end; ++pictured_) {
    if (!takes_thumbnails_ || thumbnails_ >= kMaxThumbnails) continue;
    Entry& entry = entries_[pictured_];
    std::vector<Image>& images = entry.pass.thumbnails;
    thumbnails_ -= images.size();
    images.clear();
    for (const SurfaceId id : entry.colors.empty() ? std::vector{entry.depth} : entry.colors) {
      if (!stream_.surfaces().contains(id)) continue;
      const SurfaceDesc desc = stream_.surface(id);
      const uint32_t side = std::max(desc.width, desc.height);
      images.push_back(driver_.peek(id, (side + kThumbnailSide - 1) / kThumbnailSide));
    }
    thumbnails_ += images.size();
  }
}

bool PassLog::is_flushed() const {
  const std::vector<WorkStats>& work = driver_.open_frame().work;
  return work.empty() || work.back().kind == WorkKind::kFlush;
}

}  // namespace ropsim
