#include <cstdio>

#include "ropsim/golden/quad_ops.h"

// Linked without the reference. Fails if the kernels leave the pixel of some format unwritten.
int main() {
  using namespace ropsim;
  int failures = 0;
  for (const FormatInfo& format : all_formats()) {
    if (format.is_depth() || format.bytes == 0) continue;
    RegisterFile registers;
    registers.write(Reg::kColorFormat, static_cast<uint32_t>(format.format));
    const QuadHeader header;
    const Word color = {~0U, ~0U, ~0U, ~0U};
    Word stored{};
    uint8_t live = 1;
    auto* const place = reinterpret_cast<uint8_t*>(&stored);
    make_kernel_ops(resolve_state(registers, Caps{}))
        ->write_color({1, &header, &color, nullptr, &live, &place});
    if (place[0] == 255 && place[format.bytes - 1] == 255) continue;
    std::printf("%s was not written\n", format.name.data());
    ++failures;
  }
  return failures;
}
