#include "tb/check/random/shrinker.h"

#include <algorithm>
#include <bit>

#include "ropsim/core/quad_copy.h"

namespace ropsim::random {
namespace {

class Shrinker {
 public:
  Shrinker(TestCase test, const std::function<bool(const TestCase&)>& fails, size_t most_runs)
      : test_(std::move(test)), fails_(fails), runs_left_(most_runs) {}

  TestCase shrink() {
    for (size_t before = ~size_t{0}; std::exchange(before, successes_) != successes_;) {
      if (test_.stall_seed != 0) attempt([](TestCase& test) { test.stall_seed = 0; });
      drop_commands();
      remove_ranges(test_.settings.size(), [](TestCase& test, size_t first, size_t count) {
        erase(test.settings, first, count);
      });
      halve_samples();
      for (size_t i = 0; i < test_.commands.size(); ++i) {
        if (std::holds_alternative<DrawQuads>(test_.commands[i])) shrink_quads(i);
        if (std::holds_alternative<UploadSurface>(test_.commands[i])) shrink_upload(i);
        if (std::holds_alternative<BindTargets>(test_.commands[i])) shrink_binding(i);
        if (std::holds_alternative<BeginDraw>(test_.commands[i])) shrink_flags(i);
      }
    }
    return std::move(test_);
  }

 private:
  template <typename T>
  static void erase(std::vector<T>& items, size_t first, size_t count) {
    items.erase(items.begin() + first, items.begin() + first + count);
  }

  bool attempt(const std::function<void(TestCase&)>& change) {
    if (runs_left_ == 0) return false;
    --runs_left_;
    TestCase candidate = test_;
    change(candidate);
    if (!fails_(candidate)) return false;
    test_ = std::move(candidate);
    ++successes_;
    return true;
  }

  /// Tries to do without ever shorter ranges of `size` items, from the end, where a failure stops.
  void remove_ranges(size_t size, const std::function<void(TestCase&, size_t, size_t)>& remove) {
    for (size_t length = std::bit_ceil(size); length != 0; length /= 2) {
      for (size_t end = size; end != 0;) {
        const size_t count = std::min(length, end);
        end -= count;
        if (attempt([&](TestCase& test) { remove(test, end, count); })) size -= count;
      }
    }
  }

  /// Work goes first: until it has, most other commands cannot.
  void drop_commands() {
    drop_commands_if([](const Command& command) {
      return std::holds_alternative<DrawQuads>(command) || std::holds_alternative<Clear>(command);
    });
    drop_commands_if(
        [](const Command& command) { return std::holds_alternative<BeginDraw>(command); });
    drop_commands_if(
        [](const Command& command) { return std::holds_alternative<WriteRegister>(command); });
    drop_commands_if([](const Command& /*command*/) { return true; });
  }

  void drop_commands_if(bool (*is_candidate)(const Command&)) {
    remove_ranges(std::count_if(test_.commands.begin(), test_.commands.end(), is_candidate),
                  [is_candidate](TestCase& test, size_t first, size_t count) {
                    std::vector<Command> kept;
                    size_t index = 0;
                    for (Command& command : test.commands) {
                      if (!is_candidate(command) || index++ - first >= count)
                        kept.push_back(std::move(command));
                    }
                    test.commands = std::move(kept);
                  });
  }

  /// Commands share their data, so a change goes to a copy.
  template <typename T>
  static T& own(std::shared_ptr<const T>& shared) {
    const auto copy = std::make_shared<T>(*shared);
    shared = copy;
    return *copy;
  }

  void shrink_binding(size_t command) {
    const auto slot_of = [command](TestCase& test, size_t slot) -> SurfaceId& {
      auto& targets = std::get<BindTargets>(test.commands[command]);
      return slot == 0 ? targets.depth : targets.further_colors[slot - 1];
    };
    for (size_t slot = 0; slot < kMaxColorOutputs; ++slot) {
      if (slot_of(test_, slot) != kNoSurface)
        attempt([&](TestCase& test) { slot_of(test, slot) = kNoSurface; });
    }
  }

  void shrink_flags(size_t command) {
    const auto draw_of = [command](TestCase& test) -> BeginDraw& {
      return std::get<BeginDraw>(test.commands[command]);
    };
    for (const auto flag :
         {&BeginDraw::shader_depth, &BeginDraw::shader_kills, &BeginDraw::second_source}) {
      if (draw_of(test_).*flag) attempt([&](TestCase& test) { draw_of(test).*flag = false; });
    }
  }

  /// Tries to keep only the lower half of the samples, and then only the upper half.
  void halve_samples() {
    uint32_t most = 1;
    for (const Command& command : test_.commands) {
      if (const auto* create = std::get_if<CreateSurface>(&command))
        most = std::max(most, create->desc.samples);
    }
    for (uint32_t kept = most / 2; kept != 0; kept /= 2) {
      const auto keeps_from = [&](uint32_t first) {
        return attempt([=](TestCase& test) {
          for (Command& command : test.commands) keep_samples(command, first, kept);
        });
      };
      if (!keeps_from(0) && !keeps_from(kept)) return;
    }
  }

