#include "ropsim/report/pass_totals.h"

#include <fmt/format.h>

namespace ropsim {
namespace {

std::string size_text(const SurfaceDesc& desc) {
  return fmt::format("{}x{}{}", desc.width, desc.height,
                     desc.samples > 1 ? fmt::format(", {} samples", desc.samples) : "");
}

}  // namespace

std::string surface_text(const SurfaceDesc& desc) {
  return fmt::format("{} {}", info(desc.format).name, size_text(desc));
}

std::string targets_text(const Pass& pass) {
  std::vector<SurfaceDesc> surfaces = pass.colors;
  if (pass.depth.format != Format::kNull) surfaces.push_back(pass.depth);
  if (surfaces.empty()) return "no surface";
  std::string text;
  for (const SurfaceDesc& desc : surfaces)
    text.append(text.empty() ? "" : " + ").append(info(desc.format).name);
  return text + ' ' + size_text(surfaces[0]);
}

std::vector<PassTotal> pass_totals(const FrameResult& frame) {
  std::vector<PassTotal> totals(frame.passes.size());
  for (size_t i = 0; i < totals.size(); ++i) {
    PassTotal& total = totals[i];
    total.name = frame.passes[i].name;
    total.targets = targets_text(frame.passes[i]);
    total.first_work = frame.passes[i].first_work;
    total.end_work = i + 1 < totals.size() ? frame.passes[i + 1].first_work : frame.work.size();
    bool has_call = false;
    for (size_t at = total.first_work; at < total.end_work; ++at) {
      const WorkStats& work = frame.work.at(at);
      total.counters += work.counters;
      if (work.kind == WorkKind::kResolve && !has_call)
        total.first_call = total.last_call = work.call;
      if (work.kind != WorkKind::kDraw && work.kind != WorkKind::kClear) continue;
      if (!std::exchange(has_call, true)) total.first_call = work.call;
      total.last_call = work.call;
    }
  }
  if (!totals.empty())
    totals.back().counters[Counter::kDrawsSkipped] = frame.counters[Counter::kDrawsSkipped];
  return totals;
}

}  // namespace ropsim
