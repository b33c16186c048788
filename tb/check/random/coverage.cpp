#include "tb/check/random/coverage.h"

#include <fmt/format.h>

#include <algorithm>
#include <istream>
#include <ostream>

namespace ropsim::random {
namespace {

constexpr std::string_view kFileHeader = "ropsim coverage 1";

using Axis = std::vector<std::string>;

Axis names(NameTable table, size_t count) {
  Axis axis;
  for (const NamedValue& entry : table.first(count)) axis.emplace_back(entry.name);
  return axis;
}

Axis formats(Format first, Format last) {
  Axis axis;
  for (const FormatInfo& entry : all_formats()) {
    if (entry.format >= first && entry.format <= last) axis.emplace_back(entry.name);
  }
  return axis;
}

Axis numbers(std::string_view prefix, size_t first, size_t last) {
  Axis axis;
  for (size_t i = first; i <= last; ++i) axis.push_back(fmt::format("{}{}", prefix, i));
  return axis;
}

std::vector<CoverGroup> make_groups() {
  using enum Format;
  const Axis factors = names(kBlendFactorNames, 15);
  const Axis ops = names(kBlendOpNames, 5);
  const Axis funcs = names(kCompareNames, 8);
  const Axis order = {"below", "equal", "above"};
  const Axis faces = {"front", "back"};
  const Axis targets = formats(kA8R8G8B8, kA32B32G32R32F);
  const Axis counts = {"2x", "4x", "8x"};
  const Axis further = numbers("target-", 1, kMaxColorOutputs - 1);
  Axis violations;
  for (uint32_t bit = 0; bit < kViolationCount; ++bit)
    violations.emplace_back(name_of(static_cast<Violation>(bit)));
  Axis causes;
  for (const Counter cause : kCycleCauses) causes.emplace_back(info(cause).name);
  Axis enumerations;
  for (const RegisterInfo& entry : register_map()) {
    if (!entry.values.empty()) enumerations.emplace_back(entry.name);
  }
  std::vector<CoverGroup> groups = {
      {"blend", {factors, factors, ops, formats(kA8R8G8B8, kA16B16G16R16F)}},
      {"separate_alpha", {factors, factors, ops}},
      {"alpha_test", {{"8-bit", "sRGB", "10-bit", "16-bit", "half", "float"}, funcs, order}},
      {"alpha_test_nan", {{"half", "float"}, funcs}},
      {"depth_test", {formats(kD16, kD24S8), funcs, order}},
      {"stencil_test", {faces, funcs, order}},
      {"stencil_path", {faces, {"fail", "zfail", "pass"}, names(kStencilOpNames, 8)}},
      {"stencil_limit", {names(kStencilOpNames, 8), {"at-0", "at-255"}}},
      {"write_mask", {targets, numbers("mask-", 0, 15)}},
      {"clear", {targets, formats(kD16, kD24S8)}},
      {"srgb", {formats(kA8R8G8B8, kX8B8G8R8), {"unblended", "after-blend", "before-blend"}}},
      {"dither", {formats(kR5G6B5, kA4R4G4B4), numbers("cell-", 0, 15)}},
      {"color_hazard", {numbers("distance-", 1, CoverageSampler::kColorDistances)}},
      {"depth_hazard", {numbers("distance-", 1, CoverageSampler::kDepthDistances)}},
      {"cache_event",
       {{"depth", "color"},
        {"hit", "fill", "allocate-only", "eviction", "flush", "fast-cleared-fill"}}},
      {"stall_cause", {causes}},
      {"missing_cap", {violations}},
      {"invalid_state", {enumerations}},
      {"sample_write", {counts, targets}},
      {"sample_fate",
       {numbers("sample-", 0, kMaxSamples - 1), {"masked", "alpha-killed", "failed", "passed"}}},
      {"sample_clear", {counts, {"color", "depth", "stencil"}}},
      {"alpha_coverage", {counts, {"8-bit", "16-bit", "half", "float"}, {"dropped", "kept"}}},
      {"depth_bounds", {formats(kD16, kD24S8), {"below", "at-min", "inside", "at-max", "above"}}},
      {"target_set", {numbers("targets-", 1, 15), {"one-sample", "multisampled"}}},
      {"further_store", {further, targets}},
      {"further_blend", {further, formats(kA8R8G8B8, kA16B16G16R16F)}},
      {"dual_source",
       {{"source", "destination", "source-alpha", "destination-alpha"},
        {"SRCCOLOR2", "INVSRCCOLOR2"},
        {"8-bit", "16-bit", "half"}}},
      {"resolve", {counts, targets}},
      {"resolve_copy", {counts, {"16-bit", "32-bit"}}},
      {"saving", {{"one-sample", "multisampled"}, {"hiz-rejection", "depth-codec"}}},
      {"option",
       {Axis(kCoveredOptions.begin(), kCoveredOptions.end()), {"one-sample", "multisampled"}}},
      {"joined_store", {targets, {"one-sample", "multisampled"}}},
      {"joined_blend", {formats(kA8R8G8B8, kA16B16G16R16F)}},
      {"joined_work",
       {{"rows", "pixels"},
        {"masked", "some-channels", "srgb", "alpha-test", "alpha-to-coverage", "clear",
         "resolve"}}},
  };
  for (size_t i = 1; i < groups.size(); ++i)
    groups[i].first_bin = groups[i - 1].first_bin + groups[i - 1].size();
  return groups;
}

}  // namespace

size_t CoverGroup::size() const {
  size_t bins = 1;
  for (const Axis& axis : axes) bins *= axis.size();
  return bins;
}

std::string CoverGroup::bin_name(size_t bin) const {
  std::string text;
  for (auto axis = axes.rbegin(); axis != axes.rend(); bin /= axis->size(), ++axis) {
    text.insert(0, (*axis)[bin % axis->size()] + (text.empty() ? "" : " "));
  }
  return text;
}

const std::vector<CoverGroup>& cover_groups() {
  static const std::vector<CoverGroup> groups = make_groups();
  return groups;
}

Coverage::Coverage() : bins_(cover_groups().back().first_bin + cover_groups().back().size()) {}

void Coverage::hit(Group group, std::initializer_list<size_t> place) {
  const CoverGroup& cover = cover_groups()[static_cast<size_t>(group)];
  size_t bin = 0;
  auto axis = cover.axes.begin();
  for (const size_t index : place) {
    // Invalid values, and formats that the group leaves out, have no bin.
    if (index >= axis->size()) return;
    bin = bin * (axis++)->size() + index;
  }
  bins_[cover.first_bin + bin] = 1;
}

void Coverage::merge(std::span<const uint8_t> bins) {
  for (size_t i = 0; i < bins_.size(); ++i) bins_[i] |= bins[i];
}

size_t Coverage::bins_hit() const { return std::count(bins_.begin(), bins_.end(), 1); }

void Coverage::write(std::ostream& out) const {
  out << kFileHeader << '\n';
  for (const CoverGroup& group : cover_groups()) {
    out << group.name << ' ';
    for (const uint8_t bin : bins().subspan(group.first_bin, group.size()))
      out << (bin != 0 ? '1' : '0');
    out << '\n';
  }
}

void Coverage::read(std::istream& in, const std::string& name) {
  std::string line;
  if (!std::getline(in, line) || line != kFileHeader) {
    throw InputError(
        fmt::format("{}: line 1: a coverage file starts with '{}'", name, kFileHeader));
  }
  for (const CoverGroup& group : cover_groups()) {
    // The files of earlier releases end here.
    const bool is_new = &group == &cover_groups()[static_cast<size_t>(Group::kJoinedStore)];
    if (is_new && (in >> std::ws).eof()) return;
    std::string group_name;
    in >> group_name >> line;
    if (!in || group_name != group.name || line.size() != group.size()) {
      throw InputError(
          fmt::format("{}: expected the {} bins of the group {}", name, group.size(), group.name));
    }
    for (size_t i = 0; i < line.size(); ++i) bins_[group.first_bin + i] |= line[i] == '1' ? 1 : 0;
  }
}

std::string Coverage::table(size_t most_holes) const {
  std::string text;
  for (const CoverGroup& group : cover_groups()) {
    std::string holes;
    size_t missed = 0;
    for (size_t bin = 0; bin < group.size(); ++bin) {
      if (bins_[group.first_bin + bin] != 0) continue;
      if (missed++ < most_holes) holes += "    hole: " + group.bin_name(bin) + "\n";
    }
    text += fmt::format("  {:<16} {:>5} of {:>5}\n{}", group.name, group.size() - missed,
                        group.size(), holes);
  }
  return text;
}

}  // namespace ropsim::random