  static void keep_samples(Command& command, uint32_t first, uint32_t count) {
    if (auto* create = std::get_if<CreateSurface>(&command)) {
      create->desc.samples = std::min(create->desc.samples, count);
    } else if (auto* upload = std::get_if<UploadSurface>(&command);
               upload != nullptr && upload->image->desc.samples > count) {
      Image& image = own(upload->image);
      const size_t plane = image.offset(0, image.desc.height);
      erase(image.bytes, 0, first * plane);
      image.bytes.resize(count * plane);
      image.desc.samples = count;
    } else if (auto* draw = std::get_if<DrawQuads>(&command);
               draw != nullptr &&
               draw->quads->further_depths.size() >= count * QuadBatch::kCapacity) {
      QuadBatch& batch = own(draw->quads);
      for (size_t i = 0; i < batch.size; ++i) {
        cover(batch, i, batch.coverage[i] >> 4 * first & cover_samples(15, count));
        for (uint32_t sample = 0; sample < count; ++sample)
          batch.depths_of(sample)[i] = batch.depths_of(first + sample)[i];
      }
      batch.further_depths.resize((count - 1) * QuadBatch::kCapacity);
    }
  }

  static SampleCoverage coverage_of(const QuadBatch& batch, size_t quad) {
    return batch.coverage.empty() ? batch.headers[quad].mask : batch.coverage[quad];
  }

  static void cover(QuadBatch& batch, size_t quad, SampleCoverage coverage) {
    if (!batch.coverage.empty()) batch.coverage[quad] = coverage;
    batch.headers[quad].mask = covered_pixels(coverage);
  }

  void shrink_quads(size_t command) {
    const auto batch_of = [command](TestCase& test) -> QuadBatch& {
      return own(std::get<DrawQuads>(test.commands[command]).quads);
    };
    const auto current = [&]() -> const QuadBatch& {
      return *std::get<DrawQuads>(test_.commands[command]).quads;
    };
    remove_ranges(current().size, [&](TestCase& test, size_t first, size_t count) {
      QuadBatch& batch = batch_of(test);
      const size_t size = std::exchange(batch.size, first);
      for (size_t i = first + count; i < size; ++i) append_quad(batch, i, batch);
    });
    constexpr size_t kFewQuads = 8;
    for (size_t i = 0; current().size <= kFewQuads && i < current().size; ++i) {
      const auto uncover = [&](SampleCoverage bits) {
        const SampleCoverage coverage = coverage_of(current(), i);
        if ((coverage & bits) == 0 || (coverage & ~bits) == 0) return;
        attempt([&](TestCase& test) { cover(batch_of(test), i, coverage & ~bits); });
      };
      for (uint32_t pixel = 0; pixel < 4; ++pixel) uncover(cover_samples(1U << pixel, kMaxSamples));
      for (uint32_t sample = 0; sample < kMaxSamples; ++sample) uncover(15U << 4 * sample);
      for (size_t at = i; at < current().further_depths.size(); at += QuadBatch::kCapacity) {
        const Word first = current().depths[i];
        if (current().further_depths[at] != first)
          attempt([&](TestCase& test) { batch_of(test).further_depths[at] = first; });
      }
      const QuadHeader header = current().headers[i];
      const QuadHeader plain{header.x, header.y, header.mask};
      if (plain != header) attempt([&](TestCase& test) { batch_of(test).headers[i] = plain; });
    }
  }

  void shrink_upload(size_t command) {
    const auto stored_pixels = [](const Image& image) {
      std::vector<size_t> offsets;
      const size_t bytes = info(image.desc.format).bytes;
      for (size_t offset = 0; offset < image.bytes.size(); offset += bytes) {
        const auto pixel = std::span(image.bytes).subspan(offset, bytes);
        if (std::any_of(pixel.begin(), pixel.end(), [](uint8_t byte) { return byte != 0; }))
          offsets.push_back(offset);
      }
      return offsets;
    };
    remove_ranges(stored_pixels(*std::get<UploadSurface>(test_.commands[command]).image).size(),
                  [&](TestCase& test, size_t first, size_t count) {
                    Image& image = own(std::get<UploadSurface>(test.commands[command]).image);
                    const std::vector<size_t> offsets = stored_pixels(image);
                    for (const size_t offset : std::span(offsets).subspan(first, count)) {
                      std::fill_n(&image.bytes[offset], info(image.desc.format).bytes, 0);
                    }
                  });
  }

  TestCase test_;
  const std::function<bool(const TestCase&)>& fails_;
  size_t runs_left_;
  size_t successes_ = 0;
};

}  // namespace

TestCase shrink(TestCase test, const std::function<bool(const TestCase&)>& fails,
                size_t most_runs) {
  return Shrinker(std::move(test), fails, most_runs).shrink();
}

}  // namespace ropsim::random
