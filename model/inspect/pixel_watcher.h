#pragma once

#include <deque>
#include <string>
#include <vector>

#include "ropsim/golden/golden_unit.h"
#include "ropsim/inspect/fragment_story.h"
#include "ropsim/run/monitor.h"

namespace ropsim {

/// By two spaces.
std::string indented(std::string_view lines);

/// What happened to a pixel, in order.
struct PixelEvents {
  static constexpr size_t kMost = 10'000;

  struct Event {
    size_t work;  ///< How many draws, clears and resolves had begun, with its own.
    std::string heading;
    std::string lines;
  };

  void add(std::string heading, std::string lines);

  std::vector<Event> kept;
  uint64_t left_out = 0;
  uint64_t fragments = 0;
  size_t work_begun = 0;
  std::string label;  ///< Of the open draw or clear.
};

/// The golden model, with a log of one pixel. What the log says is checked against the memory.
class PixelWatcher final : public Unit, private QuadStream {
 public:
  PixelWatcher(const Caps& caps, uint32_t x, uint32_t y, std::string_view call_word,
               PixelEvents& events)
      : golden_(caps), x_(x), y_(y), call_word_(call_word), events_(events) {}

  /// Before the unit is given their quads, which lack the pixels that their shader discards.
  void foresee(const Primitives& primitives, const QuadFormat& format, const Monitor& monitor);

  void write_register(Reg reg, uint32_t value) override { golden_.write_register(reg, value); }
  void begin(uint32_t value, const WorkLabel& label) override;
  void draw(QuadStream& quads) override;
  std::vector<Counters> flush() override { return golden_.flush(); }

  uint32_t read_register(Reg reg) override { return golden_.read_register(reg); }
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    golden_.read_memory(address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    golden_.write_memory(address, bytes);
  }
  void mark_cleared(uint32_t /*address*/, uint32_t /*bytes*/) override {}

 private:
  const QuadBatch* next() override;
  void tell_fragment(const QuadBatch& batch, size_t index);
  void tell_discards_before(uint64_t primitive);
  void tell_resolve();
  bool covers_pixel(const QuadHeader& quad) const;
  std::string heading_of(std::string_view work) const;
  PixelBytes read_pixel(const SurfaceLayout& layout, uint32_t sample);
  std::vector<StoredSample> read_samples();
  uint32_t pixel_in_quad() const { return y_ % 2 * 2 + x_ % 2; }

  GoldenUnit golden_;
  uint32_t x_;
  uint32_t y_;
  std::string_view call_word_;
  PixelEvents& events_;
  uint64_t call_ = 0;
  uint64_t primitives_ = 0;
  std::deque<uint64_t> foreseen_;  // The coming primitives that cover the pixel.
  QuadStream* quads_ = nullptr;
  std::vector<StoredSample> expected_;  // Empty unless the last batch touched the pixel.
};

}  // namespace ropsim
