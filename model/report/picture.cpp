#include "ropsim/report/picture.h"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <csetjmp>
#include <new>

#include "ropsim/core/color.h"

namespace ropsim {
namespace {

template <size_t kChannels>
void copy_bytes(const Image& image, uint8_t* out) {
  const FormatInfo& format = info(image.desc.format);
  const size_t red = format.channels[kRed].shift / 8;
  const uint8_t* end = image.bytes.data() + image.bytes.size();
  for (const uint8_t* in = image.bytes.data(); in != end; in += 4, out += kChannels) {
    out[0] = in[red];
    out[1] = in[1];
    out[2] = in[2 - red];
    if constexpr (kChannels == 4) out[3] = in[3];
  }
}

void convert_pixels(const Image& image, uint32_t channels, uint8_t* out) {
  const FormatInfo& format = info(image.desc.format);
  for (size_t at = 0; at < image.bytes.size(); at += format.bytes, out += channels) {
    const uint32_t argb = format.is_depth()
                              ? image.bytes[at + format.bytes - 1] * 0x010101U
                              : argb_from_color(load_pixel(format.format, &image.bytes[at]));
    out[0] = argb >> 16;
    out[1] = argb >> 8;
    out[2] = argb;
    if (channels == 4) out[3] = argb >> 24;
  }
}

void append_bytes(png_structp png, png_bytep bytes, size_t count) {
  static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<char*>(bytes), count);
}

/// libpng leaves by longjmp, so nothing here may need a destructor.
bool write_rows(png_structp png, png_infop header, const Picture& picture, std::string& out) {
  if (setjmp(png_jmpbuf(png)) != 0) return false;
  png_set_write_fn(png, &out, append_bytes, [](png_structp /*png*/) {});
  png_set_IHDR(png, header, picture.width, picture.height, 8,
               picture.channels == 4 ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
  png_set_compression_level(png, Z_BEST_SPEED);
  png_set_compression_strategy(png, Z_RLE);
  png_write_info(png, header);
  for (size_t y = 0; y < picture.height; ++y) {
    png_write_row(png, &picture.bytes[y * picture.width * picture.channels]);
  }
  png_write_end(png, nullptr);
  return true;
}

}  // namespace

Picture to_picture(const Image& image, KeepAlpha keep_alpha) {
  const FormatInfo& format = info(image.desc.format);
  const bool has_alpha = keep_alpha == KeepAlpha::kIfPresent && format.has_alpha();
  Picture picture{image.desc.width, image.desc.height, has_alpha ? 4U : 3U, {}};
  picture.bytes.resize(size_t{picture.width} * picture.height * picture.channels);
  if (format.bytes != 4 || format.channels[kRed].bits != 8) {
    convert_pixels(image, picture.channels, picture.bytes.data());
  } else if (has_alpha) {
    copy_bytes<4>(image, picture.bytes.data());
  } else {
    copy_bytes<3>(image, picture.bytes.data());
  }
  return picture;
}

std::string encode_png(const Picture& picture) {
  std::string out;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop header = png_create_info_struct(png);
  const bool written = header != nullptr && write_rows(png, header, picture, out);
  png_destroy_write_struct(&png, &header);
  if (!written) throw std::bad_alloc();
  return out;
}

bool starts_as_encoded_png(std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr size_t kDataStart = 41;
  if (bytes.size() < kDataStart + 2 || !bytes.starts_with("\x89PNG\r\n\x1a\n\0\0\0\rIHDR"sv) ||
      bytes.substr(kDataStart - 4, 4) != "IDAT") {
    return false;
  }
  const auto* file = reinterpret_cast<const uint8_t*>(bytes.data());
  const uint64_t width = png_get_uint_32(file + 16);
  const uint64_t height = png_get_uint_32(file + 20);
  const bool has_alpha = file[25] == PNG_COLOR_TYPE_RGB_ALPHA;
  const bool is_fastest_level = file[kDataStart + 1] >> 6 == 0;
  if (file[24] != 8 || (!has_alpha && file[25] != PNG_COLOR_TYPE_RGB) || !is_fastest_level)
    return false;

  std::vector<uint8_t> rows(size_t{1} << 17);
  uLongf inflated = rows.size();
  // It fails where the first chunk or the room ends, but says how far it came.
  uncompress(rows.data(), &inflated, file + kDataStart,
             std::min<size_t>(png_get_uint_32(file + kDataStart - 8), bytes.size() - kDataStart));
  const uint8_t filter = height == 1 ? PNG_FILTER_VALUE_NONE : PNG_FILTER_VALUE_UP;
  for (uint64_t at = 0; at < inflated; at += 1 + width * (has_alpha ? 4 : 3)) {
    if (rows[at] != filter) return false;
  }
  return inflated != 0;
}

}  // namespace ropsim
