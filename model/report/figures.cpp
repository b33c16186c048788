#include "ropsim/report/figures.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "ropsim/core/color.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/picture.h"

namespace ropsim::html {
namespace {

constexpr uint32_t kMaxPictureSide = 1024;
/// From dark to light, so that it also reads in grey.
constexpr std::array<uint32_t, 6> kRamp = {0x0B0A20, 0x3B1A78, 0x92287E,
                                           0xE04F4A, 0xFCA63A, 0xFDF6B0};

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += 3) {
    const size_t count = std::min<size_t>(3, bytes.size() - at);
    uint32_t group = 0;
    for (size_t i = 0; i < count; ++i) group |= static_cast<uint8_t>(bytes[at + i]) << (16 - 8 * i);
    for (size_t i = 0; i < 4; ++i) text += i <= count ? kDigits[group >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

/// Means over squares of `side` cells, each of `channels` values.
template <typename Value>
std::vector<float> box_means(const std::vector<Value>& values, uint32_t width, uint32_t height,
                             uint32_t channels, uint32_t side) {
  const size_t columns = (width + side - 1) / side;
  std::vector<float> means(columns * ((height + side - 1) / side) * channels);
  for (uint32_t y = 0; y < height; ++y) {
    const uint32_t rows = std::min(side, height - y / side * side);
    for (uint32_t x = 0; x < width; ++x) {
      const auto area = static_cast<float>(rows * std::min(side, width - x / side * side));
      const size_t from = (size_t{y} * width + x) * channels;
      const size_t to = (y / side * columns + x / side) * channels;
      for (size_t i = 0; i < channels; ++i)
        means[to + i] += static_cast<float>(values[from + i]) / area;
    }
  }
  return means;
}

uint32_t shrink_factor(uint32_t width, uint32_t height, uint32_t max_side) {
  return (std::max(width, height) + max_side - 1) / max_side;
}

Picture shrunk(Picture picture) {
  const uint32_t side = shrink_factor(picture.width, picture.height, kMaxPictureSide);
  if (side == 1) return picture;
  const std::vector<float> means = box_means(picture.bytes, picture.width, picture.height, 3, side);
  return {(picture.width + side - 1) / side,
          (picture.height + side - 1) / side,
          3,
          {means.begin(), means.end()}};
}

std::string figure(const Picture& picture, std::string_view name, const std::string& caption) {
  constexpr uint32_t kEnlargedBelow = 200;
  return fmt::format(
      R"(<figure><img{} alt="{}" src="data:image/png;base64,{}"><figcaption><b>{}</b> {}</figcaption></figure>)",
      picture.width < kEnlargedBelow ? " class=\"sharp\"" : "", name, base64(encode_png(picture)),
      name, caption);
}

void append_heat(std::vector<uint8_t>& bytes, double share) {
  const double position = std::clamp(share, 0.0, 1.0) * (kRamp.size() - 1);
  const size_t low = std::min(static_cast<size_t>(position), kRamp.size() - 2);
  for (const int shift : {16, 8, 0}) {
    const double from = kRamp[low] >> shift & 255;
    const double to = kRamp[low + 1] >> shift & 255;
    bytes.push_back(
        static_cast<uint8_t>(from + (to - from) * (position - static_cast<double>(low))));
  }
}

/// A few extreme cells must not make all the others dark.
float scale_top(std::vector<float> values) {
  std::erase(values, 0.0F);
  if (values.empty()) return 0;
  const auto nth = values.begin() + static_cast<ptrdiff_t>(values.size() * 995 / 1000);
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

std::string heat_figure(const HeatMap& heat, const std::vector<uint32_t>& cells, uint32_t side,
                        std::string_view name, std::string_view unit) {
  constexpr double kPixelsInCell = 4;
  const std::vector<float> means = box_means(cells, heat.columns, heat.rows, 1, side);
  const float top = scale_top(means);
  Picture picture{(heat.columns + side - 1) / side, (heat.rows + side - 1) / side, 3, {}};
  for (const float mean : means) append_heat(picture.bytes, ratio(mean, top));
  std::string stops;
  for (const uint32_t color : kRamp) stops += fmt::format(",#{:06x}", color);
  const double mean = ratio(std::accumulate(cells.begin(), cells.end(), 0.0), cells.size());
  return figure(
      picture, name,
      fmt::format(
          R"(in {}, mean {}<br>0<span class="scale" style="background:linear-gradient(90deg{}) "></span>{}{})",
          unit, significant(mean / kPixelsInCell), stops, significant(top / kPixelsInCell),
          top < *std::max_element(means.begin(), means.end()) ? " or more" : ""));
}

/// Depths crowd near 1, and distances lie far above it, so the range in use becomes the greys.
Picture stretched(const Image& image) {
  const FormatInfo& format = info(image.desc.format);
  const BitField depth{static_cast<uint8_t>(8 * format.bytes - format.depth_bits),
                       format.depth_bits};
  std::vector<double> values;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t at = 0; at < image.bytes.size(); at += format.bytes) {
    const uint8_t* pixel = &image.bytes[at];
    const double value = format.is_depth() ? ratio(read_field(pixel, depth), depth.max())
                                           : load_pixel(format.format, pixel).r;
    values.push_back(value);
    if (!std::isfinite(value) || (format.is_depth() && value == 1)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  Picture picture{image.desc.width, image.desc.height, 3, {}};
  for (const double value : values)
    picture.bytes.insert(picture.bytes.end(), 3,
                         unorm_from_float(low < high ? (value - low) / (high - low) : value, 255));
  return picture;
}

}  // namespace

std::string thumbnail(const Image& image) {
  if (image.bytes.empty()) return {};
  const FormatInfo& format = info(image.desc.format);
  const bool is_grey =
      format.is_depth() || (format.is_float() && format.channels[kGreen].bits == 0);
  return fmt::format(
      R"(<img alt="{0}" title="{0}" src="data:image/png;base64,{1}">)", format.name,
      base64(encode_png(is_grey ? stretched(image) : to_picture(image, KeepAlpha::kNo))));
}

std::string frame_figures(const FrameResult& frame, bool timed) {
  if (!frame.image) return {};
  const SurfaceDesc& desc = frame.image->desc;
  std::string figures =
      figure(shrunk(to_picture(*frame.image, KeepAlpha::kNo)), "Picture",
             fmt::format("{} {}x{}", info(desc.format).name, desc.width, desc.height));
  if (frame.heat) {
    const HeatMap& heat = *frame.heat;
    figures += heat_figure(heat, heat.fragments,
                           shrink_factor(heat.columns, heat.rows, kMaxPictureSide / 2), "Overdraw",
                           "fragments a pixel");
    // A miss is charged to the first quad of its line, so stalls only show over larger patches.
    constexpr uint32_t kMaxPatches = 96;
    if (timed) {
      figures += heat_figure(heat, heat.stall_cycles,
                             std::bit_ceil(shrink_factor(heat.columns, heat.rows, kMaxPatches)),
                             "Stalls", "idle cycles a pixel");
    }
  }
  return "<div class=\"figures\">" + figures + "</div>\n";
}

}  // namespace ropsim::html
